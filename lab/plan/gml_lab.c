#include "lab/plan/gml_lab.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "base/quantity.h"
#include "lab/plan/gml.h"
#include "lab/plan/nodes.h"
#include "lab/plan/setting.h"

/* Leaves room in a port's name for the ".32" of a parallel link. */
enum { LONGEST_NAME = LAB_NAME_SIZE - 4 };

#define DEFAULT_BANDWIDTH "10G"

struct edge {
	size_t source, target;
	bool answered; /* by one in the other direction */
};

struct conversion {
	struct gml_graph graph;
	struct short_text *names;
	struct edge *edges;
	size_t edge_count;
};

static config_setting_t *add(config_setting_t *parent, const char *key, int type, uint32_t line)
{
	config_setting_t *setting = config_setting_add(parent, key, type);

	setting->line = line;
	return setting;
}

static void add_text(config_setting_t *parent, const char *key, const char *text, uint32_t line)
{
	config_setting_set_string(add(parent, key, CONFIG_TYPE_STRING, line), text);
}

/* GML writes what is not ASCII as in HTML. The length of such an entity at `text`, or 0. */
static size_t entity_length(const char *text)
{
	size_t length = 1;

	while (*text == '&' && (isalnum((unsigned char)text[length]) || text[length] == '#'))
		length++;
	return length > 1 && text[length] == ';' ? length + 1 : 0;
}

/* The label's ASCII letters and digits in lower case, with one '-' for whatever is between. */
static struct short_text plain_name(const struct gml_item *node)
{
	struct short_text name = {0};
	size_t length = 0;
	bool gap = false;

	for (const char *at = *node->label ? node->label : node->id;
	     *at && length + gap < LONGEST_NAME; at++) {
		if (entity_length(at)) {
			at += entity_length(at) - 1;
			continue;
		}
		if (!isalnum((unsigned char)*at)) {
			gap |= length && isascii(*at);
			continue;
		}
		if (gap || (!length && isdigit((unsigned char)*at)))
			name.text[length++] = gap ? '-' : 'n';
		name.text[length++] = (char)tolower((unsigned char)*at);
		gap = false;
	}
	return length ? name : short_text("n");
}

static bool is_taken(const struct short_text *names, size_t count, const char *name)
{
	for (size_t i = 0; i < count; i++)
		if (strcmp(names[i].text, name) == 0)
			return true;
	return lab_name_is_reserved(name);
}

/* No plain name has a '_', and no two nodes have one position, so the result is unique. */
static struct short_text unique_name(const struct conversion *conversion, size_t index)
{
	struct short_text name = plain_name(&conversion->graph.nodes.items[index]);
	struct short_text suffix = short_text("_%zu", index + 1);

	if (!is_taken(conversion->names, index, name.text))
		return name;
	return short_text("%.*s%s", LONGEST_NAME - (int)strlen(suffix.text), name.text,
	                  suffix.text);
}

/* The position of the first node with that ID, or the number of nodes. */
static size_t find_node(const struct gml_graph *graph, const char *id)
{
	size_t index = 0;

	while (index < graph->nodes.count && strcmp(graph->nodes.items[index].id, id) != 0)
		index++;
	return index;
}

static bool add_routers(struct conversion *conversion, config_setting_t *root, struct error *error)
{
	const struct gml_graph *graph = &conversion->graph;
	config_setting_t *routers = add(root, "routers", CONFIG_TYPE_LIST, graph->line);

	for (size_t i = 0; i < graph->nodes.count; i++) {
		const struct gml_item *node = &graph->nodes.items[i];
		size_t first = find_node(graph, node->id);

		if (!*node->id)
			return lab_fail(error, node->line, "this node has no id; give it one");
		if (first != i)
			return lab_fail(
				error, node->line,
				"this node has the id of the one on line %u; change one of them",
				graph->nodes.items[first].line);
		conversion->names[i] = unique_name(conversion, i);
		add_text(routers, NULL, conversion->names[i].text, node->line);
	}
	return true;
}

