#include "ctrl/forwarding/entries.h"
#include "ctrl/model/change.h"
#include "ctrl/node.h"
#include "ctrl/switchlet/divider.h"

struct route_object {
	struct prefix prefix;
	struct forwarding forwarding;
	struct name port; /* of a connected subnet */
	struct service service;
	uint32_t count;
};

static bool check_route(void *object, struct error *error)
{
	const struct route_object *route = object;

	if (!route->forwarding.via)
		return fail(error, "via: 0.0.0.0 is no next hop; give a neighbour's address");
	return forwarding_check(&route->forwarding, error) && service_check(&route->service, error);
}

static bool step_route(void *object, struct error *error)
{
	struct route_object *route = object;

	if (prefix_last(route->prefix) == UINT32_MAX)
		return fail(error, "the prefix would pass 255.255.255.255");
	route->prefix.address = prefix_last(route->prefix) + 1;
	return forwarding_step(&route->forwarding, error);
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
	} else {
		return forwarding_plan(layout, &route->forwarding, origin, plan, error);
	}
	return true;
}

static bool install_route(struct node *node, const struct layout *former,
                          const struct record *record, struct error *error)
{
	struct plan plan;

	(void)former;
	if (!entry_plan(node->layout, record, &plan, error) ||
	    !dataplane_entry_set(node->dataplane, &plan.match, &plan.action, error))
		return false;
	if (plan.action.type != ACTION_NEXT_HOP) {
		host_route_delete(node->host,
		                  plan.match.prefix); /* it may have replaced one that was */
		return true;
	}
	const struct port_device *device = &node->layout->ports[plan.action.port].device;
	unsigned labelled_mtu = device->mpls_mtu - plan.action.label_count * SHIM_BYTES;
	host_route_set(node->host, plan.match.prefix, plan.action.port, plan.action.via,
	               plan.action.label_count && labelled_mtu < device->mtu ? labelled_mtu : 0);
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
	if (!existing)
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
		if (address.address &&
		    (!derive(change, prefix_network(address), port->device.name, wanted, error) ||
		     !derive(change, (struct prefix){address.address, 32}, NULL, wanted, error)))
			return false;
	}
	return !layout->router_id ||
	       derive(change, (struct prefix){layout->router_id, 32}, NULL, wanted, error);
}

static bool follow_ports(struct change *change, const struct layout *former,
                         const struct layout *layout, struct error *error)
{
	return derive_all(change, former, false, error) && derive_all(change, layout, true, error);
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
			FORWARDING_KEYS(struct route_object, "the labels to push, top first",
                                        "the next hop", KEY_REQUIRED),
			{KEY("port", VALUE_NAME, struct route_object, port,
                             "the port of a connected subnet"),
                         .flags = KEY_DERIVED, .refers_to = "ports"},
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
	.report = entry_report,
	.columns = entry_columns,
};
