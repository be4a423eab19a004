/* Receiving packets (8.2). */
#include <stdarg.h>

#include "ctrl/ospf/flood.h"
#include "ctrl/rejects.h"

void ospf_reject(struct ospf_port *port, const char *reason, uint32_t sender, const char *format,
                 ...)
{
	char detail[sizeof port->refusal];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(detail, sizeof detail, format, arguments);
	va_end(arguments);
	snprintf(port->refusal, sizeof port->refusal, "dropped a packet from %s: %s",
	         ipv4_text(sender).text, detail);
	port->refused_at = ospf_now(port->ospf);
	port->counters.dropped++;
	node_reject(port->ospf->node, reason, sender, "on %s, %s", port->layout.device.name,
	            detail);
}

/* Others are no fault of the sender's: an election has just ended, or two ports share a link. */
static bool is_for_us(const struct ospf_port *port, const struct datagram *datagram)
{
	const struct ospf *ospf = port->ospf;

	PORT_SET_FOREACH(number, ospf->port_numbers)
		if (datagram->source == ospf_port_address(ospf->ports[number]))
			return false;
	if (datagram->destination == OSPF_ALL_DESIGNATED)
		return port->state >= OSPF_PORT_BACKUP;
	return datagram->destination == OSPF_ALL_ROUTERS ||
	       datagram->destination == ospf_port_address(port);
}

static bool is_intact(struct ospf_port *port, const struct datagram *datagram,
                      struct ospf_packet *packet)
{
	const struct ospf_header *header = &packet->header;
	uint32_t source = datagram->source;
	const char *reason;
	struct error error;

	if (!ospf_packet_read(reader_of(datagram->payload, datagram->length), packet)) {
		ospf_reject(port, "ospf-bad-length", source, "its length is %u, in %zu bytes",
		            header->length, datagram->length);
		return false;
	}
	if (header->version != OSPF_VERSION) {
		ospf_reject(port, "ospf-bad-version", source, "its version is %u", header->version);
		return false;
	}
	reason = ospf_packet_verify(packet, &port->keys, &error);
	if (reason)
		ospf_reject(port, reason, source, "%s", error.message);
	return !reason;
}

static bool belongs(struct ospf_port *port, uint32_t source, const struct ospf_header *header)
{
	const struct ospf_settings *settings = &port->ospf->settings;
	struct prefix subnet = port->layout.role.address;

	if (header->type < OSPF_HELLO || header->type > OSPF_ACKNOWLEDGMENT)
		ospf_reject(port, "ospf-bad-type", source, "its type is %u", header->type);
	else if (header->area != settings->area)
		ospf_reject(port, "ospf-area-mismatch", source, "its area is %s, and ours is %s",
		            ipv4_text(header->area).text, ipv4_text(settings->area).text);
	else if (!ipv4_is_unicast(source) ||
	         (ospf_port_is_broadcast(port) && !prefix_has_host(subnet, source)))
		ospf_reject(port, "ospf-bad-source", source, "it is no host of %s",
		            prefix_text(prefix_network(subnet)).text);
	else if (!header->router || header->router == settings->router_id)
		ospf_reject(port, "ospf-bad-router-id", source, "its router ID is %s%s",
		            ipv4_text(header->router).text, header->router ? ", as is ours" : "");
	else
		return true;
	return false;
}

/*
 * D.5.3 (2). Hellos have a queue of their own on the way in, and may overtake the other packets.
 * So they are counted apart, and only the Hello before the last makes those stale.
 */
static bool is_fresh(struct ospf_neighbor *neighbor, const struct ospf_header *header)
{
	bool hello = header->type == OSPF_HELLO;
	uint32_t *least = hello ? &neighbor->hello_sequence : &neighbor->cryptographic_sequence;

	if (header->authentication != OSPF_CRYPTOGRAPHIC)
		return true;
	if (header->sequence < *least) {
		ospf_reject(neighbor->port, "ospf-replayed", neighbor->address,
		            "its sequence number is %u, after %u", header->sequence, *least);
		return false;
	}
	if (*least > neighbor->cryptographic_sequence)
		neighbor->cryptographic_sequence = *least;
	*least = header->sequence;
	return true;
}

/* False if the body is malformed. */
static bool dispatch(struct ospf_port *port, uint32_t source, const struct ospf_packet *packet)
{
	static bool (*const receivers[])(struct ospf_neighbor *, struct reader) = {
		[OSPF_DESCRIPTION] = ospf_description_receive,
		[OSPF_REQUEST] = ospf_request_receive,
		[OSPF_UPDATE] = ospf_update_receive,
		[OSPF_ACKNOWLEDGMENT] = ospf_acknowledgment_receive,
	};
	const struct ospf_header *header = &packet->header;
	struct ospf_neighbor *neighbor = ospf_neighbor_find(port, source, header->router);

	if (neighbor && !is_fresh(neighbor, header))
		return true;
	if (header->type == OSPF_HELLO)
		return ospf_hello_receive(port, source, packet);
	if (neighbor)
		return receivers[header->type](neighbor, packet->body);
	port->counters.dropped++; /* usual just after a restart, so it is not logged */
	return true;
}

void ospf_receive(struct node *node, const struct datagram *datagram)
{
	struct ospf_port *port = node->ospf->ports[datagram->port];
	uint32_t source = datagram->source;
	struct ospf_packet packet;

	if (!port || !ospf_port_is_active(port) || !is_for_us(port, datagram))
		return;
	port->counters.received++;
	if (is_intact(port, datagram, &packet) && belongs(port, source, &packet.header) &&
	    !dispatch(port, source, &packet))
		ospf_reject(port, "ospf-bad-length", source,
		            "its length of %u does not match the contents of its type, %u",
		            packet.header.length, packet.header.type);
}
