#include "dp/stage/balance.h"

#include <rte_hash_crc.h>

static bool has_ports(uint8_t protocol)
{
	return protocol == IPPROTO_TCP || protocol == IPPROTO_UDP || protocol == IPPROTO_SCTP;
}

/* Anything that is not sound IP adds nothing. Fragments must stay together, so none adds ports. */
static uint32_t hash_payload(const uint8_t *ip, uint32_t length, uint32_t hash)
{
	if (ip_check(ip, &length) != DROP_NONE)
		return hash;

	bool ipv4 = ip_version(ip) == 4;
	unsigned header = ipv4 ? ipv4_header_length(ip) : IPV6_HEADER;
	uint8_t protocol = ip[ipv4 ? IPV4_PROTOCOL_AT : IPV6_NEXT_HEADER_AT];
	bool fragment = ipv4 && load_be16(ip + IPV4_FRAGMENT_AT) &
	                                (RTE_IPV4_HDR_MF_FLAG | RTE_IPV4_HDR_OFFSET_MASK);

	for (unsigned at = ipv4 ? IPV4_SOURCE_AT : IPV6_SOURCE_AT;
	     at < (ipv4 ? IPV4_HEADER : IPV6_HEADER); at += 4)
		hash = rte_hash_crc_4byte(load_be32(ip + at), hash);
	if (has_ports(protocol) && !fragment && length >= header + 4)
		hash = rte_hash_crc_4byte(load_be32(ip + header), hash);
	return rte_hash_crc_1byte(protocol, hash);
}

static uint32_t hash_packet(const struct packet *packet)
{
	const uint8_t *stack = packet_frame(packet) + ETHERNET_HEADER,
		      *payload = stack + packet->depth * SHIM_BYTES;
	uint32_t hash = 0;

	if (!packet->depth)
		return hash_payload(packet->data, packet->length, hash);
	for (const uint8_t *at = stack; at < payload; at += SHIM_BYTES) {
		uint32_t label = shim_label(load_be32(at));
		if (label == LABEL_ENTROPY_INDICATOR && at + SHIM_BYTES < payload)
			return shim_label(load_be32(at + SHIM_BYTES));
		if (label >= LABEL_FIRST_UNRESERVED)
			hash = rte_hash_crc_4byte(label, hash);
	}
	return hash_payload(payload, packet->data + packet->length - payload, hash);
}

/* A CRC is linear, so without this every router would split the flows in the same way. */
static uint32_t scramble(uint32_t hash, uint32_t seed)
{
	uint64_t mixed = ((uint64_t)seed << 32 | hash) * 0x9e3779b97f4a7c15ull;

	return ((mixed ^ mixed >> 29) * 0xbf58476d1ce4e5b9ull) >> 32;
}

uint32_t balance_entropy_label(const struct packet *packet)
{
	return LABEL_FIRST_UNRESERVED +
	       scramble(hash_packet(packet), 0) % (LABEL_MAX + 1 - LABEL_FIRST_UNRESERVED);
}

uint32_t balance_choose(const struct packet *packet, const struct path_set *set)
{
	const struct dataplane *dataplane = packet->worker->dataplane;
	unsigned first = (uint64_t)scramble(hash_packet(packet), relaxed(dataplane->router_id)) *
	                         set->count >>
	                 32;

	TRACE(packet, "balance: path %u of %u", first + 1, set->count);
	for (unsigned i = 0; i < set->count; i++) {
		uint32_t next_hop = set->next_hops[(first + i) % set->count];
		if (relaxed(dataplane
		                    ->ports[adjacency_port(relaxed(
					    dataplane->neighbors.next_hops[next_hop].adjacency))]
		                    .up))
			return next_hop;
	}
	return set->next_hops[first];
}
