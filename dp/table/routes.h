/* IPv4 prefixes to slots, in an rte_fib that starts small and grows by being replaced. */
#pragma once

#include <rte_fib.h>

#include "dp/reclaim.h"
#include "dp/table/slots.h"

struct route_table {
	struct rte_fib *_Atomic fib;
	struct slot_table slots; /* slot 0 stays empty, and is where a miss lands */
	struct index_pool indexes;
	struct prefix *prefixes; /* by slot, to fill a larger FIB from */
	unsigned size;           /* which of the sizes it has */
	bool subnet_freed;
};

enum { ROUTE_LOOKUP_BURST = 256 };

static inline void route_table_lookup(const struct route_table *table, uint32_t *addresses,
                                      uint64_t *slots, unsigned count)
{
	struct rte_fib *fib = acquired(table->fib);

	rte_fib_lookup_bulk(fib, addresses, slots, (int)count);
	/* rte_fib zeroes a /24's subtable just after unlinking it, so a miss may be stale. */
	for (unsigned i = 0; i < count; i++)
		if (!slots[i])
			rte_fib_lookup_bulk(fib, &addresses[i], &slots[i], 1);
}

bool route_table_create(struct dataplane *dataplane, struct error *error);

/* The slot of exactly this prefix, or 0. */
uint32_t route_table_find(const struct route_table *table, struct prefix prefix);
bool route_table_link(struct dataplane *dataplane, struct prefix prefix, uint32_t slot,
                      struct error *error);
void route_table_unlink(struct route_table *table, struct prefix prefix, uint32_t slot);
