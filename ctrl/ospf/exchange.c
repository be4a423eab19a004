/* Database Description packets: sending (10.8) and receiving (10.6). */
#include "base/memory.h"
#include "ctrl/ospf/flood.h"

/* Time for an answer that has crossed the neighbour's first packet. */
#define CROSSING_TIME (100 * MILLISECOND)

static void transmit(struct timer *timer)
{
	struct ospf_neighbor *neighbor = CONTAINER_OF(timer, struct ospf_neighbor, exchange.timer);
	struct ospf_exchange *exchange = &neighbor->exchange;
	struct ospf_port *port = neighbor->port;

	ospf_send(port, OSPF_DESCRIPTION, ospf_direct_address(neighbor),
	          reader_of(exchange->sent, exchange->sent_length));
	if (exchange->master)
		node_timer(port->ospf->node, timer, port->settings.retransmit_interval, transmit);
}

/* Takes from the summary list as many as fit. Those flushed meanwhile come by flooding. */
static void describe_some(struct ospf_neighbor *neighbor, struct writer *headers)
{
	struct ospf_exchange *exchange = &neighbor->exchange;
	const struct ospf *ospf = neighbor->port->ospf;

	while (exchange->described < exchange->summary_count &&
	       headers->length + LSA_HEADER_BYTES <= headers->room) {
		const struct lsa *lsa =
			ospf_database_find(ospf, &exchange->summary[exchange->described++]);
		if (!lsa || lsa_is_flushed(lsa))
			continue;
		struct lsa_header header = ospf_lsa_header(ospf, lsa);
		lsa_header_write(headers, &header);
	}
}

/*
 * The answer to an opening describes nothing. A late copy of that opening may start a second
 * exchange with the same numbers, and the master could not tell the two answers apart.
 */
static bool answers_opening(const struct ospf_exchange *exchange)
{
	return !exchange->master && exchange->received.flags & DESCRIPTION_FIRST;
}

static void send_next(struct ospf_neighbor *neighbor)
{
	struct ospf_exchange *exchange = &neighbor->exchange;
	const struct ospf_port *port = neighbor->port;
	bool first = neighbor->state == OSPF_EXSTART;
	uint8_t bytes[DATAPLANE_MAX_MTU];
	size_t room = ospf_body_room(port);
	struct writer headers = writer_of(bytes, room - OSPF_DESCRIPTION_BYTES);

	if (!answers_opening(exchange))
		describe_some(neighbor, &headers);
	exchange->sent_all = !first && exchange->described == exchange->summary_count;
	exchange->sent_length = OSPF_DESCRIPTION_BYTES + headers.length;
	exchange->sent = memory_resize(exchange->sent, exchange->sent_length);

	struct writer body = writer_of(exchange->sent, exchange->sent_length);
	struct ospf_description description = {
		.mtu = port->layout.device.mtu,
		.options = ospf_options(port->ospf) | OSPF_OPTION_OPAQUE,
		.flags = (first ? DESCRIPTION_FIRST : 0) |
	                 (exchange->sent_all ? 0 : DESCRIPTION_MORE) |
	                 (exchange->master ? DESCRIPTION_MASTER : 0),
		.sequence = exchange->sequence,
		.headers = reader_of(bytes, headers.length),
	};
	ospf_description_write(&body, &description);
	transmit(&exchange->timer);
}

void ospf_exchange_start(struct ospf_neighbor *neighbor)
{
	neighbor->exchange.sequence++;
	neighbor->exchange.master = true;
	send_next(neighbor);
}

void ospf_exchange_clear(struct ospf_neighbor *neighbor)
{
	struct ospf_exchange *exchange = &neighbor->exchange;

	timer_stop(&exchange->timer);
	free(exchange->summary);
	free(exchange->sent);
	*exchange = (struct ospf_exchange){.sequence = exchange->sequence};
}

/* 10.3 (NegotiationDone) and RFC 5250 section 3.2 */
static void list_database(struct ospf_neighbor *neighbor)
{
	struct ospf_exchange *exchange = &neighbor->exchange;
	struct ospf *ospf = neighbor->port->ospf;

	exchange->summary = memory_zeroed((ospf->database.count + 1) * sizeof *exchange->summary);
	for (unsigned type = 0; type < LSA_TYPE_COUNT; type++)
		LSA_FOREACH(lsa, ospf, type) {
			if (!ospf_neighbor_takes(neighbor, &lsa->header.key))
				continue;
			if (lsa_is_flushed(lsa))
				ospf_retransmission_add(neighbor, lsa);
			else
				exchange->summary[exchange->summary_count++] = lsa->header.key;
		}
}

