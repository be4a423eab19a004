#include "lab/plan/names.h"

#include <ctype.h>
#include <string.h>

#include "base/memory.h"
#include "lab/plan/setting.h"
#include "lab/plan/tree.h"
#include "lab/plan/writer.h"

enum meaning { NOT_AN_ADDRESS, NEXT_HOP, NODE_ADDRESS, NODE_PREFIX };

/*
 * Where a name stands for an address. Ports are named after nodes too, so the value alone cannot
 * tell: `to` is a port in `vlans` and a router in `lsps`.
 */
static const struct {
	const char *kind; /* a top-level key; NULL for any */
	const char *key;
	enum meaning meaning;
} address_keys[] = {
	{NULL, "via", NEXT_HOP},         {"neighbors", "address", NEXT_HOP},
	{NULL, "prefix", NODE_PREFIX},   {NULL, "prefixes", NODE_PREFIX},
	{"lsps", "to", NODE_ADDRESS},    {"lsps", "path", NODE_ADDRESS},
	{"lsps", "loose", NODE_ADDRESS}, {"lsps", "include", NODE_ADDRESS},
	{"lsps", "avoid", NODE_ADDRESS},
};

struct scope {
	const struct lab_topology *topology;
	const struct lab_node *router;
	const char *kind;
};

static enum meaning meaning_of(const char *kind, const char *key)
{
	for (size_t i = 0; i < ARRAY_SIZE(address_keys); i++)
		if (strcmp(key, address_keys[i].key) == 0 &&
		    (!address_keys[i].kind || strcmp(kind, address_keys[i].kind) == 0))
			return address_keys[i].meaning;
	return NOT_AN_ADDRESS;
}

/* The end of the named node on the first segment that it shares with `router`, or NULL. */
static const struct lab_end *find_on_segments(const struct lab_node *router, const char *name)
{
	const struct lab_end *own;

	STAILQ_FOREACH(own, &router->ends, next)
		LAB_ENDS_FOREACH(end, own->link)
			if (end != own && strcmp(end->node->name, name) == 0)
				return end;
	return NULL;
}

static bool find_next_hop(const struct lab_node *router, const char *name, struct prefix *found,
                          struct error *error)
{
	const struct lab_end *own = lab_find_end(router, name, error);
	const struct lab_end *end = own ? own->peer : find_on_segments(router, name);

	if (!end)
		return own && fail(error, "%s is a segment; name a node on it", name);
	*found = end->address;
	return end->link->routed ||
	       fail(error, "the link from %s to %s has no subnet; give it one", router->name, name);
}

/* A host's address comes with its subnet's length; any other is a /32. */
static bool find_address(const struct lab_topology *topology, const char *name,
                         struct prefix *found, struct error *error)
{
	for (size_t i = 0; i < topology->alias_count; i++) {
		if (strcmp(topology->aliases[i].name, name) == 0) {
			*found = (struct prefix){topology->aliases[i].address, 32};
			return true;
		}
	}
	const struct lab_node *node = lab_find_node(topology, name, error);
	if (!node)
		return false;
	const struct lab_end *end = node->is_router ? NULL : lab_first_routed_end(node);
	*found = end ? end->address : (struct prefix){node->address, 32};
	return node->is_router || end ||
	       fail(error, "%s has no address; give it a link with a subnet", name);
}

static bool translate(const struct scope *scope, const char *name, enum meaning meaning,
                      struct short_text *text, struct error *error)
{
	struct prefix found;

	if (!(meaning == NEXT_HOP ? find_next_hop(scope->router, name, &found, error)
	                          : find_address(scope->topology, name, &found, error)))
		return false;
	*text = meaning == NODE_PREFIX ? prefix_text(prefix_network(found))
	                               : ipv4_text(found.address);
	return true;
}

static bool resolve(const struct scope *scope, config_setting_t *setting, enum meaning meaning,
                    struct error *error)
{
	config_setting_t *child;
	struct short_text address;

	/* A list's items have no key, and take the meaning of the list's. */
	SETTING_FOREACH(child, setting)
		if (!resolve(scope, child,
		             child->name ? meaning_of(scope->kind, child->name) : meaning, error))
			return false;
	const char *name = config_setting_get_string(setting);
	if (meaning == NOT_AN_ADDRESS || !name || !isalpha((unsigned char)*name))
		return true;
	if (!translate(scope, name, meaning, &address, error)) {
		error->line = lab_tree_origin(setting);
		return false;
	}
	config_setting_set_string(setting, address.text);
	return true;
}

bool lab_resolve_names(const struct lab_topology *topology, const struct lab_node *router,
                       config_setting_t *root, struct error *error)
{
	config_setting_t *member;

	SETTING_FOREACH(member, root)
		if (!resolve(&(struct scope){topology, router, member->name}, member,
		             NOT_AN_ADDRESS, error))
			return false;
	return true;
}

static const char *const meanings[] = {
	[NEXT_HOP] = "next-hop", [NODE_ADDRESS] = "address", [NODE_PREFIX] = "prefix"};

struct short_text lab_name_text(const struct lab_topology *topology, const struct lab_node *router,
                                const char *name, const char *meaning)
{
	struct short_text text = {0};
	struct error unknown;

	for (unsigned each = NEXT_HOP; each < ARRAY_SIZE(meanings); each++)
		if (strcmp(meaning, meanings[each]) == 0)
			translate(&(struct scope){topology, router}, name, each, &text, &unknown);
	return text;
}

static void add_name(json_t *table, const struct scope *scope, const char *name)
{
	json_t *entry = json_object();
	struct short_text text;
	struct error unknown;

	for (unsigned each = NEXT_HOP; each < ARRAY_SIZE(meanings); each++)
		if (translate(scope, name, each, &text, &unknown))
			json_object_set_new(entry, meanings[each], json_string(text.text));
	json_object_set_new(table, name, entry);
}

json_t *lab_names_table(const struct lab_topology *topology, const struct lab_node *router)
{
	const struct scope scope = {topology, router};
	const struct lab_end *end;
	json_t *table = json_object();

	for (size_t i = 0; i < topology->node_count; i++)
		add_name(table, &scope, topology->nodes[i].name);
	for (size_t i = 0; i < topology->alias_count; i++)
		add_name(table, &scope, topology->aliases[i].name);
	STAILQ_FOREACH(end, &router->ends, next)
		add_name(table, &scope, end->port);
	return table;
}

char *lab_hosts_text(const struct lab_topology *topology)
{
	struct lab_writer writer;
	FILE *out = lab_writer_open(&writer);
	const struct lab_end *end;

	fputs("127.0.0.1 localhost\n::1 localhost\n", out);
	for (size_t i = 0; i < topology->node_count; i++) {
		const struct lab_node *node = &topology->nodes[i];
		if (node->is_router)
			fprintf(out, "%s %s\n", ipv4_text(node->address).text, node->name);
		STAILQ_FOREACH(end, &node->ends, next)
			if (end->link->routed)
				fprintf(out, "%s %s %s.%s\n", ipv4_text(end->address.address).text,
				        node->name, node->name, end->port);
	}
	for (size_t i = 0; i < topology->alias_count; i++)
		fprintf(out, "%s %s\n", ipv4_text(topology->aliases[i].address).text,
		        topology->aliases[i].name);
	return lab_writer_finish(&writer);
}
