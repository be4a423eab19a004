#include "dp/table/paths.h"

#include <uthash.h>

#include "base/memory.h"
#include "dp/core.h"

struct path_set_use {
	UT_hash_handle hh; /* keyed by the set's bytes */
	uint32_t index, references;
};

void path_table_create(struct path_table *table)
{
	table->sets = sparse_map((DATAPLANE_MAX_NEXT_HOPS + 1) * sizeof *table->sets);
	table->indexes.limit = DATAPLANE_MAX_NEXT_HOPS;
}

static struct path_set_use *find_use(const struct path_table *table, const struct path_set *set)
{
	struct path_set_use *use;

	HASH_FIND(hh, table->uses, set, sizeof *set, use);
	return use;
}

static void release_next_hops(struct dataplane *dataplane, const struct path_set *set)
{
	for (unsigned i = 0; i < set->count; i++)
		next_hop_release(dataplane, set->next_hops[i]);
}

uint32_t path_set_acquire(struct dataplane *dataplane, const struct path *paths, unsigned count)
{
	struct path_table *table = &dataplane->paths;
	struct path_set set = {0};

	while (set.count < count &&
	       (set.next_hops[set.count] =
	                next_hop_acquire(dataplane, paths[set.count].port, paths[set.count].via)))
		set.count++;

	struct path_set_use *use = set.count == count ? find_use(table, &set) : NULL;
	uint32_t index = use || set.count < count ? 0 : index_take(dataplane, &table->indexes);
	if (index) {
		use = memory_zeroed(sizeof *use);
		use->index = index;
		table->sets[index] = set;
		HASH_ADD_KEYPTR(hh, table->uses, &table->sets[index], sizeof set, use);
	} else { /* a set that exists holds its next hops already */
		release_next_hops(dataplane, &set);
	}
	if (!use)
		return 0;
	use->references++;
	return use->index;
}

void path_set_release(struct dataplane *dataplane, uint32_t index)
{
	struct path_table *table = &dataplane->paths;
	struct path_set_use *use = find_use(table, &table->sets[index]);

	if (!use || --use->references)
		return;
	release_next_hops(dataplane, &table->sets[index]);
	HASH_DELETE(hh, table->uses, use);
	free(use);
	index_retire(dataplane, &table->indexes, index);
}
