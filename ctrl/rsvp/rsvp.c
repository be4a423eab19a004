/* RSVP as a part of the node: its ports, and what changes to them do to LSPs. */
#include "base/memory.h"
#include "ctrl/rsvp/lsp.h"
#include "ctrl/te/te.h"

enum { FAREWELL_PACKETS = 1024 };

bool rsvp_is_within(const struct rsvp *rsvp, struct prefix prefix)
{
	const struct layout *layout = rsvp->node->layout;

	PORT_SET_FOREACH(port, layout->port_numbers) {
		uint32_t address = layout->ports[port].role.address.address;
		if (address && prefix_contains(prefix, address))
			return true;
	}
	return prefix_contains(prefix, layout->router_id);
}

struct rsvp_hop rsvp_port_hop(const struct rsvp *rsvp, unsigned port)
{
	return (struct rsvp_hop){rsvp_port_address(rsvp, port), rsvp_port_is_unnumbered(rsvp, port)
	                                                                ? te_port_identifier(port)
	                                                                : 0};
}

static void start(struct node *node)
{
	struct rsvp *rsvp = node->rsvp = memory_zeroed(sizeof *rsvp);

	rsvp->node = node;
	rsvp->epoch = host_random(node->host) & RSVP_EPOCH_MASK; /* RFC 2961 section 4.2 */
	rsvp->settings = rsvp_settings_read(&node->store);
	TAILQ_INIT(&rsvp->news);
}

static void destroy(struct node *node)
{
	struct rsvp *rsvp = node->rsvp;

	while (!RB_EMPTY(&rsvp->lsps))
		rsvp_lsp_free(RB_ROOT(&rsvp->lsps));
	for (unsigned port = 0; port < DATAPLANE_MAX_PORTS; port++) {
		while (rsvp->ports[port].neighbors)
			rsvp_neighbor_free(rsvp->ports[port].neighbors);
		free(rsvp->ports[port].keys.items);
	}
	timer_stop(&rsvp->telling);
	free(rsvp);
	node->rsvp = NULL;
}

/* Ends the LSPs that it sends us, and refuses those that we send it. */
static void part_with(struct rsvp_neighbor *neighbor, const char *why)
{
	struct rsvp_fault fault;

	rsvp_fault_set(&fault, neighbor->rsvp, (int)neighbor->port, RSVP_ROUTING_PROBLEM,
	               RSVP_NO_ROUTE, "port %s %s", rsvp_port_name(neighbor->rsvp, neighbor->port),
	               why);
	while (!TAILQ_EMPTY(&neighbor->sides)) {
		struct rsvp_side *side = TAILQ_FIRST(&neighbor->sides);
		if (!rsvp_side_is_upstream(side)) {
			rsvp_lsp_refuse(side->lsp, &fault);
			continue;
		}
		rsvp_unreserve(side->lsp, true);
		rsvp_lsp_remove(side->lsp);
	}
}

/* For a neighbour that has Hello, one with a new instance tears down everything at once. */
static void take_leave(struct rsvp_neighbor *neighbor)
{
	rsvp_flush_at_once(neighbor, FAREWELL_PACKETS);
	if (!neighbor->remote_instance)
		return;
	rsvp_hello_renew(neighbor);
	rsvp_hello_request(neighbor);
}

static void clear_port(struct rsvp *rsvp, unsigned port, const char *why, bool can_send)
{
	while (rsvp->ports[port].neighbors) {
		struct rsvp_neighbor *neighbor = rsvp->ports[port].neighbors;
		part_with(neighbor, why);
		if (can_send)
			take_leave(neighbor);
		rsvp_neighbor_free(neighbor);
	}
}

static void farewell(struct node *node)
{
	RSVP_NEIGHBORS_FOREACH(neighbor, node->rsvp)
		part_with(neighbor, "is closing, as the router stops");
	RSVP_NEIGHBORS_FOREACH(neighbor, node->rsvp)
		take_leave(neighbor);
}

static void link_changed(struct node *node, unsigned port)
{
	struct rsvp *rsvp = node->rsvp;

	if (!rsvp_port_is_up(rsvp, port)) {
		clear_port(rsvp, port, "is down", false);
		return;
	}
	RSVP_LSPS_FOREACH(lsp, rsvp)
		if (lsp->refused && lsp->fault->error.code == RSVP_ROUTING_PROBLEM)
			rsvp_path_settle(lsp, false);
}

