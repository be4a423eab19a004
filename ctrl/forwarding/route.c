#include "ctrl/forwarding/route.h"

#include <sys/param.h>

#include "ctrl/forwarding/rib.h"
#include "ctrl/model/change.h"
#include "ctrl/node.h"
#include "ctrl/switchlet/divider.h"

static bool check_route(void *object, struct error *error)
{
	const struct route_object *route = object;

	return forwarding_check_ingress(&route->forwarding, &route->service, error);
}

static bool step_route(void *object, struct error *error)
{
	struct route_object *route = object;

	return forwarding_step_prefix(&route->prefix, error) &&
	       forwarding_step(&route->forwarding, error);
}

static bool plan_learned(const struct layout *layout, const struct route_object *route,
                         struct entry_action *action, struct error *error)
{
	const uint32_t *next_hops =
		route->next_hops.count ? route->next_hops.items : &route->forwarding.via;
	const struct name *ports = route->next_hops.count ? route->next_ports.items : &route->port;

	action->type = ACTION_NEXT_HOP;
	for (; action->path_count < MAX(route->next_hops.count, 1); action->path_count++) {
		int port = layout_port_named(layout, ports[action->path_count].text, error);
		if (port < 0)
			return false;
		action->paths[action->path_count] =
			(struct path){port, next_hops[action->path_count]};
	}
	return true;
}

static bool plan_route(const struct layout *layout, const void *object, enum origin origin,
                       struct plan *plan, struct error *error)
{
	const struct route_object *route = object;

	plan->match = (struct entry_match){ENTRY_ROUTE, .prefix = route->prefix};
	if (!service_plan(layout, &route->service, plan, error))
		return false;
	if (origin == ORIGIN_CONNECTED) {
		plan->action.type = ACTION_CONNECTED;
		plan->action.port = layout_port_named(layout, route->port.text, NULL);
	} else if (origin == ORIGIN_LOCAL) {
		plan->action.type = ACTION_LOCAL;
	} else if (origin == ORIGIN_OSPF) {
		return plan_learned(layout, route, &plan->action, error);
	} else {
		return forwarding_plan(layout, &route->forwarding, origin, plan, error);
	}
	return true;
}

struct record *route_find(const struct store *store, struct prefix prefix)
{
	struct draft draft;
	struct route_object *route = draft_start(&draft, &route_kind);

	route->prefix = prefix;
	struct identity identity = draft_identity(&draft);
	return store_find(store, KIND_ROUTE, &identity);
}

void route_resolve(const struct node *node, uint32_t address, port_set ports,
                   struct entry_action *action)
{
	struct error ignored;
	struct plan best = {0};

	for (int length = 32; length >= 0; length--) {
		struct prefix prefix = prefix_network((struct prefix){address, length});
		const struct record *record = route_find(&node->store, prefix);
		if (record && record->origin == ORIGIN_LSP)
			record = route_find(&node->routes_aside, prefix);
		else if (record)
			record = rib_in_force(node, record);
		/* A labelled route's next hop expects its labels, so it is no way to follow. */
		if (record && entry_plan(node->layout, record, &best, &ignored) && !best.toward &&
		    !best.action.label_count && best.action.type != ACTION_TUNNEL)
			break;
		best.action = (struct entry_action){0};
	}
	if (best.action.type == ACTION_CONNECTED)
		best.action.paths[best.action.path_count++] =
			(struct path){best.action.port, address};
	for (unsigned i = 0; i < best.action.path_count; i++)
		if (ports & PORT_BIT(best.action.paths[i].port))
			action->paths[action->path_count++] = best.action.paths[i];
	action->type = action->path_count ? ACTION_NEXT_HOP : ACTION_UNREACHABLE;
}

/* An address without a length asks for the route that it takes. */
static void interpret_address(const struct store *store, const json_t *parameters, void *filter)
{
	struct route_object *route = filter;

	if (strchr(json_string_value(json_object_get(parameters, "prefix")) ?: "/", '/'))
		return;
	while (route->prefix.length && !route_find(store, route->prefix))
		route->prefix = prefix_network(
			(struct prefix){route->prefix.address, route->prefix.length - 1});
}

