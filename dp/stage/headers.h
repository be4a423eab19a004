/* The layouts of Ethernet, label stacks and IP, and the checks that make them safe to read. */
#pragma once

#include <netinet/in.h>
#include <rte_ip.h>

#include "base/bytes.h"
#include "dp/port/port.h"
#include "dp/table/neighbors.h"

enum {
	ETHER_TYPE_AT = 12,
	ETHER_TYPE_IPV4 = 0x0800,
	ETHER_TYPE_ARP = 0x0806,
	ETHER_TYPE_CUSTOMER_TAG = 0x8100,
	ETHER_TYPE_IPV6 = 0x86dd,
	ETHER_TYPE_MPLS = 0x8847,
	ETHER_TYPE_SERVICE_TAG = 0x88a8,
	TAG_VID_MASK = 0x0fff,
	MAX_STACK_DEPTH = 32,
};

enum {
	IPV4_HEADER = 20,
	IPV4_TOS_AT = 1,
	IPV4_LENGTH_AT = 2,
	IPV4_ID_AT = 4,
	IPV4_FRAGMENT_AT = 6,
	IPV4_TTL_AT = 8,
	IPV4_PROTOCOL_AT = 9,
	IPV4_CHECKSUM_AT = 10,
	IPV4_SOURCE_AT = 12,
	IPV4_DESTINATION_AT = 16,
};

enum {
	IPV6_HEADER = 40,
	IPV6_LENGTH_AT = 4,
	IPV6_NEXT_HEADER_AT = 6,
	IPV6_HOP_LIMIT_AT = 7,
	IPV6_SOURCE_AT = 8,
	IPV6_DESTINATION_AT = 24,
};

#define DROP_NONE DROP_REASON_COUNT

static inline bool ethertype_is_tag(uint16_t ethertype)
{
	return ethertype == ETHER_TYPE_CUSTOMER_TAG || ethertype == ETHER_TYPE_SERVICE_TAG;
}

/* A MAC as it lies in memory, in the low bytes of a word. Reads eight bytes. */
static inline uint64_t ethernet_destination(const uint8_t *frame)
{
	uint64_t word;

	memcpy(&word, frame, sizeof word);
	return word & ADJACENCY_MAC_MASK;
}

static inline void ethernet_set_addresses(uint8_t *frame, uint64_t destination, uint64_t source)
{
	uint64_t first = (destination & ADJACENCY_MAC_MASK) | source << 48;
	uint32_t rest = source >> 16;

	memcpy(frame, &first, sizeof first);
	memcpy(frame + sizeof first, &rest, sizeof rest);
}

/* The number of labels, or 0 if the stack has no bottom. */
static inline unsigned stack_depth(const uint8_t *stack, uint32_t length)
{
	unsigned most = RTE_MIN(length / SHIM_BYTES, (uint32_t)MAX_STACK_DEPTH);

	for (unsigned i = 0; i < most; i++)
		if (load_be32(stack + i * SHIM_BYTES) & SHIM_BOTTOM)
			return i + 1;
	return 0;
}

static inline unsigned ip_version(const uint8_t *ip)
{
	return ip[0] >> 4;
}

static inline unsigned ipv4_header_length(const uint8_t *ip)
{
	return (ip[0] & 0xf) * 4;
}

static inline bool ipv4_is_first_fragment(const uint8_t *ip)
{
	return !(load_be16(ip + IPV4_FRAGMENT_AT) & RTE_IPV4_HDR_OFFSET_MASK);
}

static inline uint16_t ipv4_header_sum(const uint8_t *ip)
{
	uint64_t sum = 0;
	uint32_t word;

	for (unsigned at = 0; at < ipv4_header_length(ip); at += sizeof word) {
		memcpy(&word, ip + at, sizeof word);
		sum += word;
	}
	return __rte_raw_cksum_reduce((uint32_t)(sum >> 16) + (uint16_t)sum);
}

/* RFC 1812 section 5.2.2. Cuts `*length` to the packet's own. */
static inline enum drop_reason ipv4_check(const uint8_t *ip, uint32_t *length)
{
	if (*length < IPV4_HEADER)
		return DROP_TRUNCATED;
	uint32_t header = ipv4_header_length(ip), total = load_be16(ip + IPV4_LENGTH_AT);
	if (ip_version(ip) != 4 || header < IPV4_HEADER || total < header)
		return DROP_BAD_IP_HEADER;
	if (total > *length)
		return DROP_TRUNCATED;
	*length = total;
	return ipv4_header_sum(ip) == 0xffff ? DROP_NONE : DROP_BAD_IP_HEADER;
}

/* For a label's payload, of at least one byte: IPv4 or IPv6, by its version field. */
static inline enum drop_reason ip_check(const uint8_t *ip, uint32_t *length)
{
	if (ip_version(ip) == 4)
		return ipv4_check(ip, length);
	if (ip_version(ip) != 6)
		return DROP_UNKNOWN_PAYLOAD;
	if (*length < IPV6_HEADER || *length - IPV6_HEADER < load_be16(ip + IPV6_LENGTH_AT))
		return DROP_TRUNCATED;
	*length = IPV6_HEADER + load_be16(ip + IPV6_LENGTH_AT);
	return DROP_NONE;
}

static inline void ipv4_set_checksum(uint8_t *ip)
{
	store_be16(ip + IPV4_CHECKSUM_AT, 0);
	uint16_t checksum = ~ipv4_header_sum(ip);
	memcpy(ip + IPV4_CHECKSUM_AT, &checksum, sizeof checksum);
}

/* Changes one 16-bit word of the header, and the checksum with it. */
static inline void ipv4_set_word(uint8_t *ip, unsigned at, uint16_t value)
{
	uint32_t sum = (uint16_t)~load_be16(ip + IPV4_CHECKSUM_AT) + (uint16_t)~load_be16(ip + at);

	store_be16(ip + at, value);
	store_be16(ip + IPV4_CHECKSUM_AT, ~__rte_raw_cksum_reduce(sum + value));
}

static inline uint16_t ip_ethertype(const uint8_t *ip)
{
	return ip_version(ip) == 4 ? ETHER_TYPE_IPV4 : ETHER_TYPE_IPV6;
}

static inline void ip_set_ttl(uint8_t *ip, uint8_t ttl)
{
	if (ip_version(ip) == 4)
		ipv4_set_word(ip, IPV4_TTL_AT, ttl << 8 | ip[IPV4_PROTOCOL_AT]);
	else
		ip[IPV6_HOP_LIMIT_AT] = ttl;
}