/* False if it names a type that the area does not have. */
static bool request_newer(struct ospf_neighbor *neighbor, struct reader headers)
{
	const struct ospf *ospf = neighbor->port->ospf;

	while (headers.left) {
		struct lsa_header theirs = lsa_header_read(&headers, neighbor->port->number);
		if (!ospf_database_takes_type(ospf, theirs.key.type))
			return false;

		const struct lsa *lsa = ospf_database_find(ospf, &theirs.key);
		struct lsa_header ours = lsa ? ospf_lsa_header(ospf, lsa) : theirs;
		if (!lsa || lsa_compare(&theirs, &ours) > 0)
			ospf_request_add(neighbor, &theirs);
	}
	return true;
}

/* The slave keeps its last packet, to answer a duplicate with. */
static void finish(struct ospf_neighbor *neighbor)
{
	struct ospf_exchange *exchange = &neighbor->exchange;

	timer_stop(&exchange->timer);
	free(exchange->summary);
	exchange->summary = NULL;
	exchange->summary_count = exchange->described = 0;
	ospf_neighbor_exchange_done(neighbor);
}

static void accept_next(struct ospf_neighbor *neighbor, const struct ospf_description *description)
{
	struct ospf_exchange *exchange = &neighbor->exchange;
	bool received_all = !(description->flags & DESCRIPTION_MORE);

	ospf_neighbor_progressed(neighbor);
	exchange->received = *description;
	exchange->received.headers = (struct reader){0};
	if (neighbor->state == OSPF_EXSTART) {
		timer_stop(&exchange->timer);
		ospf_neighbor_negotiation_done(neighbor);
		list_database(neighbor);
	}
	if (!request_newer(neighbor, description->headers)) {
		ospf_neighbor_start_over(neighbor,
		                         "it described a type of LSA that the area lacks");
		return;
	}
	exchange->sequence = description->sequence + exchange->master;
	if (!exchange->master)
		send_next(neighbor);
	if (exchange->sent_all && received_all)
		finish(neighbor);
	else if (exchange->master)
		send_next(neighbor);
}

static void negotiate(struct ospf_neighbor *neighbor, const struct ospf_description *description)
{
	struct ospf_exchange *exchange = &neighbor->exchange;
	struct ospf *ospf = neighbor->port->ospf;
	bool opening = description->flags == DESCRIPTION_FLAGS && !description->headers.left;
	bool answering = !(description->flags & (DESCRIPTION_FIRST | DESCRIPTION_MASTER)) &&
	                 description->sequence == exchange->sequence;
	bool master = neighbor->id < ospf->settings.router_id;

	if (master ? answering : opening) {
		exchange->master = master;
		accept_next(neighbor, description);
	} else if (opening) { /* it may not have been ready for ours */
		ospf_timer_within(ospf, &exchange->timer, CROSSING_TIME, transmit);
	}
}

static bool is_duplicate(const struct ospf_description *a, const struct ospf_description *b)
{
	return a->flags == b->flags && a->options == b->options && a->sequence == b->sequence;
}

/* Why it is not the next in sequence, or NULL. */
static const char *mismatch(const struct ospf_neighbor *neighbor,
                            const struct ospf_description *description)
{
	const struct ospf_exchange *exchange = &neighbor->exchange;

	if (description->flags & DESCRIPTION_FIRST)
		return "it started the exchange again";
	if (!(description->flags & DESCRIPTION_MASTER) != exchange->master)
		return "it disagreed on who is master";
	if (description->options != exchange->received.options)
		return "its options changed";
	if (neighbor->state != OSPF_EXCHANGE ||
	    description->sequence != exchange->sequence + !exchange->master)
		return "its description was out of sequence";
	return NULL;
}

static void proceed(struct ospf_neighbor *neighbor, const struct ospf_description *description)
{
	const char *why = mismatch(neighbor, description);

	if (is_duplicate(description, &neighbor->exchange.received)) {
		if (!neighbor->exchange.master)
			transmit(&neighbor->exchange.timer);
	} else if (!why) {
		accept_next(neighbor, description);
	} else {
		ospf_neighbor_start_over(neighbor, why);
	}
}

bool ospf_description_receive(struct ospf_neighbor *neighbor, struct reader body)
{
	struct ospf_port *port = neighbor->port;
	struct ospf_description description;

	if (!ospf_description_read(body, &description))
		return false;
	neighbor->mtu = description.mtu;
	if (description.mtu > port->layout.device.mtu) {
		ospf_reject(port, "ospf-mtu-mismatch", neighbor->address,
		            "its MTU is %u, and ours is %u", description.mtu,
		            port->layout.device.mtu);
		return true;
	}
	ospf_neighbor_two_way(neighbor);
	if (neighbor->state == OSPF_EXSTART)
		negotiate(neighbor, &description);
	else if (neighbor->state > OSPF_EXSTART)
		proceed(neighbor, &description);
	return true;
}
