#include "ctrl/ospf/table.h"

#include "base/memory.h"

static int order(uint64_t a, uint64_t b)
{
	return (a > b) - (a < b);
}

static int compare_prefixes(const void *first, const void *second)
{
	const struct ospf_route *a = first, *b = second;

	return order(a->prefix.address, b->prefix.address)
	               ?: order(a->prefix.length, b->prefix.length);
}

static int compare_paths(const struct ospf_route *a, const struct ospf_route *b)
{
	if (a->type != b->type)
		return order(a->type, b->type);
	if (a->type_2_cost != b->type_2_cost)
		return order(a->type_2_cost, b->type_2_cost);
	return order(a->less_preferred, b->less_preferred) ?: order(a->cost, b->cost);
}

static int compare_routes(const void *first, const void *second)
{
	const struct ospf_route *a = first, *b = second;

	return compare_prefixes(a, b) ?: compare_paths(a, b) ?: order(b->network_id, a->network_id);
}

void ospf_table_offer(struct ospf_table *table, const struct ospf_route *route)
{
	table->routes = memory_grow(table->routes, &table->capacity, table->count, sizeof *route);
	table->routes[table->count++] = *route;
}

void ospf_table_settle(struct ospf_table *table)
{
	size_t kept = 0;

	if (!table->count)
		return;
	qsort(table->routes, table->count, sizeof *table->routes, compare_routes);
	for (size_t i = 1; i < table->count; i++) {
		struct ospf_route *best = &table->routes[kept], *route = &table->routes[i];
		if (compare_prefixes(best, route))
			table->routes[++kept] = *route;
		else if (!compare_paths(best, route) && !route->network_id) /* 16.1 (4) */
			next_hops_merge(&best->next_hops, &route->next_hops);
	}
	table->count = kept + 1;
}

const struct ospf_route *ospf_table_match(const struct ospf_table *table, uint32_t address)
{
	const struct ospf_route *found = NULL;

	for (int length = 32; table->count && !found && length >= 0; length--)
		found = bsearch(
			&(struct ospf_route){prefix_network((struct prefix){address, length})},
			table->routes, table->count, sizeof *found, compare_prefixes);
	return found;
}
