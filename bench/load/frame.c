#include "bench/load/frame.h"

#include <arpa/inet.h>
#include <net/ethernet.h>
#include <string.h>

#include "base/label.h"
#include "base/memory.h"

enum { TYPE_AT = 12, TAG_BYTES = 4, IP_BYTES = 20, UDP_BYTES = 8, STAMP_BYTES = 8 };
enum { IP_LENGTH_AT = 2, IP_TTL_AT = 8, IP_CHECKSUM_AT = 10, IP_FROM_AT = 12, IP_TO_AT = 16 };
enum { STAMP_AT = IP_BYTES + UDP_BYTES, FILLER_AT = STAMP_AT + STAMP_BYTES };
enum { IP_VERSION_WORD = 0x4500, SENT_TTL = 64, UDP_PORTS = 49152u << 16 | 9 };

static const uint32_t source_address = 0xc6120001, destination_address = 0xc6130001; /* RFC 2544 */
static const struct mac source_mac = {{2, 0, 0, 0, 0, 0xaa}};

const struct mac frame_first_station = {{2, 1, 0, 0, 0, 0}};
const struct mac frame_in_port = {{2, 0, 0, 0, 0, 1}};
const struct mac frame_out_port = {{2, 0, 0, 0, 0, 2}};
const struct mac frame_next_hop = {{2, 0, 0, 0, 0, 0xbb}};
const char *const frame_operation_names[] = {"swap", "push", "pop", "vlan"};

static void put16(uint8_t *place, uint16_t value)
{
	value = htons(value);
	memcpy(place, &value, sizeof value);
}

static void put32(uint8_t *place, uint32_t value)
{
	value = htonl(value);
	memcpy(place, &value, sizeof value);
}

static uint32_t get16(const uint8_t *place)
{
	return place[0] << 8 | place[1];
}

static uint32_t get32(const uint8_t *place)
{
	return get16(place) << 16 | get16(place + 2);
}

static bool is_plain_ip(enum frame_operation operation, bool routed)
{
	return operation == (routed ? FRAME_POP : FRAME_PUSH);
}

/* A label and a VLAN tag take the same room. */
static uint32_t ip_offset(enum frame_operation operation, bool routed)
{
	return ETHER_HDR_LEN + (is_plain_ip(operation, routed) ? 0 : TAG_BYTES);
}

static uint32_t routed_address(uint32_t entry)
{
	return FRAME_FIRST_PREFIX + (entry << (32 - FRAME_PREFIX_LENGTH)) + 1;
}

/* Sums the fields as values: reading back what was just written would stall the load source. */
static void write_destination(uint8_t *packet, uint32_t length, uint32_t ttl, uint32_t address)
{
	uint32_t sum = IP_VERSION_WORD + length + (ttl << 8 | IPPROTO_UDP) +
	               (source_address >> 16) + (source_address & 0xffff) + (address >> 16) +
	               (address & 0xffff);

	sum = (sum >> 16) + (sum & 0xffff);
	put16(packet + IP_CHECKSUM_AT, ~(sum + (sum >> 16)));
	put32(packet + IP_TO_AT, address);
}

/* The complement shows damage to the stamp where no header repeats the entry, as after a pop. */
static void write_stamp(uint8_t *packet, uint32_t entry)
{
	put32(packet + STAMP_AT, entry);
	put32(packet + STAMP_AT + 4, ~entry);
}

static void write_filler(uint8_t *packet, uint32_t length)
{
	for (uint32_t offset = FILLER_AT; offset < length; offset++)
		packet[offset] = offset;
}

static bool filler_is_intact(const uint8_t *packet, uint32_t length)
{
	static _Thread_local uint8_t model[FRAME_MAX_SIZE];

	if (!model[FILLER_AT])
		write_filler(model, sizeof model);
	return memcmp(packet + FILLER_AT, model + FILLER_AT, length - FILLER_AT) == 0;
}

static void write_link_header(uint8_t *frame, enum frame_operation operation, bool routed,
                              uint32_t entry)
{
	bool readdressed = routed && operation != FRAME_VLAN;
	uint32_t label = (routed ? FRAME_FIRST_OUT_LABEL : FRAME_FIRST_IN_LABEL) + entry;

	memcpy(frame, readdressed ? &frame_next_hop : &frame_in_port, ETHER_ADDR_LEN);
	memcpy(frame + ETHER_ADDR_LEN, readdressed ? &frame_out_port : &source_mac, ETHER_ADDR_LEN);
	if (operation == FRAME_VLAN) {
		memcpy(frame, &frame_first_station, ETHER_ADDR_LEN);
		put32(frame + 2, entry);
		put16(frame + TYPE_AT, ETHERTYPE_VLAN);
		put16(frame + ETHER_HDR_LEN, routed ? FRAME_OUT_VID : FRAME_IN_VID);
		put16(frame + TYPE_AT + TAG_BYTES, ETHERTYPE_IP);
	} else if (is_plain_ip(operation, routed)) {
		put16(frame + TYPE_AT, ETHERTYPE_IP);
	} else {
		put16(frame + TYPE_AT, ETH_P_MPLS_UC);
		put32(frame + ETHER_HDR_LEN, shim_make(label, 0, true, SENT_TTL - routed));
	}
}

