#include "lab/sim/forward.h"

#include "lab/sim/router.h"

struct hop {
	const struct sim *sim;
	const struct dataplane *dataplane;
	struct sim_flow flow;
	struct sim_packet packet;
	int in_port; /* -1 at the source */
	struct sim_decision *decision;
};

static void drop(struct hop *hop, enum drop_reason reason)
{
	hop->decision->drop = drop_reason_name(reason);
}

static void cross(struct hop *hop, const struct lab_end *out, uint32_t address)
{
	const struct lab_end *in = out ? sim_network_neighbor(hop->sim, out, address) : NULL;

	if (!in) {
		drop(hop, DROP_NO_NEIGHBOR);
	} else if (!sim_end_is_mended(hop->sim, out) || !sim_end_is_mended(hop->sim, in)) {
		hop->decision->drop = "link-cut";
	} else {
		struct sim_branch *branch = &hop->decision->branches[hop->decision->count++];
		*branch = (struct sim_branch){out, hop->packet};
		branch->packet.node = in->node;
		branch->packet.in = in;
	}
}

/* False, having done nothing, if the port is down. */
static bool send_on(struct hop *hop, struct path path)
{
	const struct sim_port *port = &hop->dataplane->ports[path.port];

	if (sim_port_trouble(hop->sim, port))
		return false;
	cross(hop, port->end, path.via);
	return true;
}

static void follow_paths(struct hop *hop, const struct sim_action *action)
{
	struct sim_packet *packet = &hop->packet;
	bool sent = false;

	if (packet->depth + action->label_count > SIM_DEEPEST_STACK) {
		drop(hop, DROP_BAD_LABEL_STACK);
		return;
	}
	for (unsigned i = action->label_count; i--;)
		packet->labels[packet->depth++] = sim_action_label(action, i);
	for (unsigned i = 0; i < action->path_count; i++)
		sent |= send_on(hop, sim_action_path(action, i));
	if (!sent)
		drop(hop, DROP_PORT_DOWN);
}

/* True if the packet stays here, for what is below its label to be looked up. */
static bool apply(struct hop *hop, const struct sim_action *action)
{
	if (!action || action->type == ACTION_UNREACHABLE)
		drop(hop, DROP_NO_ROUTE);
	else if (hop->in_port >= 0 && !(action->in_ports & PORT_BIT(hop->in_port)))
		drop(hop, DROP_OUTSIDE_SWITCHLET);
	else if (action->type == ACTION_LOOK_BELOW)
		return true;
	else if (action->type == ACTION_TUNNEL)
		return apply(hop, sim_tables_tunnel(&hop->dataplane->tables,
		                                    (const char *)action->words));
	else if (action->type == ACTION_NEXT_HOP)
		follow_paths(hop, action);
	else if (action->type != ACTION_CONNECTED)
		drop(hop, DROP_UNKNOWN_PAYLOAD);
	else if (!send_on(hop, (struct path){action->port, hop->flow.destination}))
		drop(hop, DROP_PORT_DOWN);
	return false;
}

/* Likewise. */
static bool switch_label(struct hop *hop)
{
	uint32_t label = hop->packet.labels[--hop->packet.depth];
	bool own_space = hop->in_port >= 0 && hop->dataplane->ports[hop->in_port].role.own_labels;

	if (label == LABEL_IPV4_EXPLICIT_NULL || (label < LABEL_IMPLICIT_NULL && hop->packet.depth))
		return true;
	const struct sim_action *action = sim_tables_label(
		&hop->dataplane->tables, own_space ? hop->in_port : ROUTER_LABEL_SPACE, label);
	if (action)
		return apply(hop, action);
	drop(hop, label < LABEL_FIRST_UNRESERVED ? DROP_RESERVED_LABEL : DROP_UNKNOWN_LABEL);
	return false;
}

/* Filters see only what came from a port without labels. */
static void route(struct hop *hop, bool filtered)
{
	const struct sim_tables *tables = &hop->dataplane->tables;
	const struct sim_action *action = sim_tables_route(tables, hop->flow.destination);
	const struct sim_action *owner =
		filtered ? sim_tables_filter(tables, OPERATOR_FILTERS, hop->in_port, hop->flow)
			 : NULL;
	const struct sim_action *filter =
		owner ? sim_tables_filter(tables, owner->switchlet, hop->in_port, hop->flow) : NULL;

	if (action && action->type == ACTION_LOCAL)
		return;
	if (owner && !filter && (action ? action->switchlet : 0) != owner->switchlet)
		drop(hop, DROP_NO_FILTER);
	else
		apply(hop, filter ?: action);
}

static const struct lab_end *end_on(const struct lab_node *node, const struct lab_link *link)
{
	LAB_ENDS_FOREACH(end, link)
		if (end->node == node)
			return end;
	return NULL;
}

static void forward_at_host(struct hop *hop)
{
	const struct lab_node *host = hop->packet.node;
	const struct lab_end *end, *gateway = lab_gateway_end(host);
	uint32_t destination = hop->flow.destination;

	STAILQ_FOREACH(end, &host->ends, next)
		if (end->link->routed && prefix_contains(end->address, destination))
			break;
	if (hop->packet.in && hop->packet.depth)
		drop(hop, DROP_UNKNOWN_ETHERTYPE);
	else if (sim_host_has_address(hop->sim, host, destination))
		return;
	else if (hop->packet.in)
		drop(hop, DROP_NOT_FOR_US);
	else if (end)
		cross(hop, end, destination);
	else if (gateway)
		cross(hop, end_on(host, gateway->link), gateway->address.address);
	else
		drop(hop, DROP_NO_ROUTE);
}

void sim_forward(const struct sim *sim, struct sim_flow flow, struct sim_packet packet,
                 struct sim_decision *decision)
{
	struct hop hop = {sim, NULL, flow, packet, -1, decision};

	decision->drop = NULL;
	decision->count = 0;
	if (!packet.node->is_router) {
		forward_at_host(&hop);
		return;
	}
	const struct host *router = sim_router_of(sim, packet.node);
	if (!router->node) {
		decision->drop = "stopped";
		return;
	}
	hop.dataplane = &router->dataplane;
	hop.in_port = packet.in ? sim->network.ends[packet.in->index].port : -1;
	if (packet.in && (hop.in_port < 0 || hop.dataplane->ports[hop.in_port].role.shut_down)) {
		drop(&hop, DROP_PORT_DOWN);
		return;
	}
	while (hop.packet.depth)
		if (!switch_label(&hop))
			return;
	route(&hop, packet.in && !packet.depth);
}