/* What Linux must keep to for the labels to fit; 0 if the ports' own MTUs do. */
static unsigned labelled_mtu(const struct layout *layout, const struct entry_action *action)
{
	unsigned labels = action->label_count + 2 * action->entropy, least = 0;

	for (unsigned i = 0; labels && i < action->path_count; i++) {
		const struct port_device *device = &layout->ports[action->paths[i].port].device;
		unsigned mtu = device->mpls_mtu - labels * SHIM_BYTES;
		least = mtu < device->mtu && (!least || mtu < least) ? mtu : least;
	}
	return least;
}

static unsigned tunnel_mtu(const struct layout *layout, const struct tunnel_way *way)
{
	return way->mtu < layout->ports[way->next_hop.port].device.mtu ? way->mtu : 0;
}

static bool install_route(struct node *node, const struct layout *former,
                          const struct record *record, struct error *error)
{
	struct plan plan;

	(void)former;
	if (!entry_plan_live(node, record, &plan, error) ||
	    !dataplane_entry_set(node->dataplane, &plan.match, &plan.action, error))
		return false;

	const struct tunnel *tunnel =
		plan.action.type == ACTION_TUNNEL ? tunnel_find(node, plan.action.tunnel) : NULL;
	if (tunnel && tunnel_is_up(tunnel))
		host_route_set(node->host, plan.match.prefix, &tunnel->way.next_hop, 1,
		               tunnel_mtu(node->layout, &tunnel->way));
	else if (plan.action.type == ACTION_NEXT_HOP)
		host_route_set(node->host, plan.match.prefix, plan.action.paths,
		               plan.action.path_count, labelled_mtu(node->layout, &plan.action));
	else
		host_route_delete(node->host,
		                  plan.match.prefix); /* it may have replaced one that was */
	return true;
}

static void uninstall_route(struct node *node, const struct layout *former,
                            const struct record *record)
{
	struct draft draft;
	const struct route_object *route = record_unpack(record, &draft);

	entry_uninstall(node, former, record);
	host_route_delete(node->host, route->prefix);
}

/* Adds or removes a connected route, or with no port a local one. Two may be the same one. */
static bool derive(struct change *change, struct prefix prefix, const char *port, bool wanted,
                   struct error *error)
{
	struct draft draft;
	struct route_object *route = draft_start(&draft, &route_kind);

	route->prefix = prefix;
	draft_mark(&draft, &route->prefix);
	if (port) {
		route->port = name_of(port);
		draft_mark(&draft, &route->port);
	}
	struct identity identity = draft_identity(&draft);
	struct record *existing = store_find(change->store, KIND_ROUTE, &identity);
	bool derived = existing &&
	               (existing->origin == ORIGIN_CONNECTED || existing->origin == ORIGIN_LOCAL);
	if (derived && !wanted)
		change_remove(change, existing);
	if (derived || !wanted)
		return true;
	if (!existing || existing->origin == ORIGIN_OSPF || existing->origin == ORIGIN_LSP)
		return change_insert(change,
		                     record_pack(&draft, port ? ORIGIN_CONNECTED : ORIGIN_LOCAL, 0),
		                     error);
	error_set(error, "it is %s, which needs no route; remove the route",
	          port ? "a port's own subnet" : "the router's own address");
	return record_blame(existing, error);
}

static bool derive_all(struct change *change, const struct layout *layout, bool wanted,
                       struct error *error)
{
	PORT_SET_FOREACH(number, layout->port_numbers) {
		const struct layout_port *port = &layout->ports[number];
		struct prefix address = port->role.address;
		if (address.address && !layout_port_is_unnumbered(layout, number) &&
		    (!derive(change, prefix_network(address), port->device.name, wanted, error) ||
		     !derive(change, (struct prefix){address.address, 32}, NULL, wanted, error)))
			return false;
	}
	return !layout->router_id ||
	       derive(change, (struct prefix){layout->router_id, 32}, NULL, wanted, error);
}

