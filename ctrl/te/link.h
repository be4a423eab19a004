/* One direction of a TE link, as RFC 3630 and RFC 4203 describe it. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum { TE_PRIORITIES = 8, TE_LOWEST_PRIORITY = 7, TE_MAX_ADDRESSES = 4, TE_DEFAULT_METRIC = 10 };

/* The sub-TLVs of the Link TLV: RFC 3630 section 2.4.2 and RFC 4203 section 1. */
enum te_attribute {
	TE_LINK_TYPE = 1,
	TE_LINK_ID = 2,
	TE_LOCAL_ADDRESSES = 3,
	TE_REMOTE_ADDRESSES = 4,
	TE_METRIC = 5,
	TE_MAX_BANDWIDTH = 6,
	TE_RESERVABLE = 7,
	TE_UNRESERVED = 8,
	TE_COLORS = 9,
	TE_IDENTIFIERS = 11,
	TE_PROTECTION = 14,
	TE_DESCRIPTOR = 15,
	TE_SRLGS = 16,
};

#define TE_HAS(attribute) (1u << (attribute))

enum te_link_type { TE_POINT_TO_POINT = 1, TE_MULTI_ACCESS = 2 };

/* RFC 4203 section 1.2: the positions of the bits, from the least protection to the most. */
enum te_protection {
	TE_EXTRA_TRAFFIC,
	TE_UNPROTECTED,
	TE_SHARED,
	TE_DEDICATED_ONE_FOR_ONE,
	TE_DEDICATED_ONE_PLUS_ONE,
	TE_ENHANCED,
	TE_PROTECTION_COUNT
};

extern const char *const te_protection_names[]; /* ends with NULL */

/* RFC 4203 section 1.4. */
enum te_switching {
	TE_PSC_1 = 1,
	TE_PSC_4 = 4,
	TE_L2SC = 51,
	TE_TDM = 100,
	TE_LSC = 150,
	TE_FSC = 200,
};

enum { TE_ENCODING_PACKET = 1 }; /* RFC 3471 section 3.1.1 */

/*
 * Bytes a second, as on the wire. Rates are compared in this form: 100G has no exact one, and a
 * request for it must still fit a link that offers it.
 */
typedef float te_bandwidth;

te_bandwidth te_bandwidth_of(uint64_t rate);

/* The roundest rate, in bits a second, that has this form. The bandwidth must be normalized. */
uint64_t te_rate_of(te_bandwidth bandwidth);

/* An Interface Switching Capability Descriptor. */
struct te_descriptor {
	uint8_t switching, encoding;
	uint16_t mtu;       /* PSC only */
	uint8_t indication; /* TDM only */
	te_bandwidth max_lsp[TE_PRIORITIES];
	te_bandwidth min_lsp; /* PSC and TDM */
};

/* What says where a link leads. Whatever it lacks is 0. */
struct te_ends {
	uint32_t type;
	uint32_t link_id; /* the neighbour's router ID, or the designated router's address */
	uint32_t local_addresses[TE_MAX_ADDRESSES], remote_addresses[TE_MAX_ADDRESSES];
	uint32_t local_identifier, remote_identifier;
};

struct te_link {
	struct te_ends ends;
	uint32_t attributes; /* TE_HAS for each that is advertised */
	uint32_t metric;
	uint32_t colors;
	uint32_t protection; /* a bit for each enum te_protection */
	te_bandwidth max_bandwidth, reservable, unreserved[TE_PRIORITIES];
	uint32_t srlg_count, descriptor_count;
	uint32_t *srlgs;
	struct te_descriptor *descriptors;
};

static inline bool te_switching_is_packet(unsigned switching)
{
	return switching >= TE_PSC_1 && switching <= TE_PSC_4;
}

static inline bool te_addresses_include(const uint32_t addresses[TE_MAX_ADDRESSES], uint32_t wanted)
{
	for (unsigned i = 0; i < TE_MAX_ADDRESSES && addresses[i]; i++)
		if (addresses[i] == wanted)
			return true;
	return false;
}

/* Fills in what its router left out, and brings each bandwidth into range. */
void te_link_normalize(struct te_link *link);

/* `copy`, which is zeroed or an earlier copy, gets lists of its own until te_link_release. */
void te_link_copy(struct te_link *copy, const struct te_link *link);
void te_link_release(struct te_link *copy);

/* Equal but for the bandwidths that move with reservations. */
bool te_links_alike(const struct te_link *a, const struct te_link *b);

bool te_link_has_srlg(const struct te_link *link, uint32_t srlg);
