#include "ctrl/te/graph.h"

#include <stdlib.h>
#include <sys/param.h>

#include "base/memory.h"

static int compare_vertices(const void *first, const void *second)
{
	const struct te_vertex *a = first, *b = second;

	return te_order(a->is_network, b->is_network) ?: te_order(a->id, b->id);
}

static int compare_edges(const void *first, const void *second)
{
	const struct te_edge *a = first, *b = second;

	return te_order(a->from, b->from)
	               ?: te_order(a->to, b->to) ?: te_order(a->entry->instance, b->entry->instance);
}

static uint32_t find_vertex(const struct te_graph *graph, uint32_t id, bool is_network)
{
	const struct te_vertex *vertex =
		bsearch(&(struct te_vertex){.id = id, .is_network = is_network}, graph->vertices,
	                graph->vertex_count, sizeof *vertex, compare_vertices);

	return vertex ? vertex - graph->vertices : TE_NONE;
}

static void add_vertices(struct te_graph *graph, struct te_entry *entry)
{
	struct te_vertex *vertices = graph->vertices;
	uint32_t count = 0;

	for (; entry; entry = te_database_next(entry)) {
		if (!count || vertices[count - 1].is_network ||
		    vertices[count - 1].id != entry->router)
			vertices[count++] = (struct te_vertex){entry->router, entry->router};
		if (entry->link.ends.type == TE_MULTI_ACCESS)
			vertices[count++] =
				(struct te_vertex){entry->link.ends.link_id, .is_network = true};
	}
	qsort(vertices, count, sizeof *vertices, compare_vertices);
	for (uint32_t i = 0; i < count; i++)
		if (!i || compare_vertices(&vertices[graph->vertex_count - 1], &vertices[i]))
			vertices[graph->vertex_count++] = vertices[i];
}

static void add_entry(struct te_graph *graph, struct te_entry *entry)
{
	const struct te_ends *ends = &entry->link.ends;
	bool is_multi_access = ends->type == TE_MULTI_ACCESS;
	uint32_t from = find_vertex(graph, entry->router, false);
	uint32_t to = ends->type ? find_vertex(graph, ends->link_id, is_multi_access) : TE_NONE;

	if (entry->router_address)
		graph->vertices[from].router_address = entry->router_address;
	entry->edge = TE_NONE;
	if (to == TE_NONE || to == from)
		return;
	graph->edges[graph->edge_count++] = (struct te_edge){from, to, TE_NONE, entry};
	if (is_multi_access)
		graph->edges[graph->edge_count++] = (struct te_edge){to, from, TE_NONE, entry};
}

static void index_edges(struct te_graph *graph)
{
	qsort(graph->edges, graph->edge_count, sizeof *graph->edges, compare_edges);
	for (uint32_t i = 0; i < graph->edge_count; i++) {
		const struct te_edge *edge = &graph->edges[i];
		struct te_vertex *vertex = &graph->vertices[edge->from];
		if (!vertex->end_edge)
			vertex->first_edge = i;
		vertex->end_edge = i + 1;
		if (!vertex->is_network)
			edge->entry->edge = i;
	}
}

/* Routers differ in how much they say of a link, so two ends may be no more than possible. */
enum match { MATCH_IMPOSSIBLE, MATCH_POSSIBLE, MATCH_CERTAIN };

/* RFC 3630 section 2.5.4 and RFC 4203 section 1.1: how parallel links are told apart. */
static enum match leads_to(const struct te_ends *near, const struct te_ends *far)
{
	/* A router without identifiers sees an unnumbered end under the router ID that it borrows.
	 */
	if (near->remote_addresses[0] && far->local_identifier && !far->local_addresses[0] &&
	    !near->remote_identifier &&
	    !te_addresses_include(near->remote_addresses, near->link_id))
		return MATCH_IMPOSSIBLE;
	if (near->remote_identifier && far->local_identifier)
		return near->remote_identifier == far->local_identifier ? MATCH_CERTAIN
		                                                        : MATCH_IMPOSSIBLE;
	if (!near->remote_addresses[0] || !far->local_addresses[0])
		return MATCH_POSSIBLE;
	for (unsigned i = 0; i < TE_MAX_ADDRESSES; i++)
		if (te_addresses_include(far->local_addresses, near->remote_addresses[i]))
			return MATCH_CERTAIN;
	return MATCH_IMPOSSIBLE;
}

