#include "lab/plan/addresses.h"

#include <strings.h>

#include "lab/plan/setting.h"

/* Link N is 10.0.N.0/24 and router N is 10.255.0.N, both carrying into the byte before. */
enum { LINK_BASE = 10 << 24, ROUTER_BASE = 10 << 24 | 255 << 16 };

static bool read_subnet(struct lab_link *link, struct error *error)
{
	const config_setting_t *setting = lab_member(link->settings, "subnet");
	struct prefix subnet;

	if (!setting) {
		link->routed = true;
		link->subnet = (struct prefix){LINK_BASE + (link->number << 8), 24};
		return true;
	}
	const char *text = lab_text(setting, error);
	if (text && strcasecmp(text, "none") == 0)
		return true;
	if (!text || !prefix_parse(text, &subnet, error))
		return lab_blame(setting, error);
	if (subnet.length < 8 || subnet.length > 31 || !ipv4_is_unicast(subnet.address))
		return lab_fail(error, setting->line,
		                "%s cannot be a link's subnet; give a unicast one of /8 to /31",
		                text);
	if (subnet.address != prefix_network(subnet).address)
		return lab_fail(error, setting->line, "%s has host bits set; write %s", text,
		                prefix_text(prefix_network(subnet)).text);
	link->routed = true;
	link->subnet = subnet;
	return true;
}

/* The first routed link among the first `count` whose subnet overlaps `prefix`, or NULL. */
static const struct lab_link *overlapping_link(const struct lab_topology *topology, size_t count,
                                               struct prefix prefix)
{
	for (size_t i = 0; i < count; i++) {
		const struct lab_link *link = &topology->links[i];
		if (link->routed && (prefix_contains(link->subnet, prefix.address) ||
		                     prefix_contains(prefix, link->subnet.address)))
			return link;
	}
	return NULL;
}

/* Routers come first. */
static bool number_ends(struct lab_link *link, struct error *error)
{
	struct prefix next = link->subnet;

	next.address += next.length < 31;
	if (!prefix_has_host(link->subnet, next.address + link->end_count - 1))
		return lab_fail(error, link->line,
		                "%s has no room for %u ends; give a larger subnet",
		                prefix_text(link->subnet).text, link->end_count);
	for (int routers = 1; routers >= 0; routers--)
		LAB_ENDS_FOREACH(end, link)
			if (end->node->is_router == routers)
				end->address = (struct prefix){next.address++, next.length};
	return true;
}

static bool assign_link(const struct lab_topology *topology, struct lab_link *link,
                        struct error *error)
{
	for (uint32_t side = 0; side < link->end_count; side++)
		link->ends[side].mac =
			(struct mac){{2, 0, 0, link->number >> 8, link->number & 0xff, side + 1}};
	if (!read_subnet(link, error))
		return false;
	if (!link->routed)
		return true;
	const struct lab_link *other = overlapping_link(topology, link->number - 1, link->subnet);
	if (other)
		return lab_fail(
			error, link->line,
			"this link's subnet %s overlaps %s of the link on line %u; give one "
			"of them another subnet",
			prefix_text(link->subnet).text, prefix_text(other->subnet).text,
			other->line);
	return number_ends(link, error);
}

static bool check_router_id(const struct lab_topology *topology, const struct lab_node *router,
                            uint32_t line, struct error *error)
{
	struct short_text id = ipv4_text(router->address);
	const struct lab_link *link = overlapping_link(topology, topology->link_count,
	                                               (struct prefix){router->address, 32});

	if (link)
		return lab_fail(
			error, line,
			"%s's router ID %s lies in the subnet of the link on line %u; change "
			"its router-id or that subnet",
			router->name, id.text, link->line);
	for (const struct lab_node *other = topology->nodes; other < router; other++)
		if (other->address == router->address)
			return lab_fail(error, line,
			                "%s and %s both have the router ID %s; give one of them "
			                "another router-id",
			                other->name, router->name, id.text);
	return true;
}

static bool assign_node(const struct lab_topology *topology, struct lab_node *node,
                        struct error *error)
{
	const config_setting_t *given = lab_member(node->settings, "router-id");

	if (!node->is_router) {
		const struct lab_end *end = lab_first_routed_end(node);
		node->address = end ? end->address.address : 0;
		return true;
	}
	node->address = ROUTER_BASE + (node - topology->nodes) + 1;
	if (given) {
		const char *text = lab_text(given, error);
		if (!text || !ipv4_parse(text, &node->address, error))
			return lab_blame(given, error);
	}
	return check_router_id(topology, node, given ? given->line : node->line, error);
}

/* Aliases take the addresses after those of the link's ends. */
static bool assign_alias(struct lab_topology *topology, size_t index, struct error *error)
{
	struct lab_alias *alias = &topology->aliases[index];
	const struct lab_end *end = lab_first_routed_end(alias->host);

	if (!end)
		return lab_fail(error, alias->line,
		                "%s has no link with a subnet to hold '%s'; add one",
		                alias->host->name, alias->name);
	alias->address = end->link->subnet.address + 1 + end->link->end_count;
	for (size_t i = 0; i < index; i++)
		alias->address += prefix_contains(end->link->subnet, topology->aliases[i].address);
	return prefix_has_host(end->link->subnet, alias->address) ||
	       lab_fail(error, alias->line, "%s has no address left for '%s'; give a larger subnet",
	                prefix_text(end->link->subnet).text, alias->name);
}

bool lab_assign_addresses(struct lab_topology *topology, struct error *error)
{
	for (size_t i = 0; i < topology->link_count; i++)
		if (!assign_link(topology, &topology->links[i], error))
			return false;
	for (size_t i = 0; i < topology->node_count; i++)
		if (!assign_node(topology, &topology->nodes[i], error))
			return false;
	for (size_t i = 0; i < topology->alias_count; i++)
		if (!assign_alias(topology, i, error))
			return false;
	return true;
}
