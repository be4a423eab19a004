#include "dp/stage/host.h"

static const struct {
	const char *name;
	unsigned rate;
} classes[HOST_CLASS_COUNT] = {
	[HOST_PROTOCOL] = {"protocol", 50000}, [HOST_ARP] = {"arp", 2000},
	[HOST_RESOLVE] = {"resolve", 2000},    [HOST_ICMP] = {"icmp", 5000},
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

static bool is_protocol_port(uint16_t port)
{
	enum { BGP = 179, LDP = 646, LMP = 701, BFD = 3784, MULTIHOP_BFD = 4784 };

	return port == BGP || port == LDP || port == LMP || port == BFD || port == MULTIHOP_BFD;
}

static enum host_class classify(const uint8_t *ip, uint32_t length)
{
	enum { IPPROTO_OSPF = 89 };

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

void host_deliver_ip(struct packet *packet)
{
	if (packet->vid) { /* the host has no interface on a VLAN to answer from */
		packet_drop(packet, DROP_UNKNOWN_VLAN);
		return;
	}

	const uint8_t *original = packet_frame(packet);
	uint8_t *frame = packet_reframe(packet, ETHERNET_HEADER);

	if (!frame)
		return;
	memmove(frame, original, ETHER_TYPE_AT);
	store_be16(frame + ETHER_TYPE_AT, ip_ethertype(packet->data));
	host_deliver_frame(packet, classify(packet->data, packet->length));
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
	*mbuf_note(packet->mbuf) = address;
	punt(packet, HOST_RESOLVE, port);
}
