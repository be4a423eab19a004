/*
 * From a neighbour's queue to packets. The queue is flushed as soon as the work in hand is done, so
 * a lone message waits for nothing and a burst is bundled (RFC 2961 section 3).
 */
#include <sys/param.h>

#include "ctrl/rsvp/lsp.h"

enum {
	TTL = 255,
	IP_HEADER_BYTES = 20,
	ACK_BYTES = 12,
	WINDOW = 128, /* messages sent and not yet acknowledged */
	BURST = 32,   /* packets that may run ahead of the pace */
};

/* Messages that will leave in one packet. */
struct batch {
	struct rsvp_neighbor *neighbor;
	struct writer bundle;
	struct datagram last; /* how the latest message would go, were it alone */
	unsigned count, packets;
};

static struct rsvp_header header_of(const struct rsvp *rsvp, enum rsvp_type type)
{
	return (struct rsvp_header){
		.flags = rsvp->settings.refresh_reduction ? RSVP_REDUCTION_CAPABLE : 0,
		.type = type,
		.ttl = type == RSVP_HELLO ? 1 : TTL, /* RFC 3209 section 5.1 */
	};
}

/* RFC 2747 section 3.2: the calendar keeps the sequence rising across restarts. */
static void begin(struct writer *writer, struct rsvp *rsvp, enum rsvp_type type,
                  const struct rsvp_key *key)
{
	struct rsvp_header header = header_of(rsvp, type);

	rsvp_header_write(writer, &header);
	if (!key)
		return;

	uint64_t calendar = (uint64_t)host_calendar(rsvp->node->host) << 32;
	rsvp->last_sequence = MAX(rsvp->last_sequence + 1, calendar);
	rsvp_integrity_begin(writer, key, rsvp->last_sequence);
}

static void finish(struct writer *writer, const struct rsvp_key *key)
{
	rsvp_message_end(writer);
	if (key)
		rsvp_integrity_sign(writer, key);
	rsvp_message_add_checksum(writer);
}

static struct datagram datagram_to(const struct rsvp *rsvp, struct path to, enum rsvp_type type,
                                   const struct writer *message)
{
	return (struct datagram){
		.channel = CHANNEL_RSVP,
		.port = to.port,
		.source = rsvp_port_address(rsvp, to.port),
		.destination = to.via,
		.ttl = header_of(rsvp, type).ttl,
		.payload = message->start,
		.length = message->length,
	};
}

void rsvp_send_at_once(struct rsvp *rsvp, struct path to, enum rsvp_type type,
                       const struct rsvp_message *message, const struct rsvp_key *key)
{
	uint8_t bytes[RSVP_STATE_ROOM];
	struct writer writer = writer_of(bytes, sizeof bytes);

	begin(&writer, rsvp, type, key);
	rsvp_objects_encode(&writer, message);
	finish(&writer, key);

	struct datagram datagram = datagram_to(rsvp, to, type, &writer);
	if (!writer.failed)
		host_send(rsvp->node->host, &datagram);
}

static void send_batch(struct batch *batch)
{
	struct rsvp_neighbor *neighbor = batch->neighbor;
	struct rsvp *rsvp = neighbor->rsvp;
	struct datagram datagram = batch->last;

	if (!batch->count)
		return;
	if (batch->count == 1) {
		struct reader alone = reader_of(batch->bundle.start, batch->bundle.length);
		read_bytes(&alone, RSVP_HEADER_BYTES);
		datagram.payload = alone.at;
	} else {
		finish(&batch->bundle, NULL);
		datagram = datagram_to(rsvp, rsvp_path_to(neighbor), RSVP_BUNDLE, &batch->bundle);
	}
	host_send(rsvp->node->host, &datagram);
	neighbor->counters.sent += batch->count;
	batch->packets++;
	batch->count = 0;
	batch->bundle.length = 0;
}

static void add_to_batch(struct batch *batch, const struct datagram *datagram)
{
	struct rsvp_header header = header_of(batch->neighbor->rsvp, RSVP_BUNDLE);

	if (!rsvp_reduces_refresh(batch->neighbor) ||
	    batch->bundle.length + datagram->length > rsvp_packet_room(batch->neighbor))
		send_batch(batch);
	if (!batch->count++)
		rsvp_header_write(&batch->bundle, &header);
	write_bytes(&batch->bundle, datagram->payload, datagram->length);
	batch->last = *datagram;
}

size_t rsvp_packet_room(const struct rsvp_neighbor *neighbor)
{
	return neighbor->rsvp->ports[neighbor->port].layout.device.mtu - IP_HEADER_BYTES;
}

