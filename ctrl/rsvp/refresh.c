/* Soft state (RFC 2205 section 3.7), and its summary refresh (RFC 2961 section 5). */
#include <sys/param.h>

#include "ctrl/rsvp/lsp.h"

/* Before the first ID of a list: a header, INTEGRITY, MESSAGE_ID and the list's own start. */
enum { SUMMARY_OVERHEAD = RSVP_HEADER_BYTES + RSVP_MAX_INTEGRITY_BYTES + 12 + 8 };

/* Rule 1: from half of R to one and a half. */
uint64_t rsvp_refresh_delay(struct rsvp *rsvp)
{
	uint64_t interval = rsvp->settings.refresh_interval;

	return interval / 2 + (interval >> 16) * (host_random(rsvp->node->host) >> 16);
}

static void send_summary(struct rsvp_neighbor *neighbor, struct writer *list)
{
	if (!list->length)
		return;
	rsvp_object_end(list, 0);
	rsvp_send_objects(neighbor, RSVP_SUMMARY, list);
	list->length = 0;
}

/* Section 5.1 */
static void summarize(struct rsvp_neighbor *neighbor, struct writer *list, uint32_t number)
{
	if (!list->length) {
		rsvp_object_begin(list, RSVP_CLASS_ID_LIST, RSVP_PLAIN);
		write_u32(list, neighbor->rsvp->epoch);
	}
	write_u32(list, number);
	if (list->length + SUMMARY_OVERHEAD > rsvp_packet_room(neighbor))
		send_summary(neighbor, list);
}

static void refresh(struct timer *timer)
{
	struct rsvp_neighbor *neighbor = CONTAINER_OF(timer, struct rsvp_neighbor, refreshing);
	uint8_t bytes[DATAPLANE_MAX_MTU];
	struct writer list = writer_of(bytes, sizeof bytes);
	struct rsvp_side *side;

	rsvp_refresh_start(neighbor);
	if (neighbor->liveness == RSVP_RESTARTING) /* RFC 3473 section 9.3 */
		return;
	TAILQ_FOREACH(side, &neighbor->sides, link) {
		if (side->outgoing.acknowledged && rsvp_reduces_refresh(neighbor))
			summarize(neighbor, &list, side->outgoing.number);
		else if (side->outgoing.neighbor)
			rsvp_outgoing_queue(&side->outgoing);
	}
	send_summary(neighbor, &list);
}

void rsvp_refresh_start(struct rsvp_neighbor *neighbor)
{
	node_timer(neighbor->rsvp->node, &neighbor->refreshing, rsvp_refresh_delay(neighbor->rsvp),
	           refresh);
}

void rsvp_refresh_everything(struct rsvp_neighbor *neighbor)
{
	struct rsvp_side *side;

	TAILQ_FOREACH(side, &neighbor->sides, link) {
		if (!rsvp_side_is_upstream(side))
			rsvp_side_trigger(side);
		else if (side->lsp->reserved)
			rsvp_resv_announce(side->lsp);
	}
}

static void expire(struct timer *timer)
{
	struct rsvp_side *side = CONTAINER_OF(timer, struct rsvp_side, expiring);

	if (side->neighbor->liveness == RSVP_RESTARTING || side->stale) /* RFC 3473 section 9.3 */
		rsvp_side_prolong(side);
	else
		rsvp_side_expire(side);
}

void rsvp_side_prolong(struct rsvp_side *side)
{
	node_timer(side->lsp->rsvp->node, &side->expiring, side->lifetime, expire);
}

/* RFC 2961 section 4.5 */
bool rsvp_side_is_past(const struct rsvp_side *side, const struct rsvp_message *message)
{
	return side->has_id && message->parts & RSVP_HAS_ID &&
	       side->id.epoch == message->id.epoch &&
	       (int32_t)(side->id.number - message->id.number) > 0;
}

static void unindex(struct rsvp_side *side)
{
	if (side->indexed)
		HASH_DEL(side->neighbor->sides_by_id, side);
	side->indexed = false;
}

static bool has_same_id(const struct rsvp_side *side, struct rsvp_message_id id)
{
	return side->indexed && side->id.epoch == id.epoch && side->id.number == id.number;
}

/* No refresh comes within a quarter of R of the last (rule 1), but a retransmission may. */
static bool comes_early(const struct rsvp_side *side)
{
	uint64_t since = node_now(side->lsp->rsvp->node) + side->lifetime - side->expiring.due;

	return timer_is_running(&side->expiring) && since < side->lifetime / 21;
}

bool rsvp_side_hear(struct rsvp_side *side, const struct rsvp_message *message)
{
	bool has_id = message->parts & RSVP_HAS_ID;
	bool is_news = side->stale || (has_id ? !has_same_id(side, message->id)
	                                      : side->has_id || comes_early(side));

	if (is_news) {
		unindex(side);
		side->id = message->id;
		side->has_id = side->indexed = has_id;
		if (has_id)
			HASH_ADD(hh, side->neighbor->sides_by_id, id, sizeof side->id, side);
	}
	side->stale = false;
	/* Rule 2, with K = 3. A period of 0 would have the state die at once. */
	side->lifetime = MAX(message->refresh_period, 100) * MILLISECOND * 21 / 4;
	rsvp_side_prolong(side);
	return is_news;
}

void rsvp_side_forget(struct rsvp_side *side, const struct rsvp_message *tear)
{
	unindex(side);
	timer_stop(&side->expiring);
	side->stale = false;
	if (tear && tear->parts & RSVP_HAS_ID) {
		side->id = tear->id;
		side->has_id = true;
	}
}

/* Section 5.3. One Resv may have carried several LSPs of a session. */
static void refresh_by_id(struct rsvp_neighbor *neighbor, struct rsvp_message_id id)
{
	struct rsvp_side *side;

	HASH_FIND(hh, neighbor->sides_by_id, &id, sizeof id, side);
	if (!side || side->stale) {
		rsvp_acknowledge(neighbor, id, RSVP_NACK);
	} else if (rsvp_side_is_upstream(side)) {
		bool is_repeated = comes_early(side);
		rsvp_side_prolong(side);
		if (!is_repeated)
			rsvp_path_refreshed(side->lsp);
	} else {
		RSVP_SESSION_FOREACH(each, side->lsp)
			if (each->downstream.neighbor == neighbor &&
			    has_same_id(&each->downstream, id))
				rsvp_side_prolong(&each->downstream);
	}
}

void rsvp_summary_receive(struct rsvp_neighbor *neighbor, const struct rsvp_message *message)
{
	struct rsvp_object list;

	for (struct reader objects = message->objects; rsvp_object_next(&objects, &list);) {
		if (list.class_number != RSVP_CLASS_ID_LIST || list.c_type != RSVP_PLAIN)
			continue;

		uint32_t epoch = read_u32(&list.body) & RSVP_EPOCH_MASK;
		while (list.body.left)
			refresh_by_id(neighbor,
			              (struct rsvp_message_id){epoch, read_u32(&list.body)});
	}
}
