#include "lab/plan/router.h"

#include <stdlib.h>
#include <sys/param.h>

#include "base/quantity.h"
#include "lab/plan/names.h"
#include "lab/plan/protocols.h"
#include "lab/plan/routes.h"
#include "lab/plan/setting.h"

/* XDP holds a frame in one page, with room to spare for the kernel. */
enum { LARGEST_XDP_MTU = 3000 };

static void add_port(const struct lab_topology *topology, config_setting_t *ports,
                     const struct lab_end *end)
{
	static const char *const not_for_lsrd[] = {"name", "ends", "subnet", NULL};
	const struct lab_link *link = end->link;
	config_setting_t *port = lab_tree_add(ports, NULL, CONFIG_TYPE_GROUP, link->line);
	bool jumbo = MAX(link->mtu, link->mpls_mtu) > LARGEST_XDP_MTU;

	lab_tree_add_text(port, "name", end->port);
	lab_tree_add_text(port, "type", jumbo ? "af_packet" : "af_xdp");
	lab_tree_add_text(port, "device", end->device);
	lab_tree_add_text(port, "mac", mac_text(end->mac).text);
	if (link->routed)
		lab_tree_add_text(port, "address", prefix_text(end->address).text);
	if (link->mpls_mtu != link->mtu)
		lab_tree_add_text(port, "mpls-mtu", short_text("%u", link->mpls_mtu).text);
	lab_tree_merge(port, topology->link_defaults, not_for_lsrd);
	lab_tree_merge(port, link->settings, not_for_lsrd);
}

static void add_assigned(const struct lab_topology *topology, const struct lab_node *router,
                         config_setting_t *root)
{
	const struct lab_end *end;

	config_setting_set_hook(root, (void *)(uintptr_t)router->line);
	lab_tree_add_text(root, "version", "1");
	lab_tree_add_text(root, "hostname", router->name);
	lab_tree_add_text(root, "router-id", ipv4_text(router->address).text);
	/* Hugepages belong to the whole machine, and a lab takes nothing from outside itself. */
	lab_tree_add_text(lab_tree_add(root, "dataplane", CONFIG_TYPE_GROUP, router->line),
	                  "hugepages", "false");
	config_setting_t *ports = lab_tree_add(root, "ports", CONFIG_TYPE_LIST, router->line);
	STAILQ_FOREACH(end, &router->ends, next)
		add_port(topology, ports, end);
}

/* `inherits` says that the defaults may hold the rest of a port that is not a link's. */
static bool check_port(const struct lab_node *router, const config_setting_t *port, bool inherits,
                       struct error *error)
{
	/* The file may add to the ports of links, but the wiring and the plan depend on these. */
	static const char *const assigned[] = {"device", "address", "mac", NULL};
	const char *name = lab_member_text(port, "name");
	struct error no_link = {0};

	if (!name)
		return lab_fail(error, port->line,
		                "this port has no name; write { name = \"...\"; ... }");
	if (lab_find_end(router, name, &no_link))
		return lab_without_keys(port, assigned,
		                        "of a link's port is assigned by the lab; remove it",
		                        error);
	return inherits || lab_member(port, "type") ||
	       lab_fail(error, port->line, "%s, or give this port a type", no_link.message);
}

static bool check_ports(const struct lab_node *router, const config_setting_t *settings,
                        bool inherits, struct error *error)
{
	const config_setting_t *ports = lab_member(settings, "ports"), *port;

	if (ports && !config_setting_is_list(ports))
		return lab_fail(error, ports->line, "ports is a list; write ports = ( { ... } );");
	SETTING_FOREACH(port, ports)
		if (!check_port(router, port, inherits, error))
			return false;
	return true;
}

/* Marks, by clearing `via`, the routes that `given` already covers. lsrd judges malformed ones. */
static void yield_to(const config_setting_t *given, struct lab_route *routes, size_t route_count)
{
	const char *text = lab_member_text(given, "prefix");
	const char *count_text = lab_member_text(given, "count");
	struct error ignored;
	struct prefix first;
	uint64_t count = 1;

	if (!text || !prefix_parse(text, &first, &ignored) ||
	    (count_text && !number_parse(count_text, 1, UINT32_MAX, &count, &ignored)))
		return;
	for (size_t i = 0; i < route_count; i++) {
		struct prefix prefix = routes[i].prefix;
		if (prefix.length == first.length && prefix.address >= first.address &&
		    (prefix.address - first.address) >> (32 - prefix.length) < count)
			routes[i].via = NULL;
	}
}

static void add_static_routes(const struct lab_topology *topology, const struct lab_node *router,
                              config_setting_t *root)
{
	config_setting_t *list = lab_member(root, "routes"), *item;
	size_t count;

	if (!list)
		list = lab_tree_add(root, "routes", CONFIG_TYPE_LIST, router->line);
	if (!config_setting_is_list(list))
		return; /* lsrd says what is wrong with it */
	struct lab_route *routes = lab_shortest_routes(topology, router, &count);
	SETTING_FOREACH(item, list)
		yield_to(item, routes, count);
	for (size_t i = 0; i < count; i++) {
		if (!routes[i].via)
			continue;
		item = lab_tree_add(list, NULL, CONFIG_TYPE_GROUP, routes[i].via->link->line);
		lab_tree_add_text(item, "prefix", prefix_text(routes[i].prefix).text);
		lab_tree_add_text(item, "via", ipv4_text(routes[i].via->address.address).text);
	}
	free(routes);
}

bool lab_router_config(const struct lab_topology *topology, const struct lab_node *router,
                       struct lab_config *config, struct error *error)
{
	static const char *const not_for_lsrd[] = {"name", NULL};
	config_t tree;

	if (!check_ports(router, topology->defaults, false, error) ||
	    !check_ports(router, router->settings, lab_member(topology->defaults, "ports"), error))
		return false;
	config_init(&tree);
	config_setting_t *root = config_root_setting(&tree);
	add_assigned(topology, router, root);
	lab_tree_merge(root, topology->defaults, not_for_lsrd);
	lab_tree_merge(root, router->settings, not_for_lsrd);
	bool resolved = lab_resolve_names(topology, router, root, error);
	if (resolved) {
		lab_complete_protocols(router, root);
		if (topology->static_routes && !lab_runs_ospf(topology, router))
			add_static_routes(topology, router, root);
		*config = lab_tree_text(root);
	}
	config_destroy(&tree);
	return resolved;
}
