#include "lab/plan/routes.h"

#include "base/memory.h"

struct visit {
	const struct lab_node *router;
	const struct lab_end *first_hop; /* NULL at the start */
};

/* Breadth first, so whatever is seen first is seen from its nearest router. */
struct search {
	const struct lab_topology *topology;
	struct visit queue[LAB_MAX_NODES];
	size_t queued;
	bool node_seen[LAB_MAX_NODES], link_seen[LAB_MAX_LINKS];
	struct lab_route *routes;
	size_t route_count;
};

static void reach_router(struct search *search, struct visit visit)
{
	bool *seen = &search->node_seen[visit.router - search->topology->nodes];

	if (*seen)
		return;
	*seen = true;
	search->queue[search->queued++] = visit;
	if (visit.first_hop)
		search->routes[search->route_count++] =
			(struct lab_route){{visit.router->address, 32}, visit.first_hop};
}

static void cross_links(struct search *search, struct visit from)
{
	const struct lab_end *end;

	STAILQ_FOREACH(end, &from.router->ends, next) {
		if (!end->link->routed || search->link_seen[end->link->number - 1])
			continue;
		search->link_seen[end->link->number - 1] = true;
		if (from.first_hop)
			search->routes[search->route_count++] =
				(struct lab_route){end->link->subnet, from.first_hop};
		LAB_ENDS_FOREACH(other, end->link)
			if (other->node->is_router)
				reach_router(search,
				             (struct visit){other->node, from.first_hop ?: other});
	}
}

struct lab_route *lab_shortest_routes(const struct lab_topology *topology,
                                      const struct lab_node *router, size_t *count)
{
	struct search search = {.topology = topology};

	search.routes = memory_zeroed((topology->node_count + topology->link_count) *
	                              sizeof *search.routes);
	reach_router(&search, (struct visit){router, NULL});
	for (size_t i = 0; i < search.queued; i++)
		cross_links(&search, search.queue[i]);
	*count = search.route_count;
	return search.routes;
}
