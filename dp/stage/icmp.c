/* ICMP errors: RFC 1812 section 4.3, RFC 3032 section 2.3 and RFC 4950. */
#include "dp/stage/icmp.h"

#include <netinet/icmp6.h>
#include <netinet/ip_icmp.h>

#include "dp/stage/ipv4.h"
#include "dp/stage/mpls.h"

enum {
	ERRORS_PER_SECOND = 1000,
	ERROR_TTL = 255, /* it may have to ride to the end of the LSP and back */
	ICMP_HEADER = 8,
	LONGEST_IPV4_ERROR = 576,
	LONGEST_IPV6_ERROR = 1280,
	EXTENDED_QUOTE = 128, /* what goes before an extension is padded or cut to this */
	EXTENSION_VERSION = 0x2000,
	EXTENSION_HEADER = 4,
	OBJECT_HEADER = 4,
	INCOMING_LABEL_STACK = 0x0101, /* class 1, type 1 */
	INTERNETWORK_CONTROL = 0xc0,
};

/* The packet that an error is about. */
struct offender {
	const uint8_t *stack, *ip;
	unsigned stack_bytes;
	uint32_t length;
	bool routable; /* there is a route to its source */
};

/* RFC 1812 section 4.3.2.7. */
static bool ipv4_deserves_error(const struct offender *offender)
{
	const uint8_t *ip = offender->ip;
	unsigned header = ipv4_header_length(ip);

	if (!ipv4_is_first_fragment(ip) || !ipv4_is_unicast(load_be32(ip + IPV4_SOURCE_AT)) ||
	    !ipv4_is_unicast(load_be32(ip + IPV4_DESTINATION_AT)))
		return false;
	return ip[IPV4_PROTOCOL_AT] != IPPROTO_ICMP ||
	       (offender->length > header && ICMP_INFOTYPE(ip[header]));
}

static bool ipv6_deserves_error(const struct offender *offender, enum drop_reason reason)
{
	static const uint8_t unspecified[16];
	const uint8_t *ip = offender->ip;

	if (ip[IPV6_SOURCE_AT] == 0xff || !memcmp(ip + IPV6_SOURCE_AT, unspecified, 16) ||
	    (ip[IPV6_DESTINATION_AT] == 0xff && reason != DROP_TOO_BIG))
		return false;
	return ip[IPV6_NEXT_HEADER_AT] != IPPROTO_ICMPV6 ||
	       (offender->length > IPV6_HEADER && (ip[IPV6_HEADER] & ICMP6_INFOMSG_MASK));
}

static void store_checksum(uint8_t *at, uint32_t sum)
{
	uint16_t checksum = ~__rte_raw_cksum_reduce(sum);

	memcpy(at, &checksum, sizeof checksum);
}

/* Writes what follows the ICMP header into zeroed space, and returns its length. */
static unsigned write_body(uint8_t *body, const struct offender *offender, unsigned room,
                           bool extended)
{
	unsigned quoted = RTE_MIN(offender->length, extended ? (unsigned)EXTENDED_QUOTE : room);
	unsigned object_bytes = OBJECT_HEADER + offender->stack_bytes;
	uint8_t *extension = body + EXTENDED_QUOTE, *object = extension + EXTENSION_HEADER;

	memcpy(body, offender->ip, quoted);
	if (!extended)
		return quoted;
	store_be16(extension, EXTENSION_VERSION);
	store_be16(object, object_bytes);
	store_be16(object + 2, INCOMING_LABEL_STACK);
	memcpy(object + OBJECT_HEADER, offender->stack, offender->stack_bytes);
	store_checksum(extension + 2, rte_raw_cksum(extension, EXTENSION_HEADER + object_bytes));
	return EXTENDED_QUOTE + EXTENSION_HEADER + object_bytes;
}

static unsigned write_ipv4_error(uint8_t *ip, const struct offender *offender,
                                 enum drop_reason reason, unsigned mtu, uint32_t source,
                                 uint16_t id)
{
	uint8_t *icmp = ip + IPV4_HEADER;
	bool extended = offender->stack_bytes;
	unsigned length =
		ICMP_HEADER + write_body(icmp + ICMP_HEADER, offender,
	                                 LONGEST_IPV4_ERROR - IPV4_HEADER - ICMP_HEADER, extended);

	icmp[0] = reason == DROP_TTL_EXPIRED ? ICMP_TIME_EXCEEDED : ICMP_DEST_UNREACH;
	icmp[1] = reason == DROP_TOO_BIG       ? ICMP_FRAG_NEEDED
	          : reason == DROP_NO_NEIGHBOR ? ICMP_HOST_UNREACH
	                                       : 0;
	icmp[5] = extended ? EXTENDED_QUOTE / 4 : 0;
	store_be16(icmp + 6, mtu);
	store_checksum(icmp + 2, rte_raw_cksum(icmp, length));

	ip[0] = RTE_IPV4_VHL_DEF;
	ip[IPV4_TOS_AT] = INTERNETWORK_CONTROL;
	store_be16(ip + IPV4_LENGTH_AT, IPV4_HEADER + length);
	store_be16(ip + IPV4_ID_AT, id);
	ip[IPV4_TTL_AT] = ERROR_TTL;
	ip[IPV4_PROTOCOL_AT] = IPPROTO_ICMP;
	store_be32(ip + IPV4_SOURCE_AT, source);
	memcpy(ip + IPV4_DESTINATION_AT, offender->ip + IPV4_SOURCE_AT, 4);
	ipv4_set_checksum(ip);
	return IPV4_HEADER + length;
}

