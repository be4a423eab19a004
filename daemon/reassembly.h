/* Putting IPv4 fragments together (RFC 791 section 3.2), for what does not pass through Linux. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { REASSEMBLIES_AT_ONCE = 16 };

struct fragment {
	uint32_t source, destination;
	uint16_t id;
	size_t offset, length;
	bool more;
	const uint8_t *bytes;
};

/* Zeroed, it is empty. When it is full, the oldest datagram is given up. */
struct reassembly {
	struct partial *partials[REASSEMBLIES_AT_ONCE];
};

/* The whole payload, for the caller to free, once this fragment completes it; until then NULL. */
uint8_t *reassembly_add(struct reassembly *reassembly, const struct fragment *fragment,
                        uint64_t now, size_t *length);
void reassembly_clear(struct reassembly *reassembly);
