#include "lab/plan/topology.h"

#include <stdlib.h>
#include <string.h>

#include "base/suggest.h"
#include "lab/plan/setting.h"

void lab_topology_free(struct lab_topology *topology)
{
	if (!topology)
		return;
	config_destroy(&topology->file);
	free(topology->nodes);
	for (size_t i = 0; i < topology->link_count; i++)
		free(topology->links[i].ends);
	free(topology->links);
	free(topology->aliases);
	free(topology);
}

struct lab_node *lab_find_node(const struct lab_topology *topology, const char *name,
                               struct error *error)
{
	struct suggestion suggestion = {.typed = name};

	for (size_t i = 0; i < topology->node_count; i++)
		if (strcmp(topology->nodes[i].name, name) == 0)
			return &topology->nodes[i];
	for (size_t i = 0; i < topology->node_count; i++)
		suggestion_offer(&suggestion, topology->nodes[i].name);
	error_set(error, "no router or host is named '%.40s'; did you mean '%s'?", name,
	          suggestion.best);
	return NULL;
}

struct lab_node *lab_router_with_id(const struct lab_topology *topology, uint32_t id)
{
	for (size_t i = 0; i < topology->router_count; i++)
		if (topology->nodes[i].address == id)
			return &topology->nodes[i];
	return NULL;
}

struct lab_end *lab_find_end(const struct lab_node *node, const char *port, struct error *error)
{
	struct suggestion suggestion = {.typed = port};
	struct lab_end *end;

	STAILQ_FOREACH(end, &node->ends, next)
		if (strcmp(end->port, port) == 0)
			return end;
	STAILQ_FOREACH(end, &node->ends, next)
		suggestion_offer(&suggestion, end->port);
	if (suggestion.best)
		error_set(error, "%s has no link to '%.40s'; name a neighbour, such as '%s'",
		          node->name, port, suggestion.best);
	else
		error_set(error, "%s has no link to '%.40s'; add one to links", node->name, port);
	return NULL;
}

struct lab_end *lab_first_routed_end(const struct lab_node *node)
{
	struct lab_end *end;

	STAILQ_FOREACH(end, &node->ends, next)
		if (end->link->routed)
			break;
	return end;
}

struct lab_end *lab_gateway_end(const struct lab_node *host)
{
	const struct lab_end *own;

	STAILQ_FOREACH(own, &host->ends, next)
		LAB_ENDS_FOREACH(end, own->link)
			if (end->link->routed && end->node->is_router)
				return end;
	return NULL;
}

unsigned lab_routers_on(const struct lab_link *link)
{
	unsigned count = 0;

	LAB_ENDS_FOREACH(end, link)
		count += end->node->is_router;
	return count;
}

bool lab_runs_ospf(const struct lab_topology *topology, const struct lab_node *node)
{
	return node->is_router &&
	       (lab_member(topology->defaults, "ospf") || lab_member(node->settings, "ospf"));
}
