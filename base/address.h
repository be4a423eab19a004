/* IPv4 and MAC addresses. An IPv4 address is a uint32_t in host order everywhere. */
#pragma once

#include <stdint.h>

#include "base/error.h"
#include "base/text.h"

/* A subnet, or an address on one: the host bits are kept. */
struct prefix {
	uint32_t address;
	uint32_t length;
};

struct mac {
	uint8_t bytes[6];
};

bool ipv4_parse(const char *text, uint32_t *address, struct error *error);
bool prefix_parse(const char *text, struct prefix *prefix, struct error *error);
bool mac_parse(const char *text, struct mac *mac, struct error *error);

struct short_text ipv4_text(uint32_t address);
struct short_text prefix_text(struct prefix prefix);
struct short_text mac_text(struct mac mac);

static inline uint32_t prefix_mask(uint32_t length)
{
	return length ? UINT32_MAX << (32 - length) : 0;
}

static inline struct prefix prefix_network(struct prefix prefix)
{
	return (struct prefix){prefix.address & prefix_mask(prefix.length), prefix.length};
}

static inline uint32_t prefix_last(struct prefix prefix)
{
	return prefix.address | ~prefix_mask(prefix.length);
}

static inline bool prefix_contains(struct prefix prefix, uint32_t address)
{
	return ((prefix.address ^ address) & prefix_mask(prefix.length)) == 0;
}

/* False for a subnet's first and last address, except on a /31 (RFC 3021) or /32. */
static inline bool prefix_has_host(struct prefix prefix, uint32_t address)
{
	return prefix_contains(prefix, address) &&
	       (prefix.length > 30 ||
	        (address != prefix_network(prefix).address && address != prefix_last(prefix)));
}

/* False for 0/8, 127/8, multicast and class E (RFC 1812 section 5.3.7). */
static inline bool ipv4_is_unicast(uint32_t address)
{
	uint32_t first = address >> 24;

	return first != 0 && first != 127 && first < 224;
}

static inline bool mac_is_group(struct mac mac)
{
	return mac.bytes[0] & 1;
}

static inline bool mac_is_zero(struct mac mac)
{
	return !(mac.bytes[0] | mac.bytes[1] | mac.bytes[2] | mac.bytes[3] | mac.bytes[4] |
	         mac.bytes[5]);
}
