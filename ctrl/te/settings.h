/* The group `te`, and the attributes that an operator gives to TE links. */
#pragma once

#include "ctrl/model/store.h"

struct te_settings {
	uint32_t flood_threshold; /* percent of the reservable bandwidth */
	uint64_t hold_down, flood_delay;
	uint64_t default_bandwidth;
};

struct te_link_settings {
	struct name name;
	uint32_t metric;           /* or UNSET */
	struct list colors, srlgs; /* of uint32_t */
	uint32_t protection;
	uint32_t switching;         /* from 0 for PSC-1 */
	uint64_t max_lsp_bandwidth; /* or 0 */
	uint32_t remote_identifier;
};

extern const struct kind te_kind, te_link_kind;

enum { TE_COLOR_COUNT = 32 };

/* The named link's settings, or the defaults. They live in the draft. */
const struct te_link_settings *te_link_settings(const struct store *store, const char *name,
                                                struct draft *draft);

/* RFC 3630 section 2.5.9: colour 0 is the least significant bit. */
uint32_t te_color_mask(struct list colors);
