/* From a packet to the part that deals with its type: RFC 2209, "MESSAGE ARRIVES". */
#include "ctrl/rejects.h"
#include "ctrl/rsvp/lsp.h"

static void dispatch(struct rsvp_neighbor *neighbor, struct rsvp_message *message)
{
	static void (*const receivers[])(struct rsvp_neighbor *, struct rsvp_message *) = {
		[RSVP_PATH] = rsvp_path_receive,
		[RSVP_RESV] = rsvp_resv_receive,
		[RSVP_PATH_ERROR] = rsvp_path_error_receive,
		[RSVP_RESV_ERROR] = rsvp_resv_error_receive,
		[RSVP_PATH_TEAR] = rsvp_path_tear_receive,
		[RSVP_RESV_TEAR] = rsvp_resv_tear_receive,
		[RSVP_RESV_CONFIRM] = rsvp_confirm_receive,
	};
	unsigned type = message->header.type;

	rsvp_acks_receive(neighbor, message);
	if (message->wants_ack && type != RSVP_ACK) /* RFC 8370 section 2.2 */
		rsvp_acknowledge(neighbor, message->id, RSVP_PLAIN);
	if (type == RSVP_HELLO)
		rsvp_hello_receive(neighbor, message);
	else if (type == RSVP_SUMMARY)
		rsvp_summary_receive(neighbor, message);
	else if (type <= RSVP_RESV_CONFIRM)
		receivers[type](neighbor, message);
}

static bool is_neighbor(const struct rsvp *rsvp, struct path from)
{
	return ipv4_is_unicast(from.via) && !rsvp_is_own(rsvp, from.via) &&
	       (rsvp_port_is_unnumbered(rsvp, from.port) ||
	        prefix_has_host(rsvp->ports[from.port].layout.role.address, from.via));
}

/* A Path or Resv is answered with an error, and the errors about them may quote what is unknown. */
static bool is_usable(const struct rsvp_message *message, struct error *error)
{
	unsigned type = message->header.type;
	uint32_t to_answer = RSVP_HAS_SESSION | RSVP_HAS_HOP;

	if (!message->refusal.code || type == RSVP_PATH_ERROR || type == RSVP_RESV_ERROR ||
	    type == RSVP_HELLO)
		return rsvp_message_is_complete(message, error);
	return ((type == RSVP_PATH || type == RSVP_RESV) &&
	        (message->parts & to_answer) == to_answer) ||
	       fail(error, "its object of class %u and C-Type %u is not supported",
	            message->refusal.value >> 8, message->refusal.value & 0xff);
}

/* NULL if the message is sound and authentic, and else a reason for node_reject. */
static const char *examine(const struct rsvp *rsvp, struct reader whole,
                           struct rsvp_message *message, struct path *from, struct error *error)
{
	const struct rsvp_keys *keys = &rsvp->ports[from->port].keys;

	if (!rsvp_message_decode(whole, message, error) || !is_usable(message, error))
		return "rsvp-malformed";
	if (message->parts & RSVP_HAS_HOP) /* RFC 2961 section 4.5 */
		from->via = message->hop.address;
	if (!is_neighbor(rsvp, *from)) {
		error_set(error, "its %s is from %s, which is no neighbour on %s",
		          rsvp_type_name(message->header.type), ipv4_text(from->via).text,
		          rsvp_port_name(rsvp, from->port));
		return "rsvp-not-a-neighbor";
	}
	if (!keys->count || message->header.type == RSVP_CHALLENGE) /* RFC 2747 section 4.2 */
		return NULL;
	return rsvp_integrity_verify(whole, message, keys, error);
}

static void resend(struct timer *timer)
{
	rsvp_refresh_everything(CONTAINER_OF(timer, struct rsvp_neighbor, resending));
}

