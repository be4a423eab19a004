/* Message IDs, acknowledgements and retransmission: RFC 2961 sections 4 and 6. */
#include "base/memory.h"
#include "ctrl/rsvp/lsp.h"

#define RETRANSMIT_INTERVAL (500 * MILLISECOND) /* section 6.2 */

enum {
	RETRY_LIMIT = 7, /* RFC 8370 appendix A */
	UNNUMBERED_RETRY_LIMIT = 3,
	SPARE_MESSAGES = 4096,
};

/* Enough to tear down or refuse every session, so that only a flood reaches it. */
static size_t backlog_limit(const struct rsvp_neighbor *neighbor)
{
	return (size_t)neighbor->rsvp->settings.max_sessions * 2 + SPARE_MESSAGES;
}

static void stop_waiting(struct rsvp_outgoing *outgoing)
{
	timer_stop(&outgoing->retransmitting);
	if (!outgoing->in_window)
		return;
	outgoing->in_window = false;
	outgoing->neighbor->in_window--;
	rsvp_flush_soon(outgoing->neighbor);
}

static void dequeue(struct rsvp_outgoing *outgoing)
{
	if (!outgoing->queued)
		return;
	TAILQ_REMOVE(&outgoing->neighbor->queue, outgoing, link);
	outgoing->neighbor->queued--;
	outgoing->queued = false;
}

static void drop_number(struct rsvp_outgoing *outgoing)
{
	if (outgoing->number)
		HASH_DEL(outgoing->neighbor->numbered, outgoing);
	outgoing->number = 0;
	outgoing->acknowledged = false;
}

void rsvp_outgoing_queue(struct rsvp_outgoing *outgoing)
{
	stop_waiting(outgoing);
	if (outgoing->queued)
		return;
	TAILQ_INSERT_TAIL(&outgoing->neighbor->queue, outgoing, link);
	outgoing->neighbor->queued++;
	outgoing->queued = true;
	rsvp_flush_soon(outgoing->neighbor);
}

static void silence(struct rsvp_outgoing *outgoing)
{
	if (!outgoing->neighbor)
		return;
	stop_waiting(outgoing);
	dequeue(outgoing);
	drop_number(outgoing);
	outgoing->neighbor = NULL;
}

void rsvp_outgoing_cancel(struct rsvp_outgoing *outgoing)
{
	struct rsvp_neighbor *neighbor = outgoing->neighbor;

	silence(outgoing);
	if (!outgoing->objects)
		return;
	neighbor->singles--;
	free(outgoing->objects);
	free(outgoing);
}

void rsvp_side_trigger(struct rsvp_side *side)
{
	struct rsvp_outgoing *outgoing = &side->outgoing;
	bool is_path = !rsvp_side_is_upstream(side);

	/* It must not overtake a tear that was queued since it was. */
	silence(outgoing);
	*outgoing = (struct rsvp_outgoing){
		.neighbor = side->neighbor,
		.type = is_path ? RSVP_PATH : RSVP_RESV,
		.source = is_path ? side->lsp->key.sender : 0, /* RFC 2205 section 3.1.3 */
		.destination = is_path ? side->lsp->key.endpoint : 0,
	};
	rsvp_outgoing_queue(outgoing);
}

static void send_single(struct rsvp_outgoing pattern, const struct writer *objects)
{
	if (objects->failed || pattern.neighbor->singles >= backlog_limit(pattern.neighbor))
		return;

	struct rsvp_outgoing *outgoing = memory_zeroed(sizeof *outgoing);
	*outgoing = pattern;
	rsvp_bytes_set(&outgoing->objects, objects);
	outgoing->neighbor->singles++;
	rsvp_outgoing_queue(outgoing);
}

void rsvp_send_objects(struct rsvp_neighbor *neighbor, enum rsvp_type type,
                       const struct writer *objects)
{
	send_single((struct rsvp_outgoing){.neighbor = neighbor, .type = type}, objects);
}

void rsvp_send(struct rsvp_neighbor *neighbor, enum rsvp_type type, struct rsvp_message *message)
{
	struct rsvp_outgoing pattern = {.neighbor = neighbor, .type = type};
	uint8_t bytes[RSVP_STATE_ROOM];
	struct writer objects = writer_of(bytes, sizeof bytes);

	if (type == RSVP_PATH_TEAR) { /* RFC 2205 section 3.1.5 */
		pattern.source = message->sender.address;
		pattern.destination = message->session.endpoint;
	} else if (type == RSVP_RESV_CONFIRM) { /* RFC 2205 section 3.1.9 */
		pattern.destination = message->confirm;
	}
	message->parts &= ~RSVP_LOCAL_PARTS;
	rsvp_objects_encode(&objects, message);
	send_single(pattern, &objects);
}

