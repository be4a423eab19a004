/* What the holder of a path may ask of the database afterwards. */
#include "ctrl/te/graph.h"
#include "ctrl/te/state.h"

bool te_path_stands(struct node *node, const struct cspf_path *path, uint64_t *metric)
{
	struct te_database *database = &node->te->database;
	const struct te_graph *graph = te_database_graph(database);

	*metric = 0;
	for (const struct cspf_hop *hop = path->hops; hop && hop < path->hops + path->hop_count;
	     hop++) {
		const struct te_entry *entry = te_database_find(database, hop->from, hop->instance);
		if (!entry || entry->edge == TE_NONE ||
		    !te_edge_is_up(graph, &graph->edges[entry->edge]))
			return false;
		*metric += entry->link.metric;
	}
	return true;
}

bool te_path_meets(struct node *node, const struct cspf_request *request,
                   const struct cspf_path *path)
{
	struct cspf_request own = *request;

	own.from = node->te->router_id;
	return cspf_allows(&node->te->database, &own, path);
}

uint32_t te_router_at(struct node *node, uint32_t address)
{
	const struct te_graph *graph = te_database_graph(&node->te->database);
	uint32_t vertex = address ? te_graph_find_router(graph, address) : TE_NONE;

	return vertex == TE_NONE ? address : graph->vertices[vertex].id;
}

void te_listen(struct node *node, te_listener *listener)
{
	node->te->listener = listener;
}
