#include "ctrl/rsvp/neighbor.h"

#include "base/memory.h"
#include "ctrl/rsvp/lsp.h"

bool rsvp_bytes_set(struct rsvp_bytes **bytes, const struct writer *writer)
{
	if (*bytes && (*bytes)->length == writer->length &&
	    !memcmp((*bytes)->bytes, writer->start, writer->length))
		return false;
	*bytes = memory_resize(*bytes, sizeof **bytes + writer->length);
	(*bytes)->length = writer->length;
	memcpy((*bytes)->bytes, writer->start, writer->length);
	return true;
}

void rsvp_bytes_clear(struct rsvp_bytes **bytes)
{
	free(*bytes);
	*bytes = NULL;
}

struct rsvp_neighbor *rsvp_neighbor_find(struct rsvp *rsvp, unsigned port, uint32_t address)
{
	struct rsvp_neighbor *neighbor;

	HASH_FIND(hh, rsvp->ports[port].neighbors, &address, sizeof address, neighbor);
	return neighbor;
}

static bool make_room(struct rsvp_port *port)
{
	if (HASH_COUNT(port->neighbors) < RSVP_MAX_NEIGHBORS)
		return true;
	for (struct rsvp_neighbor *each = port->neighbors; each; each = each->hh.next) {
		if (!each->side_count && !each->in_use) {
			rsvp_neighbor_free(each);
			return true;
		}
	}
	return false;
}

struct rsvp_neighbor *rsvp_neighbor_get(struct rsvp *rsvp, unsigned port, uint32_t address)
{
	struct rsvp_neighbor *neighbor = rsvp_neighbor_find(rsvp, port, address);

	if (neighbor || !make_room(&rsvp->ports[port]))
		return neighbor;
	neighbor = memory_zeroed(sizeof *neighbor);
	neighbor->rsvp = rsvp;
	neighbor->port = port;
	neighbor->address = address;
	TAILQ_INIT(&neighbor->sides);
	TAILQ_INIT(&neighbor->queue);
	rsvp_hello_renew(neighbor);
	HASH_ADD(hh, rsvp->ports[port].neighbors, address, sizeof address, neighbor);
	dataplane_peer_hold(rsvp->node->dataplane, port, address);
	return neighbor;
}

void rsvp_neighbor_free(struct rsvp_neighbor *neighbor)
{
	struct timer *timers[] = {&neighbor->refreshing, &neighbor->resending,
	                          &neighbor->flushing,   &neighbor->greeting,
	                          &neighbor->detecting,  &neighbor->recovering};

	while (!TAILQ_EMPTY(&neighbor->queue))
		rsvp_outgoing_cancel(TAILQ_FIRST(&neighbor->queue));
	while (neighbor->numbered)
		rsvp_outgoing_cancel(neighbor->numbered);
	for (size_t i = 0; i < ARRAY_SIZE(timers); i++)
		timer_stop(timers[i]);
	rsvp_replays_free(neighbor);
	dataplane_peer_release(neighbor->rsvp->node->dataplane, neighbor->port, neighbor->address);
	HASH_DEL(neighbor->rsvp->ports[neighbor->port].neighbors, neighbor);
	free(neighbor->acks);
	free(neighbor);
}

void rsvp_side_attach(struct rsvp_side *side, struct rsvp_neighbor *neighbor)
{
	side->neighbor = neighbor;
	TAILQ_INSERT_TAIL(&neighbor->sides, side, link);
	neighbor->path_count += rsvp_side_is_upstream(side);
	if (neighbor->side_count++)
		return;
	rsvp_refresh_start(neighbor);
	rsvp_hello_review(neighbor);
}

void rsvp_side_detach(struct rsvp_side *side)
{
	struct rsvp_neighbor *neighbor = side->neighbor;

	if (!neighbor)
		return;
	rsvp_outgoing_cancel(&side->outgoing);
	rsvp_side_forget(side, NULL);
	side->has_id = false;
	side->neighbor = NULL;
	TAILQ_REMOVE(&neighbor->sides, side, link);
	neighbor->path_count -= rsvp_side_is_upstream(side);
	if (--neighbor->side_count)
		return;
	timer_stop(&neighbor->refreshing);
	rsvp_hello_review(neighbor);
}
