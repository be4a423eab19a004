/* Sets of equal-cost next hops. Equal sets are stored once, and never change. */
#pragma once

#include "dp/dataplane.h"
#include "dp/reclaim.h"

struct path_set {
	uint16_t count, next_hops[DATAPLANE_MAX_PATHS];
};

struct path_table {
	struct path_set *sets;
	struct index_pool indexes;
	struct path_set_use *uses;
};

void path_table_create(struct path_table *table);

/* 0 if there are too many. */
uint32_t path_set_acquire(struct dataplane *dataplane, const struct path *paths, unsigned count);
void path_set_release(struct dataplane *dataplane, uint32_t index);
