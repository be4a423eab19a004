/*
 * Suurballe's algorithm, as a flow of two units at least cost. Each vertex is an entrance and an
 * exit, with room between them for one path, or for both at a router that they may share. Every
 * cycle has weight, so the flow holds none, and never uses a link in both directions.
 */
#include <stdlib.h>
#include <string.h>

#include "ctrl/te/cspf/problem.h"
#include "ctrl/te/cspf/queue.h"

#define ENTRANCE(vertex) (2 * (vertex))
#define EXIT(vertex) (2 * (vertex) + 1)
#define FAR UINT64_MAX

struct gate {
	uint64_t distance;
	uint64_t
		potential; /* the first round's distance, which keeps weights from going negative */
	uint32_t previous, edge; /* TE_NONE as the edge within a vertex */
};

struct flow {
	struct problem *problem;
	struct gate *gates;
	bool *used_edges;
	uint8_t *crossings; /* of each vertex */
	struct queue queue;
};

static void relax(struct flow *flow, uint32_t from, uint32_t to, uint32_t edge, uint64_t weight)
{
	struct gate *near = &flow->gates[from], *far = &flow->gates[to];
	uint64_t distance = near->distance + weight + near->potential - far->potential;

	if (distance >= far->distance)
		return;
	*far = (struct gate){distance, far->potential, from, edge};
	queue_push(&flow->queue, distance, to);
}

static void leave_exit(struct flow *flow, uint32_t vertex)
{
	const struct problem *problem = flow->problem;
	const struct te_vertex *here = &problem->graph->vertices[vertex];

	for (uint32_t i = here->first_edge; i < here->end_edge; i++)
		if (!flow->used_edges[i] && !cspf_edge_breaks(problem, i))
			relax(flow, EXIT(vertex), ENTRANCE(problem->graph->edges[i].to), i,
			      problem->arcs[i].weight);
	if (flow->crossings[vertex])
		relax(flow, EXIT(vertex), ENTRANCE(vertex), TE_NONE, 0);
}

static void leave_entrance(struct flow *flow, uint32_t vertex)
{
	const struct problem *problem = flow->problem;
	const struct te_vertex *here = &problem->graph->vertices[vertex];

	if (!flow->crossings[vertex] ||
	    (!here->is_network && problem->request->disjoint != CSPF_NODE_DISJOINT))
		relax(flow, ENTRANCE(vertex), EXIT(vertex), TE_NONE, 0);
	/* Going back along the first path takes that part of it away. */
	for (uint32_t i = here->first_edge; flow->crossings[vertex] && i < here->end_edge; i++) {
		const struct te_edge *edge = &problem->graph->edges[i];
		if (edge->twin != TE_NONE && flow->used_edges[edge->twin])
			relax(flow, ENTRANCE(vertex), EXIT(edge->to), edge->twin,
			      -problem->arcs[edge->twin].weight);
	}
}

/* Sends one more unit from the gate `start` to the gate `end`. */
static bool augment(struct flow *flow, uint32_t start, uint32_t end)
{
	uint32_t gate_count = 2 * flow->problem->graph->vertex_count;
	struct gate *gates = flow->gates;

	for (uint32_t i = 0; i < gate_count; i++)
		gates[i].distance = i == start ? 0 : FAR;
	flow->queue.count = 0;
	queue_push(&flow->queue, 0, start);
	while (flow->queue.count) {
		struct queued next = queue_pop(&flow->queue);
		if (next.item == end)
			break;
		if (next.weight == gates[next.item].distance)
			(next.item % 2 ? leave_exit : leave_entrance)(flow, next.item / 2);
	}
	flow->problem->steps_left -= flow->problem->graph->edge_count;
	if (gates[end].distance == FAR)
		return false;
	for (uint32_t at = end; at != start; at = gates[at].previous) {
		if (gates[at].edge != TE_NONE)
			flow->used_edges[gates[at].edge] ^= true;
		else
			flow->crossings[at / 2] += at % 2 ? 1 : -1;
	}
	/* Whatever the search did not get to is at least as far as the end. */
	for (uint32_t i = 0; i < gate_count; i++)
		gates[i].potential +=
			gates[gates[i].distance < gates[end].distance ? i : end].distance;
	return true;
}

/* Takes one path out of the flow. */
static void take_walk(struct flow *flow, uint32_t destination, struct walk *walk)
{
	const struct problem *problem = flow->problem;
	uint32_t length = 0;

	walk->weight = 0;
	for (uint32_t vertex = problem->source; vertex != destination; length++) {
		uint32_t edge = problem->graph->vertices[vertex].first_edge;
		while (!flow->used_edges[edge])
			edge++;
		flow->used_edges[edge] = false;
		if (length < ARRAY_SIZE(walk->edges))
			walk->edges[length] = edge;
		walk->weight += problem->arcs[edge].weight;
		vertex = problem->graph->edges[edge].to;
	}
	walk->length = length <= ARRAY_SIZE(walk->edges) ? length : 0;
}

bool cspf_find_pair(struct problem *problem, struct solution *solution)
{
	const struct te_graph *graph = problem->graph;
	uint32_t destination = problem->stops[problem->stop_count - 1];
	struct flow flow = {
		.problem = problem,
		.gates = memory_zeroed(2 * sizeof *flow.gates * graph->vertex_count),
		.used_edges = memory_zeroed(graph->edge_count + 1),
		.crossings = memory_zeroed(graph->vertex_count),
	};
	bool found = true;

	solution->count = 2;
	for (unsigned i = 0; found && i < solution->count; i++)
		found = augment(&flow, EXIT(problem->source), ENTRANCE(destination));
	for (unsigned i = 0; found && i < solution->count; i++)
		take_walk(&flow, destination, &solution->walks[i]);
	free(flow.gates);
	free(flow.used_edges);
	free(flow.crossings);
	free(flow.queue.heap);
	return found;
}
