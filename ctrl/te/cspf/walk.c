/*
 * Dijkstra's algorithm over places: a vertex, and the stop that the walk is heading for. Under a
 * hop limit a place is visited again by each heavier walk that has fewer hops, which is exact.
 */
#include <stdlib.h>
#include <string.h>

#include "ctrl/te/cspf/problem.h"
#include "ctrl/te/cspf/queue.h"

#define ALL_LEGS UINT32_MAX

struct arrival {
	uint32_t vertex;
	uint32_t edge, previous; /* the arrival that it continues */
	uint16_t hops, leg;
};

struct search {
	struct problem *problem;
	const uint32_t *stops;
	unsigned stop_count;
	uint32_t *banned_legs; /* for each vertex */
	bool *banned_edges;

	unsigned hop_limit; /* or 0, to look at weights alone */
	uint16_t *visited;  /* for each place, the fewest hops that it was visited with */
	struct arrival *arrivals;
	size_t arrival_count, arrival_capacity;
	struct queue queue;
};

static void apply_ban(struct search *search, const struct ban *ban)
{
	const struct te_graph *graph = search->problem->graph;

	if (ban->kind == BAN_VERTEX) {
		search->banned_legs[ban->value] |= ban->legs;
	} else if (ban->kind == BAN_LINK) {
		search->banned_edges[ban->value] = true;
		search->banned_edges[graph->edges[ban->value].twin] = true;
	} else {
		for (uint32_t i = 0; i < graph->edge_count; i++)
			search->banned_edges[i] |=
				!cspf_edge_breaks(search->problem, i) &&
				cspf_edge_has_srlg(graph, &graph->edges[i], ban->value);
		search->problem->steps_left -= graph->edge_count / 4;
	}
}

/* A path meets the source and each stop once, so they are closed but for their turn. */
static void close_stops(struct search *search)
{
	search->banned_legs[search->problem->source] = ALL_LEGS;
	for (unsigned leg = 0; leg < search->stop_count; leg++)
		search->banned_legs[search->stops[leg]] |= ~(1u << leg);
}

static uint16_t *place_of(const struct search *search, const struct arrival *arrival)
{
	return &search->visited[(size_t)arrival->vertex * search->stop_count + arrival->leg];
}

/* Whoever was there before weighed no more. */
static bool is_beaten(const struct search *search, const struct arrival *arrival)
{
	uint16_t fewest = *place_of(search, arrival);

	return search->hop_limit ? arrival->hops >= fewest || arrival->hops > search->hop_limit
	                         : fewest != UINT16_MAX;
}

static void offer(struct search *search, struct arrival arrival, uint64_t weight)
{
	if (is_beaten(search, &arrival))
		return;
	search->arrivals = memory_grow(search->arrivals, &search->arrival_capacity,
	                               search->arrival_count, sizeof arrival);
	search->arrivals[search->arrival_count] = arrival;
	queue_push(&search->queue, weight, search->arrival_count++);
}

static void go_on(struct search *search, struct arrival here, struct queued queued)
{
	struct problem *problem = search->problem;
	const struct te_vertex *vertex = &problem->graph->vertices[here.vertex];
	unsigned leg = here.leg + (here.vertex == search->stops[here.leg]);

	problem->steps_left -= vertex->end_edge - vertex->first_edge;
	/* This keeps the count within its type; such a walk is far too long anyway. */
	if (here.hops == UINT16_MAX - 1)
		return;
	for (uint32_t i = vertex->first_edge; i < vertex->end_edge; i++) {
		const struct te_edge *edge = &problem->graph->edges[i];
		if (cspf_edge_breaks(problem, i) || search->banned_edges[i] ||
		    search->banned_legs[edge->to] >> leg & 1)
			continue;
		offer(search,
		      (struct arrival){edge->to, i, queued.item,
		                       here.hops + te_edge_hops(problem->graph, edge), leg},
		      queued.weight + problem->arcs[i].weight);
	}
}

/* The arrival at the destination, or TE_NONE. */
static uint32_t run(struct search *search, uint64_t *weight)
{
	size_t places = (size_t)search->problem->graph->vertex_count * search->stop_count;

	memset(search->visited, 0xff, places * sizeof *search->visited);
	search->arrival_count = search->queue.count = 0;
	search->problem->steps_left -= (long)(places / 16) + 1;
	offer(search, (struct arrival){search->problem->source, TE_NONE, TE_NONE}, 0);
	while (search->queue.count) {
		struct queued queued = queue_pop(&search->queue);
		struct arrival here = search->arrivals[queued.item];
		if (is_beaten(search, &here))
			continue;
		*place_of(search, &here) = here.hops;
		*weight = queued.weight;
		if (here.vertex == search->stops[search->stop_count - 1])
			return queued.item;
		go_on(search, here, queued);
	}
	return TE_NONE;
}

static void trace_back(const struct search *search, uint32_t last, struct walk *walk)
{
	walk->length = 0;
	for (uint32_t at = last; at; at = search->arrivals[at].previous)
		walk->length++;
	for (uint32_t at = last, i = walk->length; at; at = search->arrivals[at].previous)
		walk->edges[--i] = search->arrivals[at].edge;
}

bool cspf_find_walk(struct problem *problem, const struct ban *bans, unsigned number,
                    struct walk *walk)
{
	size_t vertex_count = problem->graph->vertex_count;
	unsigned stop_count =
		problem->constraints & CONSTRAINT_BIT(INCLUDE) ? problem->stop_count : 1;
	struct search search = {
		.problem = problem,
		.stops = &problem->stops[problem->stop_count - stop_count],
		.stop_count = stop_count,
		.banned_legs = memory_zeroed(vertex_count * sizeof *search.banned_legs),
		.banned_edges = memory_zeroed(problem->graph->edge_count + 1),
		.visited = memory_resize(NULL, vertex_count * stop_count * sizeof *search.visited),
	};

	close_stops(&search);
	for (; bans; bans = bans->next)
		if (bans->walk == number)
			apply_ban(&search, bans);

	/* The lightest walk is mostly short enough, and costs less to find. */
	uint32_t last = run(&search, &walk->weight);
	search.hop_limit = cspf_hop_limit(problem);
	if (last != TE_NONE && search.arrivals[last].hops > search.hop_limit)
		last = run(&search, &walk->weight);
	if (last != TE_NONE)
		trace_back(&search, last, walk);
	free(search.banned_legs);
	free(search.banned_edges);
	free(search.visited);
	free(search.arrivals);
	free(search.queue.heap);
	return last != TE_NONE;
}
