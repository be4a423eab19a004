/*
 * The entries that workers look up. Each worker has its own copy of a table, so that an entry and
 * its counters share a cache line and a packet costs one miss however large the table is.
 */
#pragma once

#include "dp/dataplane.h"
#include "dp/shared.h"

struct slot {
	_Atomic uint64_t entry; /* the control thread writes it; the worker writes the rest */
	counter packets, bytes;
	uint32_t turn; /* for qos_share_admit */
	_Atomic uint32_t dropped;
};

_Static_assert(sizeof(struct slot) == 32, "two slots to a cache line");

enum { SLOT_TABLE_SIZE = DATAPLANE_MAX_ENTRIES + 1 };

/* A second half, never touched in practice, takes the carry of each `dropped`. */
struct slot_table {
	struct slot *of_worker[DATAPLANE_MAX_WORKERS];
	uint64_t writes;
};

/* An action's index, and the one value that is rarely shared: the bottom label, or a tunnel. */
static inline uint64_t entry_make(uint32_t action, uint32_t label)
{
	return (uint64_t)action << 32 | label;
}

static inline uint32_t entry_action_index(uint64_t entry)
{
	return entry >> 32;
}

static inline uint32_t entry_label(uint64_t entry)
{
	return (uint32_t)entry;
}

static inline void slot_count(struct slot *slot, uint32_t bytes)
{
	counter_add(&slot->packets, 1);
	counter_add(&slot->bytes, bytes);
}

static inline void slot_count_drop(struct slot *slot)
{
	uint32_t dropped = relaxed(slot->dropped) + 1;

	publish(slot->dropped, dropped);
	if (!dropped)
		slot[SLOT_TABLE_SIZE].dropped++;
}

/* Does nothing to a table that exists. */
void slot_table_create(struct dataplane *dataplane, struct slot_table *table);

uint64_t slot_table_read(const struct slot_table *table, uint32_t index);
void slot_table_write(struct dataplane *dataplane, struct slot_table *table, uint32_t index,
                      uint64_t entry);
struct entry_counters slot_table_counters(const struct dataplane *dataplane,
                                          const struct slot_table *table, uint32_t index);

/* For the slot's worker, or for anyone when no worker can reach it. */
void slot_clear_counters(struct slot *slot);
