/* Calculating the routing table (section 16), and when. */
#include <sys/param.h>

#include "base/memory.h"
#include "ctrl/ospf/port.h"
#include "ctrl/ospf/table.h"

#define FIRST_HOLD (100 * MILLISECOND)

struct calculation {
	const struct ospf *ospf;
	struct spf_tree tree;
	struct ospf_table networks;
	struct ospf_table boundary_routers; /* each as a /32 of its router ID */
	struct ospf_table externals;
};

/* Leaves out a mask with holes, and addresses that are never forwarded. */
static void offer(struct ospf_table *table, uint32_t address, uint32_t mask,
                  struct ospf_route route)
{
	route.prefix = (struct prefix){address & mask, __builtin_popcount(mask)};
	if (prefix_mask(route.prefix.length) == mask &&
	    (ipv4_is_unicast(route.prefix.address) ||
	     (!route.prefix.address && route.prefix.length < 8)))
		ospf_table_offer(table, &route);
}

/* These are never installed, but a forwarding address may lie on one. */
static void add_own_networks(struct calculation *calculation)
{
	const struct ospf *ospf = calculation->ospf;

	PORT_SET_FOREACH(number, ospf->port_numbers) {
		const struct ospf_port *port = ospf->ports[number];
		struct prefix subnet = port->layout.role.address;
		offer(&calculation->networks, subnet.address, UINT32_MAX, (struct ospf_route){0});
		if (port->state != OSPF_PORT_DOWN && !ospf_port_is_unnumbered(port))
			offer(&calculation->networks, subnet.address, prefix_mask(subnet.length),
			      (struct ospf_route){.cost = port->settings.cost,
			                          .next_hops = {1, {{number, 0}}}});
	}
	offer(&calculation->networks, ospf->settings.router_id, UINT32_MAX, (struct ospf_route){0});
}

/* 16.1 (4), and its second stage */
static void add_vertex(struct calculation *calculation, const struct vertex *vertex)
{
	struct ospf_route route = {.cost = vertex->distance, .next_hops = vertex->next_hops};
	struct reader body = lsa_body(vertex->lsa);
	struct router_link link;

	if (vertex->key.type == LSA_NETWORK) {
		route.network_id = vertex->key.id;
		offer(&calculation->networks, vertex->key.id, network_lsa_read(body).mask, route);
		return;
	}

	struct router_lsa lsa = router_lsa_read(body);
	if (lsa.flags & ROUTER_IS_BOUNDARY) {
		route.prefix = (struct prefix){vertex->key.id, 32};
		ospf_table_offer(&calculation->boundary_routers, &route);
	}
	while (router_lsa_next(&lsa, &link)) {
		route.cost = vertex->distance + link.metric;
		if (link.type == LINK_STUB)
			offer(&calculation->networks, link.id, link.data, route);
	}
}

/* 16.2. We are not in the tree, which takes care of step 2. */
static void add_summary(struct calculation *calculation, const struct lsa *lsa)
{
	const struct lsa_key *key = &lsa->header.key;
	struct destination_lsa summary = destination_lsa_read(key->type, lsa_body(lsa));
	const struct vertex *border =
		spf_tree_router(&calculation->tree, key->router, ROUTER_IS_BORDER);

	if (summary.metric == LSA_INFINITY || lsa_is_flushed(lsa) || !border) /* (1) and (4) */
		return;

	struct ospf_route route = {{key->id, 32},
	                           ROUTE_INTER_AREA,
	                           .cost = border->distance + summary.metric,
	                           .next_hops = border->next_hops};
	if (key->type == LSA_SUMMARY)
		offer(&calculation->networks, key->id, summary.mask, route);
	else
		ospf_table_offer(&calculation->boundary_routers, &route);
}