struct rsvp_outgoing *rsvp_outgoing_take(struct rsvp_neighbor *neighbor)
{
	struct rsvp_outgoing *outgoing = TAILQ_FIRST(&neighbor->queue);
	struct rsvp *rsvp = neighbor->rsvp;

	dequeue(outgoing);
	if (!rsvp_reduces_refresh(neighbor)) {
		drop_number(outgoing);
	} else if (!outgoing->number) { /* section 4.5 */
		outgoing->number = ++rsvp->last_number ?: ++rsvp->last_number;
		outgoing->tries = 0;
		HASH_ADD(hh, neighbor->numbered, number, sizeof outgoing->number, outgoing);
	}
	return outgoing;
}

static void retransmit(struct timer *timer)
{
	struct rsvp_outgoing *outgoing = CONTAINER_OF(timer, struct rsvp_outgoing, retransmitting);

	outgoing->neighbor->counters.retransmitted++;
	rsvp_outgoing_queue(outgoing);
}

/* Section 6.3. Without IDs, only a Path can be seen to go unanswered. */
void rsvp_outgoing_sent(struct rsvp_outgoing *outgoing)
{
	unsigned limit = outgoing->number              ? RETRY_LIMIT
	                 : outgoing->type == RSVP_PATH ? UNNUMBERED_RETRY_LIMIT
	                                               : 1;

	if (outgoing->tries + 1u >= limit) {
		if (outgoing->objects)
			rsvp_outgoing_cancel(outgoing);
		return;
	}
	/* Only first tries count, or a few that are lost would stall all the rest for long. */
	outgoing->in_window = outgoing->number && !outgoing->tries;
	outgoing->neighbor->in_window += outgoing->in_window;
	node_timer(outgoing->neighbor->rsvp->node, &outgoing->retransmitting,
	           RETRANSMIT_INTERVAL << outgoing->tries++, retransmit);
}

void rsvp_outgoing_answered(struct rsvp_outgoing *outgoing)
{
	if (outgoing->number || !timer_is_running(&outgoing->retransmitting))
		return;
	timer_stop(&outgoing->retransmitting);
	outgoing->tries = UNNUMBERED_RETRY_LIMIT;
}

void rsvp_acknowledge(struct rsvp_neighbor *neighbor, struct rsvp_message_id id, uint8_t c_type)
{
	if (neighbor->ack_count >= backlog_limit(neighbor))
		return;
	neighbor->acks = memory_grow(neighbor->acks, &neighbor->ack_capacity, neighbor->ack_count,
	                             sizeof *neighbor->acks);
	neighbor->acks[neighbor->ack_count++] = (struct rsvp_acknowledgement){id, c_type};
	rsvp_flush_soon(neighbor);
}

/* Sections 4.6 and 5.4 */
static void take_ack(struct rsvp_outgoing *outgoing, bool negative)
{
	if (outgoing->objects) {
		if (!negative)
			rsvp_outgoing_cancel(outgoing);
	} else if (negative) {
		rsvp_side_trigger(CONTAINER_OF(outgoing, struct rsvp_side, outgoing));
	} else {
		stop_waiting(outgoing);
		dequeue(outgoing);
		outgoing->acknowledged = true;
	}
}

void rsvp_acks_receive(struct rsvp_neighbor *neighbor, const struct rsvp_message *message)
{
	struct rsvp_object object;

	for (struct reader objects = message->objects; rsvp_object_next(&objects, &object);) {
		struct rsvp_outgoing *outgoing;
		uint8_t flags;
		if (object.class_number != RSVP_CLASS_ACK ||
		    (object.c_type != RSVP_PLAIN && object.c_type != RSVP_NACK))
			continue;

		struct rsvp_message_id id = rsvp_id_read(&object.body, &flags);
		HASH_FIND(hh, neighbor->numbered, &id.number, sizeof id.number, outgoing);
		if (outgoing && id.epoch == neighbor->rsvp->epoch)
			take_ack(outgoing, object.c_type == RSVP_NACK);
	}
}