/* RFC 2961 section 2: every message says whether its sender reduces refreshes. */
static void note_capability(struct rsvp_neighbor *neighbor, bool capable)
{
	bool lost = neighbor->capable && !capable;

	neighbor->capable = capable;
	/* After a while, so that a flag that flips costs little. */
	if (lost && !timer_is_running(&neighbor->resending))
		node_timer(neighbor->rsvp->node, &neighbor->resending, SECOND, resend);
}

static void receive_message(struct rsvp *rsvp, const struct datagram *datagram, struct reader whole,
                            uint8_t bundle_flags)
{
	struct path from = {datagram->port, datagram->source};
	struct rsvp_message message;
	struct error error;
	const char *reason = examine(rsvp, whole, &message, &from, &error);

	if (reason) {
		node_reject(rsvp->node, reason, from.via, "%s", error.message);
		return;
	}
	if (message.header.type == RSVP_CHALLENGE) {
		rsvp_challenge_receive(rsvp, from, &message);
		return;
	}

	struct rsvp_neighbor *neighbor = rsvp_neighbor_get(rsvp, from.port, from.via);
	if (!neighbor) {
		node_reject(rsvp->node, "rsvp-too-many-neighbors", from.via, "%s has %d already",
		            rsvp_port_name(rsvp, from.port), RSVP_MAX_NEIGHBORS);
		return;
	}
	/* RFC 2747 section 2: a digest does not say which way a message went. */
	if (message.parts & RSVP_HAS_HELLO && message.hello.source_instance == neighbor->instance) {
		node_reject(rsvp->node, "rsvp-replayed", from.via, "it is a Hello of our own");
		return;
	}
	neighbor->counters.received++;
	if (rsvp->ports[from.port].keys.count && !rsvp_sequence_accept(neighbor, &message))
		return;
	note_capability(neighbor, (message.header.flags | bundle_flags) & RSVP_REDUCTION_CAPABLE);
	neighbor->in_use = true;
	dispatch(neighbor, &message);
	neighbor->in_use = false;
}

/* Takes the next message from the packet, if its header and checksum are right. */
static bool read_message(struct rsvp *rsvp, uint32_t source, struct reader *packet,
                         struct rsvp_header *header, struct reader *whole)
{
	struct reader start = *packet, body;
	struct error error;

	if (!rsvp_header_read(packet, header, &body, &error)) {
		node_reject(rsvp->node, "rsvp-malformed", source, "%s", error.message);
		return false;
	}
	*whole = read_part(&start, header->length);
	if (header->checksum && internet_checksum(whole->at, whole->left)) {
		node_reject(rsvp->node, "rsvp-bad-checksum", source, "its checksum 0x%04x is wrong",
		            header->checksum);
		return false;
	}
	return true;
}

/* RFC 2961 section 3.4 */
static void receive_bundle(struct rsvp *rsvp, const struct datagram *datagram, struct reader bundle,
                           uint8_t flags)
{
	struct rsvp_header header;
	struct reader whole;

	read_bytes(&bundle, RSVP_HEADER_BYTES);
	do {
		if (!read_message(rsvp, datagram->source, &bundle, &header, &whole))
			return;
		if (header.type == RSVP_BUNDLE)
			node_reject(rsvp->node, "rsvp-malformed", datagram->source,
			            "it has a bundle within a bundle");
		else if (rsvp_type_name(header.type))
			receive_message(rsvp, datagram, whole, flags);
	} while (bundle.left);
}

/* Types that are not known are passed over quietly: Cisco's routers send 10 unasked. */
void rsvp_receive(struct node *node, const struct datagram *datagram)
{
	struct reader packet = reader_of(datagram->payload, datagram->length), whole;
	struct rsvp_header header;

	if (!rsvp_port_is_up(node->rsvp, datagram->port) ||
	    !read_message(node->rsvp, datagram->source, &packet, &header, &whole))
		return;
	if (header.type == RSVP_BUNDLE)
		receive_bundle(node->rsvp, datagram, whole, header.flags);
	else if (rsvp_type_name(header.type))
		receive_message(node->rsvp, datagram, whole, 0);
}
