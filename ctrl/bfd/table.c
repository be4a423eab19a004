/* Sessions come with their first watch, and go a while after their last. */
#include <sys/param.h>

#include "base/memory.h"
#include "ctrl/bfd/session.h"

#define LONGEST_LEAVE (60 * SECOND) /* whatever intervals the neighbour has named */

struct bfd_session *bfd_session_find(const struct bfd *bfd, struct bfd_neighbor neighbor)
{
	struct bfd_session *session;

	HASH_FIND(neighbor_handle, bfd->by_neighbor, &neighbor, sizeof neighbor, session);
	return session;
}

struct bfd_session *bfd_session_numbered(const struct bfd *bfd, uint32_t discriminator)
{
	struct bfd_session *session;

	HASH_FIND(hh, bfd->sessions, &discriminator, sizeof discriminator, session);
	return session;
}

/* RFC 5880 section 6.8.1: random, unique and not zero. */
static uint32_t new_discriminator(struct node *node)
{
	uint32_t discriminator = host_random(node->host);

	while (!discriminator || bfd_session_numbered(node->bfd, discriminator))
		discriminator++;
	return discriminator;
}

static struct bfd_session *session_create(struct node *node, struct bfd_neighbor neighbor)
{
	struct bfd *bfd = node->bfd;
	struct bfd_session *session = memory_zeroed(sizeof *session);

	session->node = node;
	session->neighbor = neighbor;
	session->discriminator = new_discriminator(node);
	session->state = BFD_ADMIN_DOWN; /* until it is enabled */
	HASH_ADD(hh, bfd->sessions, discriminator, sizeof session->discriminator, session);
	HASH_ADD(neighbor_handle, bfd->by_neighbor, neighbor, sizeof neighbor, session);
	bfd->port_sessions[neighbor.port]++;
	host_listen(node->host, CHANNEL_BFD, neighbor.port, 0, true);
	dataplane_peer_hold(node->dataplane, neighbor.port, neighbor.address);
	return session;
}

void bfd_session_free(struct bfd_session *session)
{
	struct node *node = session->node;
	struct bfd_neighbor neighbor = session->neighbor;

	for (struct bfd_watch *watch = LIST_FIRST(&session->watches), *next; watch; watch = next) {
		next = LIST_NEXT(watch, link);
		free(watch);
	}
	timer_stop(&session->transmitting);
	timer_stop(&session->detecting);
	timer_stop(&session->leaving);
	HASH_DELETE(hh, node->bfd->sessions, session);
	HASH_DELETE(neighbor_handle, node->bfd->by_neighbor, session);
	free(session);
	dataplane_peer_release(node->dataplane, neighbor.port, neighbor.address);
	if (!--node->bfd->port_sessions[neighbor.port])
		host_listen(node->host, CHANNEL_BFD, neighbor.port, 0, false);
}

struct bfd_watch *bfd_watch(struct node *node, unsigned port, uint32_t address,
                            void (*down)(void *context), void *context)
{
	struct bfd_neighbor neighbor = {port, address};
	struct bfd_session *session = bfd_session_find(node->bfd, neighbor);

	if (!session && HASH_COUNT(node->bfd->sessions) == BFD_MAX_SESSIONS) {
		if (!node->bfd->warned_of_limit)
			node_log(node, LOG_LEVEL_WARNING,
			         "bfd: no session for %s, as the limit is %d; use BFD on fewer "
			         "ports",
			         ipv4_text(address).text, BFD_MAX_SESSIONS);
		node->bfd->warned_of_limit = true;
		return NULL;
	}
	if (!session)
		session = session_create(node, neighbor);
	if (LIST_EMPTY(&session->watches)) {
		timer_stop(&session->leaving);
		bfd_session_enable(session);
	}

	struct bfd_watch *watch = memory_zeroed(sizeof *watch);
	*watch = (struct bfd_watch){.session = session, .down = down, .context = context};
	LIST_INSERT_HEAD(&session->watches, watch, link);
	return watch;
}

static void on_left(struct timer *timer)
{
	bfd_session_free(CONTAINER_OF(timer, struct bfd_session, leaving));
}

void bfd_cancel(struct bfd_watch *watch)
{
	if (!watch)
		return;

	struct bfd_session *session = watch->session;
	LIST_REMOVE(watch, link);
	free(watch);
	if (!LIST_EMPTY(&session->watches))
		return;
	/* A failure is still told as one: AdminDown would have the neighbour keep using the path.
	 */
	if (session->state != BFD_ADMIN_DOWN && !session->failed)
		bfd_session_disable(session, "no protocol needs it");

	/* RFC 5880 sections 6.8.1 and 6.8.16: it stays for a Detection Time, ours and theirs. */
	uint64_t ours = bfd_detection_time(session), theirs = bfd_remote_detection_time(session);
	uint64_t stay = MAX(ours, theirs);
	node_timer(session->node, &session->leaving, MIN(stay, LONGEST_LEAVE), on_left);
}
