#include "ctrl/forwarding/rib.h"

#include <stdlib.h>

#include "base/bytes.h"
#include "ctrl/commit.h"
#include "ctrl/forwarding/route.h"

static int compare_prefixes(struct prefix a, struct prefix b)
{
	return a.address != b.address ? (a.address > b.address) - (a.address < b.address)
	                              : (int)(a.length - b.length);
}

static int compare_routes(const void *a, const void *b)
{
	return compare_prefixes(((const struct learned_route *)a)->prefix,
	                        ((const struct learned_route *)b)->prefix);
}

static int compare_paths(const void *first, const void *second)
{
	const struct path *a = first, *b = second;

	return a->via != b->via ? (a->via > b->via) - (a->via < b->via) : (int)(a->port - b->port);
}

static struct record *pack(const struct layout *layout, enum origin origin,
                           struct learned_route *learned)
{
	struct draft draft;
	struct route_object *route = draft_start(&draft, &route_kind);
	uint32_t next_hops[DATAPLANE_MAX_PATHS] = {0};
	struct name ports[DATAPLANE_MAX_PATHS] = {0};

	qsort(learned->paths, learned->path_count, sizeof *learned->paths, compare_paths);
	for (unsigned i = 0; i < learned->path_count; i++) {
		next_hops[i] = learned->paths[i].via;
		ports[i] = name_of(layout->ports[learned->paths[i].port].device.name);
	}
	route->prefix = learned->prefix;
	route->forwarding.via = next_hops[0];
	route->port = ports[0];
	route->type = learned->type;
	route->metric = learned->metric;
	const void *given[] = {&route->prefix, &route->forwarding.via, &route->port, &route->type,
	                       &route->metric};
	for (size_t i = 0; i < sizeof given / sizeof *given; i++)
		draft_mark(&draft, given[i]);
	if (learned->path_count > 1) {
		route->next_hops = (struct list){next_hops, learned->path_count};
		route->next_ports = (struct list){ports, learned->path_count};
		draft_mark(&draft, &route->next_hops);
		draft_mark(&draft, &route->next_ports);
	}
	return record_pack(&draft, origin, 0);
}

static struct prefix prefix_of(const struct record *record)
{
	return (struct prefix){load_be32(record->packed),
	                       load_be32(record->packed + sizeof(uint32_t))};
}

struct record *rib_take_back(struct node *node, struct prefix prefix)
{
	struct record *route = route_find(&node->routes_aside, prefix);
	struct error ignored;
	struct plan plan;

	if (!route)
		return NULL;
	store_remove(&node->routes_aside, route);
	if (entry_plan(node->layout, route, &plan, &ignored))
		return route;
	free(route); /* its port has gone */
	return NULL;
}

void rib_set_aside(struct node *node, const struct record *route)
{
	free(rib_take_back(node, prefix_of(route)));
	store_insert(&node->routes_aside, record_copy(route));
}

static void offer(struct node *node, struct change *change, struct record *existing,
                  struct record *fresh)
{
	struct error impossible;

	if (existing && existing->origin == ORIGIN_LSP)
		rib_set_aside(node, fresh);
	if (existing && (existing->origin != fresh->origin || records_equal(existing, fresh))) {
		free(fresh);
		return;
	}
	if (existing)
		change_remove(change, existing);
	change_insert(change, fresh, &impossible);
}

void rib_replace(struct node *node, enum origin origin, struct learned_route *routes, size_t count)
{
	struct record *record = store_first(&node->store, KIND_ROUTE);
	struct error error = {0};
	struct change change;

	if (count)
		qsort(routes, count, sizeof *routes, compare_routes);
	store_free(&node->routes_aside);
	change_start(&change, &node->store, origin);
	for (size_t i = 0; record || i < count;) { /* the store is in the same order */
		int order = !record      ? 1
		            : i == count ? -1
		                         : compare_prefixes(prefix_of(record), routes[i].prefix);
		struct record *existing = order <= 0 ? record : NULL;
		record = existing ? store_next(record) : record;
		if (order >= 0)
			offer(node, &change, existing, pack(node->layout, origin, &routes[i++]));
		else if (existing && existing->origin == origin)
			change_remove(&change, existing);
	}
	if (!commit(node, &change, NULL, &error))
		node_log(node, LOG_LEVEL_ERROR, "routes from %s were refused: %s",
		         origin_name(origin), error.message);
}