/* RFC 2961 section 4.4 */
static void write_acks(struct writer *writer, struct rsvp_neighbor *neighbor)
{
	do {
		const struct rsvp_acknowledgement *ack = &neighbor->acks[--neighbor->ack_count];
		rsvp_id_write(writer, RSVP_CLASS_ACK, ack->c_type, 0, ack->id);
	} while (neighbor->ack_count && writer->length + ACK_BYTES <= rsvp_packet_room(neighbor));
}

static void write_outgoing(struct writer *writer, struct rsvp_outgoing *outgoing)
{
	struct rsvp_message_id id = {outgoing->neighbor->rsvp->epoch, outgoing->number};

	if (id.number)
		rsvp_id_write(writer, RSVP_CLASS_MESSAGE_ID, RSVP_PLAIN, RSVP_ACK_DESIRED, id);
	if (outgoing->objects)
		write_bytes(writer, outgoing->objects->bytes, outgoing->objects->length);
	else if (outgoing->type == RSVP_PATH)
		rsvp_path_encode(writer, CONTAINER_OF(outgoing, struct rsvp_side, outgoing)->lsp);
	else
		rsvp_resv_encode(writer, CONTAINER_OF(outgoing, struct rsvp_side, outgoing)->lsp);
}

/* Acknowledgements go first, as the neighbour's window waits for them. */
static void add_next(struct batch *batch)
{
	struct rsvp_neighbor *neighbor = batch->neighbor;
	struct rsvp *rsvp = neighbor->rsvp;
	const struct rsvp_key *key = rsvp_key_for_sending(&rsvp->ports[neighbor->port].keys);
	struct rsvp_outgoing *outgoing = neighbor->ack_count ? NULL : rsvp_outgoing_take(neighbor);
	enum rsvp_type type = outgoing ? outgoing->type : RSVP_ACK;
	uint8_t bytes[RSVP_MESSAGE_ROOM];
	struct writer writer = writer_of(bytes, sizeof bytes);

	begin(&writer, rsvp, type, key);
	if (outgoing)
		write_outgoing(&writer, outgoing);
	else
		write_acks(&writer, neighbor);
	finish(&writer, key);

	struct datagram datagram = datagram_to(rsvp, rsvp_path_to(neighbor), type, &writer);
	if (outgoing && outgoing->destination) {
		datagram.source = outgoing->source ?: datagram.source;
		datagram.destination = outgoing->destination;
		datagram.next_hop = neighbor->address;
		datagram.router_alert = true;
	}
	if (!writer.failed)
		add_to_batch(batch, &datagram);
	if (outgoing)
		rsvp_outgoing_sent(outgoing);
}

static bool has_work(const struct rsvp_neighbor *neighbor, unsigned window)
{
	return neighbor->ack_count || (neighbor->queued && neighbor->in_window < window);
}

/* Returns how many packets it sent. */
static unsigned send_packets(struct rsvp_neighbor *neighbor, unsigned limit, unsigned window)
{
	uint8_t bytes[RSVP_HEADER_BYTES + RSVP_MESSAGE_ROOM];
	struct batch batch = {neighbor, writer_of(bytes, sizeof bytes)};

	while (batch.packets + 1 < limit && has_work(neighbor, window))
		add_next(&batch);
	send_batch(&batch);
	return batch.packets;
}

static uint64_t packet_time(const struct rsvp_neighbor *neighbor)
{
	return SECOND / neighbor->rsvp->settings.packet_rate;
}

static void flush(struct timer *timer)
{
	struct rsvp_neighbor *neighbor = CONTAINER_OF(timer, struct rsvp_neighbor, flushing);
	uint64_t now = node_now(neighbor->rsvp->node), start = MAX(neighbor->paced_until, now);
	uint64_t each = packet_time(neighbor), owed = MIN((start - now) / each, BURST);

	neighbor->paced_until = start + each * send_packets(neighbor, BURST - owed, WINDOW);
	rsvp_flush_soon(neighbor);
}

void rsvp_flush_soon(struct rsvp_neighbor *neighbor)
{
	if (timer_is_running(&neighbor->flushing) || !has_work(neighbor, WINDOW))
		return;

	/* Waiting until half a burst may go fills the bundles, and saves wake-ups. */
	uint64_t horizon = node_now(neighbor->rsvp->node) + packet_time(neighbor) * (BURST / 2);
	node_timer(neighbor->rsvp->node, &neighbor->flushing,
	           MAX(neighbor->paced_until, horizon) - horizon, flush);
}

void rsvp_flush_at_once(struct rsvp_neighbor *neighbor, unsigned packets)
{
	send_packets(neighbor, packets, UINT32_MAX);
}
