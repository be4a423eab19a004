/* Packets too big for their next link: RFC 3032 sections 3.4 and 3.5, RFC 1812 section 5.2.6. */
#include <rte_ip_frag.h>

#include "dp/stage/forward.h"
#include "dp/stage/icmp.h"

enum { MAX_FRAGMENTS = 40, OPTION_END = 0, OPTION_NOTHING = 1 };

/* The fragmenter walks the options, and trusts their lengths. */
static bool options_are_sound(const uint8_t *ip)
{
	unsigned end = ipv4_header_length(ip);

	for (unsigned at = IPV4_HEADER; at < end && ip[at] != OPTION_END;) {
		if (ip[at] == OPTION_NOTHING)
			at++;
		else if (at + 1 < end && ip[at + 1] >= 2 && at + ip[at + 1] <= end)
			at += ip[at + 1];
		else
			return false;
	}
	return true;
}

static void send_fragment(const struct packet *whole, struct rte_mbuf *mbuf, struct hit hit,
                          struct destination destination)
{
	unsigned stack_bytes = whole->labels_left * SHIM_BYTES;
	struct packet fragment = *whole;

	ipv4_set_checksum(rte_pktmbuf_mtod(mbuf, uint8_t *));
	fragment.mbuf = mbuf;
	fragment.data = (uint8_t *)rte_pktmbuf_prepend(mbuf, stack_bytes);
	fragment.length = mbuf->data_len;
	if (!fragment.data) {
		packet_drop(&fragment, DROP_NO_BUFFER);
		return;
	}
	memcpy(fragment.data, whole->data, stack_bytes);
	forward_to_neighbor(&fragment, hit, destination);
}

void forward_too_big(struct packet *packet, struct hit hit, struct destination destination,
                     uint32_t room)
{
	unsigned stack_bytes = packet->labels_left * SHIM_BYTES, mtu = room - stack_bytes;
	uint8_t *ip = packet->data + stack_bytes;
	uint32_t length = packet->length - stack_bytes;
	struct rte_mbuf *whole = packet->mbuf, *fragments[MAX_FRAGMENTS];

	TRACE(packet, "mtu: %u bytes exceed %u", length, mtu);
	if (ip_check(ip, &length) != DROP_NONE) {
		packet_drop(packet, DROP_TOO_BIG);
		return;
	}
	if (ip_version(ip) == 6 || (load_be16(ip + IPV4_FRAGMENT_AT) & RTE_IPV4_HDR_DF_FLAG)) {
		icmp_reject(packet, DROP_TOO_BIG, mtu);
		return;
	}
	if (!options_are_sound(ip)) {
		packet_drop(packet, DROP_BAD_IP_HEADER);
		return;
	}
	whole->data_off = ip - (uint8_t *)whole->buf_addr;
	whole->pkt_len = whole->data_len = length;
	int count = rte_ipv4_fragment_copy_nonseg_packet(whole, fragments, MAX_FRAGMENTS, mtu,
	                                                 whole->pool);
	if (count < 0) {
		packet_drop(packet, DROP_NO_BUFFER);
		return;
	}
	TRACE(packet, "fragment: into %d", count);
	for (int i = 0; i < count; i++)
		send_fragment(packet, fragments[i], hit, destination);
	rte_pktmbuf_free(whole);
}
