/* An rte_hash that workers read without locks, and that grows by being replaced. */
#pragma once

#include <rte_hash.h>

#include "base/error.h"
#include "dp/shared.h"

struct dataplane;

struct exact_table {
	struct rte_hash *_Atomic hash; /* NULL until the first key */
	uint32_t key_length, count, capacity;
};

/* Values are never 0, which stands for none. */
static inline uint64_t exact_table_find(const struct exact_table *table, const void *key)
{
	const struct rte_hash *hash = acquired(table->hash);
	void *value;

	return hash && rte_hash_lookup_data(hash, key, &value) >= 0 ? (uintptr_t)value : 0;
}

bool exact_table_set(struct dataplane *dataplane, struct exact_table *table, const void *key,
                     uint64_t value, struct error *error);
void exact_table_delete(struct exact_table *table, const void *key);
