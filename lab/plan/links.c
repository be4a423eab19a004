#include "lab/plan/links.h"

#include <stdio.h>
#include <string.h>
#include <sys/param.h>

#include "base/label.h"
#include "base/memory.h"
#include "base/quantity.h"
#include "lab/plan/nodes.h"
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
	bool between_routers = lab_routers_on(link) > 1;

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
	static const char *const between_hosts[] = {"name", "ends", "subnet", "mtu", NULL};
	static const char why[] =
		"is assigned by the lab; remove it (subnet chooses the addresses)";

	if (!lab_routers_on(link) && !lab_only_keys(link->settings, between_hosts, error)) {
		error_set(error, "a link between two hosts takes only ends, subnet and mtu; "
		                 "remove its other keys");
		return false;
	}
	/* A segment may choose its name. */
	return lab_without_keys(link->settings, assigned + (link->end_count > 2), why, error) &&
	       lab_without_keys(topology->link_defaults, assigned, why, error) &&
	       check_type(link_setting(topology, link, "type"), error);
}

static bool is_list_of_names(const config_setting_t *names)
{
	const config_setting_t *name;

	SETTING_FOREACH(name, names)
		if (!config_setting_get_string(name))
			return false;
	return names && lab_is_list(names);
}

static bool read_ends(const struct lab_topology *topology, struct lab_link *link,
                      const config_setting_t *names, struct error *error)
{
	const config_setting_t *name;

	if (!is_list_of_names(names) || config_setting_length(names) < 2)
		return lab_fail(error, link->line,
		                "a link joins two nodes or more; write [\"a\", \"b\"] or "
		                "{ ends = [\"a\", \"b\"]; }");
	if (config_setting_length(names) > LAB_MAX_LINK_ENDS)
		return lab_fail(error, link->line, "a link has at most %d ends; split this one",
		                LAB_MAX_LINK_ENDS);
	link->ends = memory_zeroed(config_setting_length(names) * sizeof *link->ends);
	SETTING_FOREACH(name, names) {
		struct lab_node *node =
			lab_find_node(topology, config_setting_get_string(name), error);
		if (!node)
			return lab_blame(names, error);
		LAB_ENDS_FOREACH(earlier, link)
			if (earlier->node == node)
				return lab_fail(error, names->line,
				                "this link joins %s to itself; name another node",
				                node->name);
		link->ends[link->end_count++] = (struct lab_end){.node = node, .link = link};
	}
	for (int side = 0; link->end_count == 2 && side < 2; side++)
		link->ends[side].peer = &link->ends[!side];
	return true;
}

static bool name_segment(const struct lab_topology *topology, struct lab_link *link,
                         struct error *error)
{
	const config_setting_t *given = lab_member(link->settings, "name");
	struct short_text name = short_text("lan%u", link->number);

	if (given)
		return lab_read_name(topology, given, link->name, error);
	if (lab_line_of_name(topology, name.text))
		return lab_fail(error, link->line,
		                "this segment would be named '%s', which is in use; give it a name",
		                name.text);
	snprintf(link->name, sizeof link->name, "%s", name.text);
	return true;
}

static bool name_port(struct lab_end *end, struct error *error)
{
	const struct lab_end *earlier;
	unsigned nth = 1;

	if (!end->peer) {
		memcpy(end->port, end->link->name, sizeof end->port);
		return true;
	}
	const struct lab_node *peer = end->peer->node;
	STAILQ_FOREACH(earlier, &end->node->ends, next)
		nth += earlier->peer && earlier->peer->node == peer;
	return snprintf(end->port, sizeof end->port, nth == 1 ? "%s" : "%s.%u", peer->name, nth) <
	               LAB_NAME_SIZE ||
	       lab_fail(error, end->link->line,
	                "the port name '%s.%u' is over %d characters; shorten '%s'", peer->name,
	                nth, LAB_NAME_SIZE - 1, peer->name);
}

/* Names the ends, and adds them to their nodes. */
static bool attach(struct lab_topology *topology, struct lab_link *link, struct error *error)
{
	if (link->end_count > 2 && !name_segment(topology, link, error))
		return false;
	LAB_ENDS_FOREACH(end, link) {
		if (!name_port(end, error))
			return false;
		end->index = topology->end_count++;
		snprintf(end->device, sizeof end->device, "eth%u", end->node->end_count++);
		STAILQ_INSERT_TAIL(&end->node->ends, end, next);
	}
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
	       attach(topology, link, error);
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