/* A learned route does not outlive a change to a port that it uses. Its protocol will redo it. */
static void forget_learned(struct change *change, const struct layout *former,
                           const struct layout *layout)
{
	struct error ignored;
	struct plan plan;

	for (struct record *record = store_first(change->store, KIND_ROUTE), *next; record;
	     record = next) {
		bool stale = record->origin == ORIGIN_LSP &&
		             !divider_find(layout, record_owner(record).text, NULL);
		next = store_next(record);
		if (record->origin == ORIGIN_OSPF && entry_plan(former, record, &plan, &ignored))
			for (unsigned i = 0; i < plan.action.path_count; i++)
				stale |= !layout_port_same_link(
					&former->ports[plan.action.paths[i].port],
					&layout->ports[plan.action.paths[i].port]);
		if (stale)
			change_remove(change, record);
	}
}

static bool follow_ports(struct change *change, const struct layout *former,
                         const struct layout *layout, struct error *error)
{
	forget_learned(change, former, layout);
	return derive_all(change, former, false, error) && derive_all(change, layout, true, error);
}

static void report_route(struct node *node, const struct switchlet *viewer,
                         const struct record *record, json_t *row)
{
	const struct record *in_force = rib_in_force(node, record);
	struct draft draft;

	if (in_force != record) {
		record_unpack(in_force, &draft);
		json_object_update_new(row,
		                       draft_to_json(&draft, KEY_SHOWN, viewer ? KEY_OPERATOR : 0));
		json_object_set_new(row, "reason",
		                    json_string("its port is down; a learned route stands in"));
	}
	entry_report(node, viewer, record, row);
}

const struct kind route_kind = {
	.id = KIND_ROUTE,
	.name = "route",
	.plural = "routes",
	.help = "where an IPv4 prefix is sent",
	.size = sizeof(struct route_object),
	.defaults = &(struct route_object){FORWARDING_DEFAULTS, SERVICE_DEFAULTS},
	.keys =
		(const struct key[]){
			{KEY("prefix", VALUE_PREFIX, struct route_object, prefix,
                             "the destinations"),
                         .flags = KEY_IDENTITY | KEY_REQUIRED | KEY_POSITIONAL},
			INGRESS_KEYS(struct route_object),
			{KEY("port", VALUE_NAME, struct route_object, port,
                             "the port of a connected or learned route"),
                         .flags = KEY_DERIVED, .refers_to = "ports"},
			{KEY("next-hops", VALUE_ADDRESS, struct route_object, next_hops,
                             "all of a learned route's, if several"),
                         .flags = KEY_DERIVED, .list_limit = DATAPLANE_MAX_PATHS},
			{KEY("next-ports", VALUE_NAME, struct route_object, next_ports,
                             "their ports"),
                         .flags = KEY_DERIVED | KEY_DETAIL, .list_limit = DATAPLANE_MAX_PATHS},
			{KEY("type", VALUE_CHOICE, struct route_object, type, "of a learned route"),
                         .flags = KEY_DERIVED,
                         .choices = (const char *const[]){[ROUTE_INTRA_AREA] = "intra-area",
                                                          [ROUTE_INTER_AREA] = "inter-area",
                                                          [ROUTE_EXTERNAL_1] = "external-1",
                                                          [ROUTE_EXTERNAL_2] = "external-2",
                                                          NULL}},
			{KEY("metric", VALUE_NUMBER, struct route_object, metric,
                             "of a learned route"),
                         .flags = KEY_DERIVED},
			OWNER_KEY(struct route_object, service.switchlet, 0),
			SERVICE_KEYS(struct route_object),
			COUNT_KEY(struct route_object,
                                  "this many, with the prefix and out counting upward"),
			{0},
		},
	.limit = DATAPLANE_MAX_ENTRIES,
	.tenants = TENANTS_SEE,
	.service_offset = offsetof(struct route_object, service),
	.check = check_route,
	.step = step_route,
	.plan = plan_route,
	.admit = entry_admit,
	.release = entry_release,
	.install = install_route,
	.uninstall = uninstall_route,
	.follow = follow_ports,
	.interpret = interpret_address,
	.report = report_route,
	.columns = entry_columns,
};
