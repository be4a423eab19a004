#include "dp/table/tunnels.h"

#include "base/hash.h"
#include "base/memory.h"
#include "dp/core.h"

struct tunnel_use {
	UT_hash_handle hh; /* keyed by its name */
	uint32_t slot, references;
};

void tunnel_table_create(struct dataplane *dataplane)
{
	struct tunnel_table *table = &dataplane->tunnels;

	slot_table_create(dataplane, &table->slots);
	table->names = sparse_map(SLOT_TABLE_SIZE * sizeof *table->names);
	table->indexes.limit = DATAPLANE_MAX_ENTRIES;
}

static struct tunnel_use *find_use(const struct tunnel_table *table, const char *name)
{
	struct tunnel_use *use;

	HASH_FIND_STR(table->uses, name, use);
	return use;
}

uint32_t tunnel_table_find(const struct tunnel_table *table, const char *name)
{
	const struct tunnel_use *use = find_use(table, name);

	return use ? use->slot : 0;
}

uint32_t tunnel_acquire(struct dataplane *dataplane, const char *name)
{
	struct tunnel_table *table = &dataplane->tunnels;
	struct tunnel_use *use = find_use(table, name);

	if (!use) {
		uint32_t slot = index_take(dataplane, &table->indexes);
		if (!slot)
			return 0;
		use = memory_zeroed(sizeof *use);
		use->slot = slot;
		snprintf(table->names[slot], sizeof *table->names, "%s", name);
		HASH_ADD_KEYPTR(hh, table->uses, table->names[slot], strlen(name), use);
		HASH_KEEP_SPARSE(table->uses);
		for (unsigned i = 0; i < dataplane->worker_count; i++)
			slot_clear_counters(&table->slots.of_worker[i][slot]);
	}
	use->references++;
	return use->slot;
}

void tunnel_release(struct dataplane *dataplane, uint32_t slot)
{
	struct tunnel_table *table = &dataplane->tunnels;
	struct tunnel_use *use = find_use(table, table->names[slot]);

	if (!use || --use->references)
		return;
	HASH_DELETE(hh, table->uses, use);
	free(use);
	index_retire(dataplane, &table->indexes, slot);
}
