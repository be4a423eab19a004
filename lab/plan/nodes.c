#include "lab/plan/nodes.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "lab/plan/setting.h"

/* A dot is left out so that "p2.2" can name a second link to p2. */
static bool is_well_formed(const char *name)
{
	if (!isalpha((unsigned char)*name) || strlen(name) >= LAB_NAME_SIZE)
		return false;
	for (; *name; name++)
		if (!isalnum((unsigned char)*name) && *name != '-' && *name != '_')
			return false;
	return true;
}

/* Ports are named after nodes, so a node cannot have the name of another interface. */
bool lab_name_is_reserved(const char *name)
{
	static const char *const reserved[] = {"lo", "lsr0", "all", "default", "localhost", NULL};

	return lab_key_listed(name, reserved) || (strncmp(name, "eth", 3) == 0 && name[3] &&
	                                          !name[3 + strspn(name + 3, "0123456789")]);
}

uint32_t lab_line_of_name(const struct lab_topology *topology, const char *name)
{
	for (size_t i = 0; i < topology->node_count; i++)
		if (strcasecmp(topology->nodes[i].name, name) == 0)
			return topology->nodes[i].line;
	for (size_t i = 0; i < topology->alias_count; i++)
		if (strcasecmp(topology->aliases[i].name, name) == 0)
			return topology->aliases[i].line;
	for (size_t i = 0; i < topology->link_count; i++)
		if (strcasecmp(topology->links[i].name, name) == 0)
			return topology->links[i].line;
	return 0;
}

bool lab_read_name(const struct lab_topology *topology, const config_setting_t *setting,
                   char copy[LAB_NAME_SIZE], struct error *error)
{
	const char *name = config_setting_get_string(setting);

	if (!name)
		return lab_fail(error, setting->line,
		                "a name is missing here; write one as \"p1\"");
	if (!is_well_formed(name))
		return lab_fail(error, setting->line,
		                "'%.40s' cannot be a name; use a letter and then up to %d letters, "
		                "digits, '-' or '_'",
		                name, LAB_NAME_SIZE - 2);
	if (lab_name_is_reserved(name))
		return lab_fail(error, setting->line,
		                "the name '%s' has a meaning in Linux; choose another", name);
	uint32_t earlier = lab_line_of_name(topology, name);
	if (earlier)
		return lab_fail(error, setting->line,
		                "the name '%s' is also used on line %u; choose another", name,
		                earlier);
	snprintf(copy, LAB_NAME_SIZE, "%s", name);
	return true;
}

static bool read_aliases(struct lab_topology *topology, struct lab_node *host, struct error *error)
{
	const config_setting_t *list = lab_member(host->settings, "aliases"), *item;

	if (list && !lab_is_list(list))
		return lab_fail(error, list->line, "aliases is a list; write aliases = [\"web\"];");
	SETTING_FOREACH(item, list) {
		if (topology->alias_count == LAB_MAX_ALIASES)
			return lab_fail(error, item->line,
			                "a lab has at most %d aliases; remove some",
			                LAB_MAX_ALIASES);
		struct lab_alias *alias = &topology->aliases[topology->alias_count];
		*alias = (struct lab_alias){.line = item->line, .host = host};
		if (!lab_read_name(topology, item, alias->name, error))
			return false;
		topology->alias_count++;
	}
	return true;
}

static bool read_node(struct lab_topology *topology, const config_setting_t *item, bool is_router,
                      struct error *error)
{
	static const char *const host_keys[] = {"name", "aliases", NULL};

	if (topology->node_count == LAB_MAX_NODES)
		return lab_fail(error, item->line,
		                "a lab has at most %d routers and hosts; remove some",
		                LAB_MAX_NODES);
	struct lab_node *node = &topology->nodes[topology->node_count];
	*node = (struct lab_node){.is_router = is_router,
	                          .line = item->line,
	                          .settings = config_setting_is_group(item) ? item : NULL};
	STAILQ_INIT(&node->ends);
	if (!is_router && !lab_only_keys(node->settings, host_keys, error))
		return false;
	const config_setting_t *name = node->settings ? lab_member(item, "name") : item;
	if (!name)
		return lab_fail(error, item->line, "this %s has no name; add name = \"...\";",
		                is_router ? "router" : "host");
	if (!lab_read_name(topology, name, node->name, error))
		return false;
	topology->node_count++;
	topology->router_count += is_router;
	return is_router || read_aliases(topology, node, error);
}

static bool read_list(struct lab_topology *topology, const config_setting_t *list, bool routers,
                      struct error *error)
{
	const config_setting_t *item;

	if (list && !lab_is_list(list))
		return lab_fail(error, list->line, "%s is a list; write %s = ( \"a\", \"b\" );",
		                list->name, list->name);
	SETTING_FOREACH(item, list)
		if (!read_node(topology, item, routers, error))
			return false;
	return true;
}

bool lab_read_nodes(struct lab_topology *topology, const config_setting_t *root,
                    struct error *error)
{
	topology->nodes = memory_zeroed(LAB_MAX_NODES * sizeof *topology->nodes);
	topology->aliases = memory_zeroed(LAB_MAX_ALIASES * sizeof *topology->aliases);
	if (!read_list(topology, lab_member(root, "routers"), true, error) ||
	    !read_list(topology, lab_member(root, "hosts"), false, error))
		return false;
	return topology->node_count ||
	       lab_fail(error, 1, "the lab is empty; add routers = ( \"p1\", \"p2\" );");
}
