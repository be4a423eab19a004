/* Which neighbour leads to what a route names. */
#include "ctrl/forwarding/route.h"
#include "ctrl/rsvp/lsp.h"
#include "ctrl/rsvp/subobjects.h"
#include "ctrl/te/graph.h"
#include "ctrl/te/state.h"

static port_set working_ports(const struct rsvp *rsvp, port_set ports)
{
	PORT_SET_FOREACH(port, ports)
		if (!rsvp_port_is_up(rsvp, port))
			ports &= ~PORT_BIT(port);
	return ports;
}

uint32_t rsvp_router_of(const struct rsvp *rsvp, uint32_t address)
{
	const struct te_graph *graph = te_database_graph(&rsvp->node->te->database);
	uint32_t vertex = te_graph_find_router(graph, address);

	return vertex == TE_NONE ? 0 : graph->vertices[vertex].id;
}

bool rsvp_find_routed(const struct rsvp_lsp *lsp, uint32_t address, struct path *path)
{
	const struct rsvp *rsvp = lsp->rsvp;
	struct entry_action action = {0};

	if (!ipv4_is_unicast(address))
		return false;
	route_resolve(rsvp->node, address, working_ports(rsvp, rsvp->port_numbers), &action);
	/* By session, so that the LSPs that could share a link take the same one. */
	if (action.path_count)
		*path = action.paths[lsp->key.tunnel_id % action.path_count];
	return action.path_count;
}

/* The router's address on a network that our link leads to, or 0. */
static uint32_t address_on_network(const struct rsvp *rsvp, uint32_t router, uint32_t network)
{
	for (struct te_entry *entry = te_database_seek(&rsvp->node->te->database, router, 0);
	     entry && entry->router == router; entry = te_database_next(entry))
		if (entry->link.ends.type == TE_MULTI_ACCESS && entry->link.ends.link_id == network)
			return entry->link.ends.local_addresses[0];
	return 0;
}

/* The address, on this port, of a neighbour that is part of the abstract node; or 0. */
static uint32_t member_across(const struct rsvp *rsvp, unsigned port,
                              const struct rsvp_subobject *node)
{
	const struct te_link *link = te_own_link(rsvp->node, te_port_identifier(port));

	if (!link)
		return 0;

	const struct te_ends *ends = &link->ends;
	uint32_t router =
		node->prefix.length == 32 ? rsvp_router_of(rsvp, node->prefix.address) : 0;
	uint32_t address = ends->remote_addresses[0] ?: ends->link_id;
	if (ends->type == TE_MULTI_ACCESS)
		return router ? address_on_network(rsvp, router, ends->link_id) : 0;
	return router == ends->link_id || prefix_contains(node->prefix, ends->link_id) ||
	                       prefix_contains(node->prefix, address)
	               ? address
	               : 0;
}

/* The one port that the subobject names the far end of, or -1. */
static int port_named(const struct rsvp *rsvp, const struct rsvp_subobject *node)
{
	PORT_SET_FOREACH(port, rsvp->port_numbers) {
		const struct te_link *link = te_own_link(rsvp->node, te_port_identifier(port));
		if (node->identifier /* RFC 3477 section 4.2 */
		            ? link && link->ends.link_id == node->prefix.address &&
		                      link->ends.remote_identifier == node->identifier
		            : node->prefix.length == 32 &&
		                      prefix_has_host(rsvp->ports[port].layout.role.address,
		                                      node->prefix.address))
			return (int)port;
	}
	return -1;
}

bool rsvp_find_adjacent(const struct rsvp_lsp *lsp, const struct rsvp_subobject *node,
                        port_set ports, struct path *path)
{
	const struct rsvp *rsvp = lsp->rsvp;
	int named = port_named(rsvp, node);
	uint64_t most = 0;

	ports = working_ports(rsvp, ports);
	if (named >= 0 && (ports & PORT_BIT(named) || !node->identifier)) {
		*path = (struct path){named, node->identifier ? member_across(rsvp, named, node)
		                                              : node->prefix.address};
		return ports & PORT_BIT(named);
	}
	path->via = 0;
	PORT_SET_FOREACH(port, ports) { /* of parallel links, the one with the most to spare */
		uint32_t address = member_across(rsvp, port, node);
		uint64_t available =
			signalled_available(rsvp->node, lsp->switchlet, port, lsp->setup_priority);
		if (address && (!path->via || available > most)) {
			*path = (struct path){port, address};
			most = available;
		}
	}
	/* Without TE links, only a route straight to it shows that it is a neighbour. */
	return path->via || (rsvp_find_routed(lsp, node->prefix.address, path) &&
	                     path->via == node->prefix.address && ports & PORT_BIT(path->port));
}
