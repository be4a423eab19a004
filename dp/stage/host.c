#include "dp/stage/host.h"

#include <netinet/ip_icmp.h>

static const struct {
	const char *name;
	unsigned rate;
} classes[HOST_CLASS_COUNT] = {
	[HOST_KEEPALIVE] = {"keepalive", 20000}, [HOST_PEER] = {"peer", 200000},
	[HOST_PROTOCOL] = {"protocol", 20000},   [HOST_ARP] = {"arp", 2000},
	[HOST_RESOLVE] = {"resolve", 2000},      [HOST_ICMP] = {"icmp", 5000},
	[HOST_OTHER] = {"other", 50000},
};

static void punt(struct packet *packet, enum host_class class, unsigned port)
{
	struct worker *worker = packet->worker;
	bool resolving = class == HOST_RESOLVE;

	TRACE(packet, "to the host: class %s", classes[class].name);
	packet->mbuf->port = port;
	if (!pacer_allows(&worker->ports[port].host_pacers[class], worker->now,
	                  classes[class].rate))
		packet_drop(packet, resolving ? DROP_NO_NEIGHBOR : DROP_HOST_RATE);
	else if (rte_ring_mp_enqueue(worker->dataplane->host_path.rings[class], packet->mbuf) < 0)
		packet_drop(packet, resolving ? DROP_NO_NEIGHBOR : DROP_HOST_QUEUE_FULL);
	else
		worker->wake_control = true;
}

void host_deliver_frame(struct packet *packet, enum host_class class)
{
	punt(packet, class, packet->in_port);
}

enum {
	IPPROTO_OSPF = 89,
	OSPF_HELLO = 1,
	BGP = 179,
	LDP = 646,
	LMP = 701,
	BFD = 3784,
	MULTIHOP_BFD = 4784
};

static bool is_protocol_port(uint16_t port)
{
	return port == BGP || port == LDP || port == LMP || port == BFD || port == MULTIHOP_BFD;
}

static enum host_class classify(const uint8_t *ip, uint32_t length)
{
	if (ip_version(ip) == 6)
		return ip[IPV6_NEXT_HEADER_AT] == IPPROTO_ICMPV6 ? HOST_ICMP : HOST_OTHER;

	unsigned header = ipv4_header_length(ip);
	switch (ip[IPV4_PROTOCOL_AT]) {
	case IPPROTO_ICMP:
		return HOST_ICMP;
	case IPPROTO_IGMP:
	case IPPROTO_RSVP:
	case IPPROTO_OSPF:
		return HOST_PROTOCOL;
	case IPPROTO_TCP:
	case IPPROTO_UDP:
		if (ipv4_is_first_fragment(ip) && length >= header + 4 &&
		    (is_protocol_port(load_be16(ip + header)) ||
		     is_protocol_port(load_be16(ip + header + 2))))
			return HOST_PROTOCOL;
		return HOST_OTHER;
	default:
		return HOST_OTHER;
	}
}

static bool is_bfd(const uint8_t *ip, uint32_t length)
{
	unsigned header = ipv4_header_length(ip);

	return ip[IPV4_PROTOCOL_AT] == IPPROTO_UDP && length >= header + 4 &&
	       load_be16(ip + header + 2) == BFD;
}

bool host_is_for_link(const uint8_t *ip, uint32_t length)
{
	return ip[IPV4_PROTOCOL_AT] == IPPROTO_OSPF || ip[IPV4_PROTOCOL_AT] == IPPROTO_RSVP ||
	       is_bfd(ip, length);
}

bool host_intercepts_rsvp(const struct packet *packet)
{
	return !packet->depth && !packet->vid && !packet->from_router &&
	       host_path_listens(&packet->worker->dataplane->host_path, packet->in_port,
	                         LINK_PROTOCOL_RSVP);
}