static bool find_end(const struct gml_graph *graph, const struct gml_item *edge, const char *key,
                     const char *id, size_t *index, struct error *error)
{
	struct short_text shown = short_text("%.40s", id);

	if (!*id)
		return lab_fail(error, edge->line, "this edge has no %s; give a node's id", key);
	*index = find_node(graph, id);
	text_make_printable(shown.text);
	return *index < graph->nodes.count ||
	       lab_fail(error, edge->line,
	                "this edge's %s is %s, and no node has that id; add the node", key,
	                shown.text);
}

/* A link carries both ways, so in a directed graph it stands for an edge and its opposite. */
static bool answers_earlier(struct conversion *conversion, struct edge edge)
{
	for (size_t i = 0; conversion->graph.directed && i < conversion->edge_count; i++) {
		struct edge *earlier = &conversion->edges[i];
		if (!earlier->answered && earlier->source == edge.target &&
		    earlier->target == edge.source) {
			earlier->answered = true;
			return true;
		}
	}
	return false;
}

static bool add_bandwidth(config_setting_t *link, const struct gml_item *edge, struct error *error)
{
	char *rest;
	double speed = strtod(edge->speed, &rest);

	if (*rest || !(speed >= 0 && speed <= (double)RATE_MAX))
		return lab_fail(error, edge->line,
		                "this edge's LinkSpeedRaw is no rate; give bits a second, up to %s",
		                rate_text(RATE_MAX).text);
	add_text(link, "bandwidth",
	         speed >= 1 ? rate_text((uint64_t)speed).text : DEFAULT_BANDWIDTH, edge->line);
	return true;
}

static bool add_links(struct conversion *conversion, config_setting_t *root, struct error *error)
{
	const struct gml_graph *graph = &conversion->graph;
	config_setting_t *links = add(root, "links", CONFIG_TYPE_LIST, graph->line);

	for (size_t i = 0; i < graph->edges.count; i++) {
		const struct gml_item *item = &graph->edges.items[i];
		struct edge edge = {0};

		if (!find_end(graph, item, "source", item->source, &edge.source, error) ||
		    !find_end(graph, item, "target", item->target, &edge.target, error))
			return false;
		if (edge.source == edge.target || answers_earlier(conversion, edge))
			continue;
		conversion->edges[conversion->edge_count++] = edge;
		config_setting_t *link = add(links, NULL, CONFIG_TYPE_GROUP, item->line);
		config_setting_t *ends = add(link, "ends", CONFIG_TYPE_ARRAY, item->line);
		add_text(ends, NULL, conversion->names[edge.source].text, item->line);
		add_text(ends, NULL, conversion->names[edge.target].text, item->line);
		if (!add_bandwidth(link, item, error))
			return false;
	}
	return true;
}

static void add_defaults(config_setting_t *root, uint32_t line)
{
	config_setting_t *defaults = add(root, "defaults", CONFIG_TYPE_GROUP, line);
	config_setting_t *ospf = add(defaults, "ospf", CONFIG_TYPE_GROUP, line);

	add_text(ospf, "network", "point-to-point", line);
	add_text(ospf, "hello-interval", "1", line);
	add_text(ospf, "dead-interval", "4", line);
	add(defaults, "rsvp", CONFIG_TYPE_GROUP, line);
}

bool lab_from_gml(const char *text, config_t *tree, struct error *error)
{
	struct conversion conversion = {0};

	if (!gml_parse(text, &conversion.graph, error))
		return false;
	conversion.names = memory_zeroed(conversion.graph.nodes.count * sizeof *conversion.names);
	conversion.edges =
		memory_zeroed((conversion.graph.edges.count + 1) * sizeof *conversion.edges);
	config_init(tree);
	config_setting_t *root = config_root_setting(tree);
	add_defaults(root, conversion.graph.line);
	bool converted =
		add_routers(&conversion, root, error) && add_links(&conversion, root, error);

	if (!converted)
		config_destroy(tree);
	free(conversion.names);
	free(conversion.edges);
	gml_free(&conversion.graph);
	return converted;
}
