#include "dp/table/exact.h"

#include <rte_hash_crc.h>

#include "dp/core.h"
#include "dp/memory.h"

enum { FIRST_CAPACITY = 2048, GROWTH = 8 };

static struct rte_hash *create(struct dataplane *dataplane, uint32_t key_length, uint32_t capacity)
{
	struct short_text name = unique_name("exact");
	struct rte_hash *hash = rte_hash_create(&(struct rte_hash_parameters){
		.name = name.text,
		.entries = capacity,
		.key_len = key_length,
		.hash_func = rte_hash_crc,
		.socket_id = SOCKET_ID_ANY,
		.extra_flag =
			RTE_HASH_EXTRA_FLAGS_RW_CONCURRENCY_LF | RTE_HASH_EXTRA_FLAGS_EXT_TABLE,
	});

	if (hash &&
	    rte_hash_rcu_qsbr_add(hash, &(struct rte_hash_rcu_config){.v = dataplane->readers})) {
		rte_hash_free(hash);
		return NULL;
	}
	return hash;
}

static bool grow(struct dataplane *dataplane, struct exact_table *table)
{
	uint32_t capacity = table->capacity ? table->capacity * GROWTH : FIRST_CAPACITY;
	struct rte_hash *old = table->hash,
			*larger = create(dataplane, table->key_length, capacity);
	const void *key;
	void *value;

	if (!larger)
		return false;
	for (uint32_t at = 0; old && rte_hash_iterate(old, &key, &value, &at) >= 0;)
		rte_hash_add_key_data(larger, key, value);
	publish(table->hash, larger);
	table->capacity = capacity;
	reclaim_all(dataplane);
	rte_hash_free(old);
	return true;
}

bool exact_table_set(struct dataplane *dataplane, struct exact_table *table, const void *key,
                     uint64_t value, struct error *error)
{
	bool added = !exact_table_find(table, key);

	if (added && table->count == table->capacity && !grow(dataplane, table))
		return fail(error, OUT_OF_DATAPLANE_MEMORY);
	if (rte_hash_add_key_data(table->hash, key, (void *)(uintptr_t)value) < 0) {
		reclaim_all(dataplane); /* deleted keys hold their places until workers move on */
		if (rte_hash_add_key_data(table->hash, key, (void *)(uintptr_t)value) < 0)
			return fail(error, "a lookup table is full");
	}
	table->count += added;
	return true;
}

void exact_table_delete(struct exact_table *table, const void *key)
{
	if (table->hash && rte_hash_del_key(table->hash, key) >= 0)
		table->count--;
}
