#include "dp/table/routes.h"

#include <rte_rib.h>

#include "dp/core.h"
#include "dp/memory.h"

/* The first level has 2^24 cells, all written at once, so their width is the FIB's cost. */
static const struct fib_size {
	uint32_t routes, subnets;
	enum rte_fib_dir24_8_nh_sz width;
} sizes[] = {
	{62, 64, RTE_FIB_DIR24_8_1B},
	{4094, 4096, RTE_FIB_DIR24_8_2B},
	{65534, 65536, RTE_FIB_DIR24_8_4B},
	{DATAPLANE_MAX_ENTRIES, 65536, RTE_FIB_DIR24_8_4B},
};

enum { NOT_IN_USE = 33 };

static bool is_topmost(struct prefix prefix)
{
	return prefix_last(prefix) == UINT32_MAX;
}

static struct rte_fib *create(const struct fib_size *size)
{
	return rte_fib_create(unique_name("fib").text, SOCKET_ID_ANY,
	                      &(struct rte_fib_conf){
				      .type = RTE_FIB_DIR24_8,
				      .max_routes = (int)size->routes + 1,
				      .dir24_8 = {.nh_sz = size->width, .num_tbl8 = size->subnets},
			      });
}

bool route_table_create(struct dataplane *dataplane, struct error *error)
{
	struct route_table *table = &dataplane->routes;

	slot_table_create(dataplane, &table->slots);
	table->indexes.limit = DATAPLANE_MAX_ENTRIES;
	table->prefixes = sparse_map(SLOT_TABLE_SIZE * sizeof *table->prefixes);
	table->fib = create(&sizes[0]);
	return table->fib || fail(error, OUT_OF_DATAPLANE_MEMORY);
}

static bool grow(struct dataplane *dataplane, struct route_table *table)
{
	struct rte_fib *old = table->fib, *larger = create(&sizes[table->size + 1]);

	if (!larger)
		return false;
	for (uint32_t slot = 1; slot <= sizes[table->size].routes; slot++) {
		struct prefix prefix = table->prefixes[slot];
		if (prefix.length != NOT_IN_USE && !is_topmost(prefix))
			rte_fib_add(larger, prefix.address, prefix.length, slot);
	}
	table->size++;
	publish(table->fib, larger);
	reclaim_all(dataplane);
	rte_fib_free(old);
	return true;
}

uint32_t route_table_find(const struct route_table *table, struct prefix prefix)
{
	if (is_topmost(prefix))
		return table->topmost[prefix.length];

	struct rte_rib_node *node =
		rte_rib_lookup_exact(rte_fib_get_rib(table->fib), prefix.address, prefix.length);
	uint64_t slot = 0;

	if (node)
		rte_rib_get_nh(node, &slot);
	return slot;
}

bool route_table_link(struct dataplane *dataplane, struct prefix prefix, uint32_t slot,
                      struct error *error)
{
	struct route_table *table = &dataplane->routes;

	table->prefixes[slot].length = NOT_IN_USE;
	while (slot > sizes[table->size].routes)
		if (!grow(dataplane, table))
			return fail(error, OUT_OF_DATAPLANE_MEMORY);
	/* rte_fib reuses a subtable at once, though a worker may be half-way into it. */
	if (prefix.length > 24 && table->subnet_freed) {
		reclaim_all(dataplane);
		table->subnet_freed = false;
	}
	if (is_topmost(prefix))
		publish(table->topmost[prefix.length], slot);
	else if (rte_fib_add(table->fib, prefix.address, prefix.length, slot) < 0)
		return fail(error,
		            "prefixes longer than /24 already lie in %u different /24s, "
		            "which is the limit",
		            sizes[table->size].subnets);
	table->prefixes[slot] = prefix;
	return true;
}

void route_table_unlink(struct route_table *table, struct prefix prefix, uint32_t slot)
{
	if (is_topmost(prefix))
		publish(table->topmost[prefix.length], 0);
	else
		rte_fib_delete(table->fib, prefix.address, prefix.length);
	table->prefixes[slot].length = NOT_IN_USE;
	table->subnet_freed |= prefix.length > 24;
}
