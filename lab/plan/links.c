#include "lab/plan/links.h"

#include <stdio.h>
#include <sys/param.h>

#include "base/label.h"
#include "base/memory.h"
#include "base/quantity.h"
#include "lab/plan/setting.h"

enum {
	DEFAULT_MTU = 1500,
	SMALLEST_MTU = 576,
	LARGEST_MTU = 9600,
	LABEL_ROOM = 12 * SHIM_BYTES, /* the most that one entry pushes */
};

/* The link's own setting, or else the one for all links, or NULL. */
static const config_setting_t *link_setting(const struct lab_topology *topology,
                                            const struct lab_link *link, const char *key)
{
	const config_setting_t *own = lab_member(link->settings, key);

	return own ? own : lab_member(topology->link_defaults, key);
}

static bool read_mtu(const config_setting_t *setting, uint32_t *mtu, struct error *error)
{
	uint64_t number;

	if (!setting)
		return true;
	const char *text = lab_text(setting, error);
	if (!text)
		return false;
	if (!number_parse(text, SMALLEST_MTU, LARGEST_MTU, &number, error)) {
		error_prefix(error, "%s: ", setting->name);
		return lab_blame(setting, error);
	}
	*mtu = number;
	return true;
}

static bool read_mtus(const struct lab_topology *topology, struct lab_link *link,
                      struct error *error)
{
	bool between_routers = link->ends[0].node->is_router && link->ends[1].node->is_router;

	link->mtu = DEFAULT_MTU;
	if (!read_mtu(link_setting(topology, link, "mtu"), &link->mtu, error))
		return false;
	link->mpls_mtu = MIN(link->mtu + (between_routers ? LABEL_ROOM : 0), LARGEST_MTU);
	return read_mtu(link_setting(topology, link, "mpls-mtu"), &link->mpls_mtu, error);
}

static bool check_type(const config_setting_t *setting, struct error *error)
{
	static const char *const types[] = {"af_xdp", "af_packet", NULL};

	if (!setting)
		return true;
	const char *type = lab_text(setting, error);
	if (type && !lab_key_listed(type, types))
		return lab_fail(error, setting->line,
		                "a link cannot have type '%.40s'; give \"af_xdp\" or \"af_packet\"",
		                type);
	return type;
}

static bool check_keys(const struct lab_topology *topology, const struct lab_link *link,
                       struct error *error)
{
	static const char *const assigned[] = {"name", "device", "address", "mac", NULL};
	static const char *const between_hosts[] = {"ends", "subnet", "mtu", NULL};
	static const char why[] =
		"is assigned by the lab; remove it (subnet chooses the addresses)";

	if (!link->ends[0].node->is_router && !link->ends[1].node->is_router &&
	    !lab_only_keys(link->settings, between_hosts, error)) {
		error_set(error, "a link between two hosts takes only ends, subnet and mtu; "
		                 "remove its other keys");
		return false;
	}
	return lab_without_keys(link->settings, assigned, why, error) &&
	       lab_without_keys(topology->link_defaults, assigned, why, error) &&
	       check_type(link_setting(topology, link, "type"), error);
}

static bool read_ends(const struct lab_topology *topology, struct lab_link *link,
                      const config_setting_t *names, struct error *error)
{
	if (!names || !lab_is_list(names) || config_setting_length(names) != 2 ||
	    !config_setting_get_string_elem(names, 0) || !config_setting_get_string_elem(names, 1))
		return lab_fail(error, link->line,
		                "a link joins two nodes; write [\"a\", \"b\"] or "
		                "{ ends = [\"a\", \"b\"]; }");
	for (int side = 0; side < 2; side++) {
		const char *name = config_setting_get_string_elem(names, side);
		struct lab_node *node = lab_find_node(topology, name, error);
		if (!node)
			return lab_blame(names, error);
		link->ends[side] =
			(struct lab_end){.node = node, .link = link, .peer = &link->ends[!side]};
	}
	return link->ends[0].node != link->ends[1].node ||
	       lab_fail(error, names->line, "this link joins %s to itself; name another node",
	                link->ends[0].node->name);
}

/* Names the end, and adds it to its node. */
static bool attach(struct lab_end *end, struct error *error)
{
	const struct lab_node *peer = end->peer->node;
	const struct lab_end *earlier;
	unsigned nth = 1;

	STAILQ_FOREACH(earlier, &end->node->ends, next)
		nth += earlier->peer->node == peer;
	if (snprintf(end->port, sizeof end->port, nth == 1 ? "%s" : "%s.%u", peer->name, nth) >=
	    LAB_NAME_SIZE)
		return lab_fail(error, end->link->line,
		                "the port name '%s.%u' is over %d characters; shorten '%s'",
		                peer->name, nth, LAB_NAME_SIZE - 1, peer->name);
	snprintf(end->device, sizeof end->device, "eth%u", end->node->end_count++);
	STAILQ_INSERT_TAIL(&end->node->ends, end, next);
	return true;
}

static bool read_link(struct lab_topology *topology, const config_setting_t *item,
                      struct error *error)
{
	if (topology->link_count == LAB_MAX_LINKS)
		return lab_fail(error, item->line, "a lab has at most %d links; remove some",
		                LAB_MAX_LINKS);
	struct lab_link *link = &topology->links[topology->link_count++];

	link->number = topology->link_count;
	link->line = item->line;
	link->settings = config_setting_is_group(item) ? item : NULL;
	return read_ends(topology, link, link->settings ? lab_member(item, "ends") : item, error) &&
	       check_keys(topology, link, error) && read_mtus(topology, link, error) &&
	       attach(&link->ends[0], error) && attach(&link->ends[1], error);
}

bool lab_read_links(struct lab_topology *topology, const config_setting_t *root,
                    struct error *error)
{
	const config_setting_t *list = lab_member(root, "links"), *item;

	if (!list)
		return true;
	if (!lab_is_list(list))
		return lab_fail(error, list->line,
		                "links is a list; write links = ( [\"a\", \"b\"] );");
	topology->links = memory_zeroed(MIN(config_setting_length(list), LAB_MAX_LINKS) *
	                                sizeof *topology->links);
	SETTING_FOREACH(item, list)
		if (!read_link(topology, item, error))
			return false;
	return true;
}