/* 16.4 */
static void add_external(struct calculation *calculation, const struct lsa *lsa)
{
	const struct ospf_settings *settings = &calculation->ospf->settings;
	const struct lsa_key *key = &lsa->header.key;
	struct destination_lsa external = destination_lsa_read(key->type, lsa_body(lsa));
	const struct ospf_route *way =
		ospf_table_match(&calculation->boundary_routers, key->router);

	if (external.metric == LSA_INFINITY || lsa_is_flushed(lsa) ||
	    key->router == settings->router_id) /* (1) and (2) */
		return;
	if (way && external.forwarding_address) /* (3) */
		way = ospf_table_match(&calculation->networks, external.forwarding_address);
	if (!way || !way->next_hops.count)
		return;

	struct ospf_route route = {
		/* (4) and (5) */
		.type = external.type_2 ? ROUTE_EXTERNAL_2 : ROUTE_EXTERNAL_1,
		.type_2_cost = external.type_2 ? external.metric : 0,
		.less_preferred = !settings->rfc1583_compatible && settings->area &&
	                          way->type != ROUTE_INTRA_AREA,
		.cost = way->cost + (external.type_2 ? 0 : external.metric),
	};
	for (unsigned i = 0; i < way->next_hops.count; i++) {
		struct path path = way->next_hops.paths[i];
		path.via = path.via ?: external.forwarding_address;
		next_hops_add(&route.next_hops, path);
	}
	offer(&calculation->externals, key->id, external.mask, route);
}

/* Leaves the result in `networks`. */
static void calculate(struct calculation *calculation)
{
	const struct ospf *ospf = calculation->ospf;

	spf_tree_build(&calculation->tree, ospf);
	add_own_networks(calculation);
	for (size_t i = 0; i < calculation->tree.count; i++)
		if (calculation->tree.vertices[i].state == VERTEX_IN_TREE)
			add_vertex(calculation, &calculation->tree.vertices[i]);
	for (unsigned type = LSA_SUMMARY; type <= LSA_ASBR_SUMMARY; type++)
		LSA_FOREACH(lsa, ospf, type)
			add_summary(calculation, lsa);
	ospf_table_settle(&calculation->networks);
	ospf_table_settle(&calculation->boundary_routers);
	LSA_FOREACH(lsa, ospf, LSA_EXTERNAL)
		add_external(calculation, lsa);
	for (size_t i = 0; i < calculation->externals.count; i++)
		ospf_table_offer(&calculation->networks, &calculation->externals.routes[i]);
	if (calculation->externals.count)
		ospf_table_settle(&calculation->networks);
	spf_tree_free(&calculation->tree);
	free(calculation->boundary_routers.routes);
	free(calculation->externals.routes);
}

static void install(struct node *node, const struct ospf_table *table)
{
	struct learned_route *learned = memory_resize(NULL, (table->count + 1) * sizeof *learned);
	size_t count = 0;

	for (size_t i = 0; i < table->count; i++) {
		const struct ospf_route *route = &table->routes[i];
		const struct next_hops *hops = &route->next_hops;
		uint64_t metric =
			route->type == ROUTE_EXTERNAL_2 ? route->type_2_cost : route->cost;
		if (!hops->count || !hops->paths[0].via) /* it is our own */
			continue;
		learned[count] = (struct learned_route){route->prefix, route->type,
		                                        MIN(metric, UNSET - 1), hops->count};
		memcpy(learned[count++].paths, hops->paths, sizeof hops->paths);
	}
	rib_replace(node, ORIGIN_OSPF, learned, count);
	free(learned);
}

static void route(struct timer *timer)
{
	struct ospf *ospf = CONTAINER_OF(timer, struct ospf, routing);
	struct calculation calculation = {ospf};

	if (ospf->settings.router_id)
		calculate(&calculation);
	install(ospf->node, &calculation.networks);
	free(calculation.networks.routes);
	ospf->routed_at = ospf_now(ospf);
	OSPF_TELL(ospf, routes_changed, ospf->node);
}

/* The pause after a run doubles while changes keep coming, and is forgotten once they stop. */
void ospf_routes_schedule(struct ospf *ospf)
{
	const struct ospf_settings *settings = &ospf->settings;

	if (timer_is_running(&ospf->routing))
		return;

	uint64_t now = ospf_now(ospf);
	bool calm = now >= ospf->routed_at + 2 * ospf->routing_hold;
	uint64_t hold = calm ? FIRST_HOLD : 2 * ospf->routing_hold;
	uint64_t due = MAX(now + settings->spf_delay, ospf->routed_at + ospf->routing_hold);

	ospf->routing_hold = MIN(hold, settings->spf_max_hold);
	timer_start(&ospf->node->timers, &ospf->routing, due, route);
}