/* Writes all that comes before the filler, for an IP packet of `length` bytes. */
static void write_headers(uint8_t *frame, enum frame_operation operation, bool routed,
                          uint32_t entry, uint32_t length)
{
	uint8_t *packet = frame + ip_offset(operation, routed);
	uint32_t ttl = SENT_TTL - (routed && (operation == FRAME_PUSH || operation == FRAME_POP));

	write_link_header(frame, operation, routed, entry);
	memset(packet, 0, STAMP_AT);
	put16(packet, IP_VERSION_WORD);
	put16(packet + IP_LENGTH_AT, length);
	put16(packet + IP_TTL_AT, ttl << 8 | IPPROTO_UDP);
	put32(packet + IP_FROM_AT, source_address);
	write_destination(packet, length, ttl,
	                  operation == FRAME_PUSH ? routed_address(entry) : destination_address);
	put32(packet + IP_BYTES, UDP_PORTS);
	put16(packet + IP_BYTES + 4, length - IP_BYTES);
	write_stamp(packet, entry);
}

uint32_t frame_length(uint32_t size, uint32_t position)
{
	static const uint16_t mix[] = {64, 594, 64, 64, 594, 64, 1518, 64, 594, 64, 594, 64};

	return (size == FRAME_IMIX ? mix[position % ARRAY_SIZE(mix)] : size) - FRAME_FCS_BYTES;
}

void frame_build(uint8_t *frame, enum frame_operation operation, uint32_t length)
{
	uint32_t offset = ip_offset(operation, false);

	write_headers(frame, operation, false, 0, length - offset);
	write_filler(frame + offset, length - offset);
}

void frame_aim(uint8_t *frame, enum frame_operation operation, uint32_t entry)
{
	uint8_t *packet = frame + ip_offset(operation, false);

	if (operation == FRAME_VLAN)
		put32(frame + 2, entry);
	else if (operation == FRAME_PUSH)
		write_destination(packet, get16(packet + IP_LENGTH_AT), SENT_TTL,
		                  routed_address(entry));
	else
		put32(frame + ETHER_HDR_LEN,
		      shim_make(FRAME_FIRST_IN_LABEL + entry, 0, true, SENT_TTL));
	write_stamp(packet, entry);
}

static bool is_chatter(const uint8_t *frame, uint32_t length)
{
	uint32_t type = length >= ETHER_HDR_LEN ? get16(frame + TYPE_AT) : 0;

	return type == ETHERTYPE_ARP || (type == ETHERTYPE_IPV6 && frame[0] & 1);
}

static bool is_right(const uint8_t *frame, uint32_t length, enum frame_operation operation,
                     bool routed, uint32_t *entry)
{
	static const uint8_t padding[ETH_ZLEN];
	uint8_t expected[ETHER_HDR_LEN + TAG_BYTES + FILLER_AT];
	uint32_t offset = ip_offset(operation, routed);
	const uint8_t *packet = frame + offset;

	if (length < ETH_ZLEN || length > FRAME_MAX_SIZE)
		return false;

	uint32_t ip_length = get16(packet + IP_LENGTH_AT), end = offset + ip_length;

	if (ip_length < FILLER_AT || length != (end < ETH_ZLEN ? ETH_ZLEN : end))
		return false;
	*entry = get32(packet + STAMP_AT);
	write_headers(expected, operation, routed, *entry, ip_length);
	return memcmp(frame, expected, offset + FILLER_AT) == 0 &&
	       filler_is_intact(packet, ip_length) &&
	       memcmp(frame + end, padding, length - end) == 0;
}

enum frame_verdict frame_check(const uint8_t *frame, uint32_t length,
                               enum frame_operation operation, bool routed, uint32_t *entry)
{
	if (is_right(frame, length, operation, routed, entry))
		return FRAME_RIGHT;
	return is_chatter(frame, length) ? FRAME_CHATTER : FRAME_WRONG;
}
