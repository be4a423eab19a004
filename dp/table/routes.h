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
	/*
	 * The slots of the prefixes that end at 255.255.255.255, by length. They stay out of the
	 * FIB: when such prefixes nest, rte_fib's arithmetic wraps and overwrites the table from 0.
	 */
	_Atomic uint32_t topmost[33];
};

enum { ROUTE_LOOKUP_BURST = 256 };

/* For a miss in the FIB: any other prefix that holds the address would be longer than these. */
static inline uint32_t route_table_topmost(const struct route_table *table, uint32_t address)
{
	uint32_t slot = 0;

	for (int length = ~address ? __builtin_clz(~address) : 32; length >= 0 && !slot; length--)
		slot = acquired(table->topmost[length]);
	return slot;
}

static inline void route_table_lookup(const struct route_table *table, uint32_t *addresses,
                                      uint64_t *slots, unsigned count)
{
	struct rte_fib *fib = acquired(table->fib);

	rte_fib_lookup_bulk(fib, addresses, slots, (int)count);
	/* rte_fib zeroes a /24's subtable just after unlinking it, so a miss may be stale. */
	for (unsigned i = 0; i < count; i++) {
		if (slots[i])
			continue;
		rte_fib_lookup_bulk(fib, &addresses[i], &slots[i], 1);
		slots[i] = slots[i] ?: route_table_topmost(table, addresses[i]);
	}
}

bool route_table_create(struct dataplane *dataplane, struct error *error);

/* The slot of exactly this prefix, or 0. */
uint32_t route_table_find(const struct route_table *table, struct prefix prefix);
bool route_table_link(struct dataplane *dataplane, struct prefix prefix, uint32_t slot,
                      struct error *error);
void route_table_unlink(struct route_table *table, struct prefix prefix, uint32_t slot);