/* True if what a Path says of the port has changed. */
static bool review_port(struct rsvp *rsvp, unsigned number, bool wanted)
{
	struct node *node = rsvp->node;
	struct rsvp_port *port = &rsvp->ports[number];
	const struct layout_port *layout = &node->layout->ports[number];
	bool had = rsvp->port_numbers & PORT_BIT(number);
	bool same = had && node->layout->port_numbers & PORT_BIT(number) &&
	            layout_port_same_link(&port->layout, layout);

	if (had && !(wanted && same))
		clear_port(rsvp, number, same ? "no longer runs RSVP" : "was changed or deleted",
		           same);
	if ((had || wanted) && node->ports[number].exists)
		host_listen(node->host, CHANNEL_RSVP, number, 0, wanted);
	if (!wanted)
		return false;

	bool changed = same && (port->layout.device.mpls_mtu != layout->device.mpls_mtu ||
	                        port->layout.bandwidth != layout->bandwidth);
	port->layout = *layout;
	rsvp_keys_read(&node->store, layout->device.name, &port->keys);
	return changed;
}

/* What the divider has dropped goes first, before anything could be booked in its place. */
static void refuse_fallen(struct rsvp *rsvp)
{
	struct rsvp_fault fault;

	rsvp_fault_set(&fault, rsvp, -1, RSVP_POLICY_FAILURE, RSVP_POLICY_REJECTION,
	               "its label or bandwidth went with a change to a switchlet or port");
	RSVP_LSPS_FOREACH(lsp, rsvp)
		if (!rsvp_booking_stands(lsp) ||
		    (lsp->label.value && !signalled_label_stands(rsvp->node, &lsp->label)))
			rsvp_lsp_refuse(lsp, &fault);
}

static void retime(struct rsvp *rsvp, const struct rsvp_settings *former)
{
	RSVP_NEIGHBORS_FOREACH(neighbor, rsvp) {
		if (former->hello_interval != rsvp->settings.hello_interval) {
			timer_stop(&neighbor->greeting);
			rsvp_hello_review(neighbor);
		}
		if (former->refresh_interval != rsvp->settings.refresh_interval &&
		    neighbor->side_count)
			rsvp_refresh_start(neighbor);
	}
}

/* This runs for every change to any protocol, so it walks the LSPs only when it must. */
static void reconfigure(struct node *node)
{
	struct rsvp *rsvp = node->rsvp;
	struct rsvp_settings former = rsvp->settings, *settings = &rsvp->settings;
	port_set wanted = rsvp_ports(&node->store, node->layout);
	uint32_t router_id = rsvp_is_configured(&node->store) ? node->layout->router_id : 0;
	bool review = rsvp->generation != node->layout->generation ||
	              wanted != rsvp->port_numbers || router_id != rsvp->router_id;

	*settings = rsvp_settings_read(&node->store);

	bool resend = settings->refresh_interval != former.refresh_interval ||
	              settings->refresh_reduction != former.refresh_reduction;
	for (unsigned port = 0; port < DATAPLANE_MAX_PORTS; port++)
		resend |= review_port(rsvp, port, wanted & PORT_BIT(port));
	rsvp->port_numbers = wanted;
	rsvp->router_id = router_id;
	rsvp->generation = node->layout->generation;
	retime(rsvp, &former);
	if (!review && !resend && settings->egress_label == former.egress_label)
		return;
	refuse_fallen(rsvp);
	RSVP_LSPS_FOREACH(lsp, rsvp)
		rsvp_path_settle(lsp, resend);
}

static void clear_counters(struct node *node)
{
	RSVP_NEIGHBORS_FOREACH(neighbor, node->rsvp)
		memset(&neighbor->counters, 0, sizeof neighbor->counters);
}

const struct protocol rsvp_protocol = {
	.start = start,
	.destroy = destroy,
	.reconfigure = reconfigure,
	.link_changed = link_changed,
	.farewell = farewell,
	.clear_counters = clear_counters,
	.channel = CHANNEL_RSVP,
	.receive = rsvp_receive,
	.commands = rsvp_commands,
};