/* A Path's source is the head end. The neighbour is in its RSVP_HOP, among the first objects. */
static uint32_t sender_of(const uint8_t *ip, uint32_t length)
{
	enum { COMMON_HEADER = 8, CLASS_AT = 2, ADDRESS_AT = 4, CLASS_HOP = 3, MOST_OBJECTS = 16 };
	uint32_t at = ipv4_header_length(ip) + COMMON_HEADER;

	if (ip[IPV4_PROTOCOL_AT] == IPPROTO_RSVP && ipv4_is_first_fragment(ip))
		for (unsigned i = 0; i < MOST_OBJECTS && at + ADDRESS_AT + 4 <= length;
		     i++, at += load_be16(ip + at))
			if (ip[at + CLASS_AT] == CLASS_HOP)
				return load_be32(ip + at + ADDRESS_AT);
	return load_be32(ip + IPV4_SOURCE_AT);
}

static bool is_peer(const struct packet *packet, uint32_t address)
{
	uint64_t key = neighbor_key(packet->in_port, address);

	return exact_table_find(&packet->worker->dataplane->neighbors.peers, &key);
}

static enum host_class rank_protocol(const struct packet *packet)
{
	const uint8_t *ip = packet->data;
	unsigned type_at = ipv4_header_length(ip) + 1;

	if (!is_peer(packet, load_be32(ip + IPV4_SOURCE_AT)) &&
	    !is_peer(packet, sender_of(ip, packet->length)))
		return HOST_PROTOCOL;
	bool hello = ip[IPV4_PROTOCOL_AT] == IPPROTO_OSPF && packet->length > type_at &&
	             ip[type_at] == OSPF_HELLO;
	return hello || is_bfd(ip, packet->length) ? HOST_KEEPALIVE : HOST_PEER;
}

static bool is_ping(const uint8_t *ip, uint32_t length)
{
	unsigned header = ipv4_header_length(ip);

	return ip_version(ip) == 4 && ip[IPV4_PROTOCOL_AT] == IPPROTO_ICMP && length > header &&
	       ipv4_is_unicast(load_be32(ip + IPV4_DESTINATION_AT)) &&
	       (!ipv4_is_first_fragment(ip) || ip[header] == ICMP_ECHO ||
	        ip[header] == ICMP_ECHOREPLY);
}

void host_deliver_ip(struct packet *packet)
{
	if (packet->vid) { /* the host has no interface on a VLAN to answer from */
		packet_drop(packet, DROP_UNKNOWN_VLAN);
		return;
	}

	/* A tenant may ping the router, but must not pose as a neighbour on the link. */
	if (packet->confined && !is_ping(packet->data, packet->length)) {
		packet_drop(packet, DROP_FOREIGN_PATH);
		return;
	}

	const uint8_t *original = packet_frame(packet);
	uint8_t *frame = packet_reframe(packet, ETHERNET_HEADER);

	if (!frame)
		return;
	memmove(frame, original, ETHER_TYPE_AT);
	store_be16(frame + ETHER_TYPE_AT, ip_ethertype(packet->data));
	enum host_class class = classify(packet->data, packet->length);
	host_deliver_frame(packet, class == HOST_PROTOCOL ? rank_protocol(packet) : class);
}

void host_copy(const struct packet *packet)
{
	struct packet copy = *packet;

	copy.mbuf = rte_pktmbuf_copy(packet->mbuf, packet->mbuf->pool, 0, UINT32_MAX);
	if (copy.mbuf)
		host_deliver_frame(&copy, HOST_ICMP);
	else
		counter_add(&packet->worker->drops[DROP_NO_BUFFER], 1);
}

void host_resolve(struct packet *packet, unsigned port, uint32_t address)
{
	enum { SWITCHLET_RESOLVES = 200 };

	*mbuf_note(packet->mbuf) = address;
	if (packet->owner.action->switchlet &&
	    !pacer_allows(&packet_pacers(packet)->resolve, packet->worker->now, SWITCHLET_RESOLVES))
		packet_drop(packet, DROP_NO_NEIGHBOR);
	else
		punt(packet, HOST_RESOLVE, port);
}