static bool are_twins(const struct te_entry *a, const struct te_entry *b, enum match least)
{
	if (a->link.ends.type == TE_MULTI_ACCESS)
		return a == b;

	enum match forth = leads_to(&a->link.ends, &b->link.ends);
	enum match back = leads_to(&b->link.ends, &a->link.ends);
	return forth != MATCH_IMPOSSIBLE && back != MATCH_IMPOSSIBLE &&
	       (forth >= least || back >= least);
}

/* Where the edges that lead back along this one start, if there are any. */
static uint32_t first_back(const struct te_graph *graph, const struct te_edge *edge)
{
	uint32_t low = graph->vertices[edge->to].first_edge,
		 high = graph->vertices[edge->to].end_edge;

	while (low < high) {
		uint32_t middle = low + (high - low) / 2;
		if (graph->edges[middle].to < edge->from)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

static void pair_edge(struct te_graph *graph, uint32_t index, enum match least)
{
	struct te_edge *edge = &graph->edges[index];
	uint32_t first = first_back(graph, edge);
	uint32_t end = MIN(graph->vertices[edge->to].end_edge, first + TE_MAX_PARALLEL_EDGES);

	for (uint32_t i = first; i < end && graph->edges[i].to == edge->from; i++) {
		struct te_edge *back = &graph->edges[i];
		if (back->twin == TE_NONE && are_twins(edge->entry, back->entry, least)) {
			edge->twin = i;
			back->twin = index;
			return;
		}
	}
}

/* The two-way check, which gives each edge one twin at most. */
static void pair_edges(struct te_graph *graph, enum match least)
{
	for (uint32_t i = 0, first_parallel = 0; i < graph->edge_count; i++) {
		const struct te_edge *edge = &graph->edges[i],
				     *first = &graph->edges[first_parallel];
		if (edge->from != first->from || edge->to != first->to)
			first_parallel = i;
		if (edge->twin == TE_NONE && i - first_parallel < TE_MAX_PARALLEL_EDGES)
			pair_edge(graph, i, least);
	}
}

struct te_graph *te_graph_build(struct te_database *database)
{
	struct te_graph *graph = memory_zeroed(sizeof *graph);
	struct te_entry *first = te_database_seek(database, 0, 0);
	size_t room = 1;

	for (struct te_entry *entry = first; entry; entry = te_database_next(entry))
		room++;
	graph->vertices = memory_resize(NULL, 2 * room * sizeof *graph->vertices);
	graph->edges = memory_resize(NULL, 2 * room * sizeof *graph->edges);
	graph->first_entry = first;
	add_vertices(graph, first);
	for (struct te_entry *entry = first; entry; entry = te_database_next(entry))
		add_entry(graph, entry);
	index_edges(graph);
	pair_edges(graph, MATCH_CERTAIN);
	pair_edges(graph, MATCH_POSSIBLE);
	return graph;
}

void te_graph_free(struct te_graph *graph)
{
	if (!graph)
		return;
	free(graph->vertices);
	free(graph->edges);
	free(graph);
}

/* A router that has left may still seem to hold its addresses. */
static uint32_t find_reachable(const struct te_graph *graph, uint32_t router)
{
	uint32_t vertex = find_vertex(graph, router, false);

	return vertex != TE_NONE && graph->vertices[vertex].is_reachable ? vertex : TE_NONE;
}

/* Router IDs are the common case; an index of all addresses would slow every rebuild. */
uint32_t te_graph_find_router(const struct te_graph *graph, uint32_t address)
{
	uint32_t vertex = find_reachable(graph, address);

	for (struct te_entry *entry = graph->first_entry; address && entry && vertex == TE_NONE;
	     entry = te_database_next(entry))
		if (entry->router_address == address ||
		    te_addresses_include(entry->link.ends.local_addresses, address))
			vertex = find_reachable(graph, entry->router);
	return vertex;
}
