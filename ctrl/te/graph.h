/* The TE database as a graph. It holds only the shape, and points to the entries for the rest. */
#pragma once

#include "ctrl/te/database.h"

#define TE_NONE UINT32_MAX

/* From one vertex to another. Pairing them is quadratic, so any more stay without a twin. */
enum { TE_MAX_PARALLEL_EDGES = 128 };

/* A router, or a multi-access network under its designated router's address. */
struct te_vertex {
	uint32_t id;
	uint32_t router_address; /* the router ID, unless it advertises another */
	uint32_t first_edge, end_edge;
	bool is_network, is_reachable;
};

/* A router's link to a network makes an edge each way, both of the same entry. */
struct te_edge {
	uint32_t from, to;
	uint32_t twin; /* the edge back; TE_NONE if it fails the two-way check */
	struct te_entry *entry;
};

struct te_graph {
	struct te_vertex *vertices; /* routers by ID, and then networks */
	struct te_edge *edges;      /* by from, to and instance */
	struct te_entry *first_entry;
	uint32_t vertex_count, edge_count;
};

/* Also sets each entry's `edge`, which is TE_NONE if its neighbour is not known. */
struct te_graph *te_graph_build(struct te_database *database);
void te_graph_free(struct te_graph *graph);

/* The reachable router that has this ID, router address or interface address, or TE_NONE. */
uint32_t te_graph_find_router(const struct te_graph *graph, uint32_t address);

static inline int te_order(uint64_t a, uint64_t b)
{
	return (a > b) - (a < b);
}

static inline bool te_edge_is_up(const struct te_graph *graph, const struct te_edge *edge)
{
	return edge->twin != TE_NONE && graph->vertices[edge->from].is_reachable &&
	       graph->vertices[edge->to].is_reachable;
}

/* The way out of a network is free: the link into it has paid the metric and the bandwidth. */
static inline bool te_edge_is_free(const struct te_graph *graph, const struct te_edge *edge)
{
	return graph->vertices[edge->from].is_network;
}

static inline unsigned te_edge_hops(const struct te_graph *graph, const struct te_edge *edge)
{
	return !graph->vertices[edge->to].is_network;
}

/* What the far end says of a link that is up. */
static inline const struct te_entry *te_edge_reverse(const struct te_graph *graph,
                                                     const struct te_edge *edge)
{
	return graph->edges[edge->twin].entry;
}
