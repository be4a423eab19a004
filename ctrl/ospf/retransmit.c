/* Retransmission lists (13.6), and the acknowledgments that shorten them (13.7). */
#include "base/memory.h"
#include "ctrl/ospf/flood.h"

/* A long list goes out in bursts, which leave the neighbour time for its Hellos. */
enum { PACKETS_IN_A_BURST = 8 };
#define BURST_GAP (20 * MILLISECOND)

/* On its neighbour's list and its LSA's, so that neither needs a table. */
struct retransmission {
	TAILQ_ENTRY(retransmission) of_neighbor;
	LIST_ENTRY(retransmission) of_lsa;
	struct ospf_neighbor *neighbor;
	struct lsa *lsa;
	uint64_t sent_at;
};

static void retransmit(struct timer *timer)
{
	struct ospf_neighbor *neighbor = CONTAINER_OF(timer, struct ospf_neighbor, retransmitting);
	struct ospf_port *port = neighbor->port;
	struct ospf_batch batch = ospf_batch_direct(neighbor, OSPF_UPDATE);
	uint64_t now = ospf_now(port->ospf), interval = port->settings.retransmit_interval;
	struct retransmission *first;

	while ((first = TAILQ_FIRST(&neighbor->retransmissions)) &&
	       first->sent_at + interval <= now && batch.packets < PACKETS_IN_A_BURST) {
		ospf_batch_add_lsa(&batch, first->lsa);
		port->counters.retransmitted++;
		first->sent_at = now;
		TAILQ_REMOVE(&neighbor->retransmissions, first, of_neighbor);
		TAILQ_INSERT_TAIL(&neighbor->retransmissions, first, of_neighbor);
	}
	ospf_batch_send(&batch);
	if (!first)
		return;

	uint64_t due = first->sent_at + interval;
	node_timer(port->ospf->node, timer, due > now + BURST_GAP ? due - now : BURST_GAP,
	           retransmit);
}

void ospf_retransmission_add(struct ospf_neighbor *neighbor, struct lsa *lsa)
{
	struct retransmission *entry = memory_resize(NULL, sizeof *entry);
	struct ospf_port *port = neighbor->port;

	*entry = (struct retransmission){
		.neighbor = neighbor, .lsa = lsa, .sent_at = ospf_now(port->ospf)};
	TAILQ_INSERT_TAIL(&neighbor->retransmissions, entry, of_neighbor);
	LIST_INSERT_HEAD(&lsa->retransmissions, entry, of_lsa);
	ospf_timer_within(port->ospf, &neighbor->retransmitting, port->settings.retransmit_interval,
	                  retransmit);
}

static void drop(struct retransmission *entry)
{
	TAILQ_REMOVE(&entry->neighbor->retransmissions, entry, of_neighbor);
	LIST_REMOVE(entry, of_lsa);
	free(entry);
}

bool ospf_retransmission_remove(struct ospf_neighbor *neighbor, struct lsa *lsa)
{
	struct retransmission *entry;

	LIST_FOREACH(entry, &lsa->retransmissions, of_lsa)
		if (entry->neighbor == neighbor)
			break;
	if (!entry)
		return false;
	drop(entry);
	if (lsa_is_flushed(lsa))
		ospf_aging_hasten(neighbor->port->ospf);
	return true;
}

void ospf_retransmissions_forget(struct lsa *lsa)
{
	for (struct retransmission *entry = LIST_FIRST(&lsa->retransmissions), *next; entry;
	     entry = next) {
		next = LIST_NEXT(entry, of_lsa);
		drop(entry);
	}
}

void ospf_retransmissions_clear(struct ospf_neighbor *neighbor)
{
	for (struct retransmission *entry = TAILQ_FIRST(&neighbor->retransmissions), *next; entry;
	     entry = next) {
		next = TAILQ_NEXT(entry, of_neighbor);
		drop(entry);
	}
	timer_stop(&neighbor->retransmitting);
}

unsigned ospf_retransmission_count(const struct ospf_neighbor *neighbor)
{
	const struct retransmission *entry;
	unsigned count = 0;

	TAILQ_FOREACH(entry, &neighbor->retransmissions, of_neighbor)
		count++;
	return count;
}

bool ospf_acknowledgment_receive(struct ospf_neighbor *neighbor, struct reader body)
{
	const struct ospf *ospf = neighbor->port->ospf;

	if (body.left % LSA_HEADER_BYTES)
		return false;
	while (body.left && neighbor->state >= OSPF_EXCHANGE) {
		struct lsa_header theirs = lsa_header_read(&body, neighbor->port->number);
		struct lsa *lsa = ospf_database_find(ospf, &theirs.key);
		if (!lsa)
			continue;

		struct lsa_header ours = ospf_lsa_header(ospf, lsa);
		if (lsa_compare(&theirs, &ours) == 0)
			ospf_retransmission_remove(neighbor, lsa);
	}
	return true;
}
