/* MPLS labels and label stack entries (RFC 3032 section 2.1), in host order. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum {
	LABEL_IPV4_EXPLICIT_NULL = 0,
	LABEL_ROUTER_ALERT = 1,
	LABEL_IPV6_EXPLICIT_NULL = 2,
	LABEL_IMPLICIT_NULL = 3,
	LABEL_ENTROPY_INDICATOR = 7, /* RFC 6790 */
	LABEL_FIRST_UNRESERVED = 16,
	LABEL_MAX = (1 << 20) - 1,
};

enum { SHIM_BYTES = 4, SHIM_TTL_MASK = 0xff, SHIM_BOTTOM = 0x100, SHIM_CLASS_MASK = 0xe00 };

/* Both ends belong to it. */
struct range {
	uint32_t first, last;
};

static inline bool range_contains(struct range range, uint32_t value)
{
	return value >= range.first && value <= range.last;
}

static inline uint32_t shim_make(uint32_t label, uint32_t traffic_class, bool bottom, uint32_t ttl)
{
	return label << 12 | traffic_class << 9 | (bottom ? SHIM_BOTTOM : 0) | ttl;
}

static inline uint32_t shim_label(uint32_t shim)
{
	return shim >> 12;
}

static inline uint32_t shim_class(uint32_t shim)
{
	return (shim & SHIM_CLASS_MASK) >> 9;
}

static inline uint32_t shim_ttl(uint32_t shim)
{
	return shim & SHIM_TTL_MASK;
}
