/* Switchlets and table entries that match the load source's frames. */
#pragma once

#include "bench/rig/router.h"

#define ENTRIES_MEGABIT 1000000ll

/* A bandwidth that makes the policer work on every frame and refuse none. */
#define ENTRIES_AMPLE_BANDWIDTH (1000000 * ENTRIES_MEGABIT)

/* `count` entries from number `first`. */
struct entries {
	enum frame_operation operation;
	uint32_t first, count;
	const char *switchlet; /* NULL leaves the key out */
	uint64_t guarantee;    /* of each, in bits a second; 0 for best effort */
};

/* The parameters of `add.switchlet` for the switchlet that owns these entries' labels. */
json_t *entries_switchlet(struct entries entries, uint64_t bandwidth);

/* The parameters that add the entries, and those that delete them if they are labels. */
json_t *entries_to_add(struct entries entries);
json_t *entries_to_delete(struct entries entries);

bool entries_add(struct router *router, struct entries entries, struct error *error);

/* Adds their switchlet, with `bandwidth`, and then the entries. */
bool entries_add_tenant(struct router *router, struct entries entries, uint64_t bandwidth,
                        struct error *error);