static unsigned write_ipv6_error(uint8_t *ip, const struct offender *offender,
                                 enum drop_reason reason, unsigned mtu, uint32_t source)
{
	uint8_t *icmp = ip + IPV6_HEADER;
	bool extended = reason != DROP_TOO_BIG; /* whose MTU field leaves no room for a length */
	unsigned length = ICMP_HEADER + write_body(icmp + ICMP_HEADER, offender,
	                                           RTE_MIN(mtu, (unsigned)LONGEST_IPV6_ERROR) -
	                                                   IPV6_HEADER - ICMP_HEADER,
	                                           extended);

	icmp[0] = extended ? ICMP6_TIME_EXCEEDED : ICMP6_PACKET_TOO_BIG;
	store_be32(icmp + 4, extended ? (EXTENDED_QUOTE / 8) << 24 : mtu);

	ip[0] = 6 << 4;
	store_be16(ip + IPV6_LENGTH_AT, length);
	ip[IPV6_NEXT_HEADER_AT] = IPPROTO_ICMPV6;
	ip[IPV6_HOP_LIMIT_AT] = ERROR_TTL;
	store_be16(ip + IPV6_SOURCE_AT + 10, 0xffff); /* ::ffff:a.b.c.d */
	store_be32(ip + IPV6_SOURCE_AT + 12, source);
	memcpy(ip + IPV6_DESTINATION_AT, offender->ip + IPV6_SOURCE_AT, 16);
	store_checksum(icmp + 2, rte_raw_cksum(ip + IPV6_SOURCE_AT, 32 + length) + htons(length) +
	                                 htons(IPPROTO_ICMPV6));
	return IPV6_HEADER + length;
}

static uint32_t source_address(const struct packet *packet)
{
	const struct worker *worker = packet->worker;
	uint32_t address = worker->ports[packet->in_port].subnet.address
	                           ?: relaxed(worker->dataplane->router_id);

	for (unsigned port = 0; !address && port < DATAPLANE_MAX_PORTS; port++)
		address = worker->ports[port].open ? worker->ports[port].subnet.address : 0;
	return address;
}

static void send_error(const struct packet *packet, const struct offender *offender,
                       enum drop_reason reason, unsigned mtu, struct rte_mbuf *mbuf)
{
	struct worker *worker = packet->worker;
	bool ipv4 = ip_version(offender->ip) == 4;
	unsigned stack_bytes = offender->routable ? 0 : offender->stack_bytes;
	uint8_t *frame = rte_pktmbuf_mtod(mbuf, uint8_t *), *stack = frame + ETHERNET_HEADER;
	uint32_t source = source_address(packet);

	memset(frame, 0, ETHERNET_HEADER + stack_bytes + LONGEST_IPV6_ERROR);
	memcpy(stack, offender->stack, stack_bytes);
	for (unsigned at = 0; at < stack_bytes; at += SHIM_BYTES)
		stack[at + SHIM_BYTES - 1] = ERROR_TTL;
	unsigned length =
		ipv4 ? write_ipv4_error(stack + stack_bytes, offender, reason, mtu, source,
	                                worker->next_ip_id++)
		     : write_ipv6_error(stack + stack_bytes, offender, reason, mtu, source);
	mbuf->pkt_len = mbuf->data_len = ETHERNET_HEADER + stack_bytes + length;

	struct packet error = packet_start(worker, packet->in_port, mbuf);
	error.trace = packet->trace;
	error.from_router = true;
	TRACE(packet, "icmp: an error from %s, %s", ipv4_text(source).text,
	      stack_bytes ? "sent on along the LSP" : "routed back");
	if (stack_bytes)
		mpls_input(&error);
	else
		ipv4_input(&error);
}

/* A switchlet's errors may not ride on another's route, nor a tenant's on the operator's LSP. */
static bool has_way_back(const struct packet *packet, uint32_t source)
{
	const struct action *route = ipv4_route(packet->worker, source).action,
			    *owner = packet->owner.action;

	if (route->type == ACTION_NONE || route->type == ACTION_UNREACHABLE)
		return false;
	if (!owner || !owner->switchlet || route->switchlet == owner->switchlet)
		return true;
	return !action_is_policed(route) && !(packet->confined && route->label_count);
}

static bool find_offender(const struct packet *packet, enum drop_reason reason,
                          struct offender *offender)
{
	const uint8_t *frame = packet_frame(packet);

	offender->stack = frame + ETHERNET_HEADER;
	offender->stack_bytes = packet->depth * SHIM_BYTES;
	offender->ip = offender->stack + offender->stack_bytes;
	offender->length = packet->data + packet->length - offender->ip;
	if (packet->from_router || packet->vid || (frame[0] & 1) || !source_address(packet) ||
	    ip_check(offender->ip, &offender->length) != DROP_NONE)
		return false;
	bool ipv4 = ip_version(offender->ip) == 4;
	offender->routable = ipv4 && has_way_back(packet, load_be32(offender->ip + IPV4_SOURCE_AT));
	return (offender->routable || packet->depth) &&
	       (ipv4 ? ipv4_deserves_error(offender) : ipv6_deserves_error(offender, reason));
}

void icmp_reject(struct packet *packet, enum drop_reason reason, unsigned mtu)
{
	struct worker *worker = packet->worker;
	struct offender offender;

	packet_count_drop(packet, reason);
	if (find_offender(packet, reason, &offender)) {
		bool allowed =
			pacer_allows(&packet_pacers(packet)->icmp, worker->now, ERRORS_PER_SECOND);
		struct rte_mbuf *mbuf = allowed ? rte_pktmbuf_alloc(packet->mbuf->pool) : NULL;
		if (mbuf)
			send_error(packet, &offender, reason, mtu, mbuf);
		else
			counter_add(&worker->drops[allowed ? DROP_NO_BUFFER : DROP_ICMP_RATE], 1);
	}
	rte_pktmbuf_free(packet->mbuf);
}
