/*
 * Branch and bound, for what a shortest-path search cannot express: that a path through included
 * routers must not cross itself, and that a pair must keep apart. Where two legs or two paths use
 * the same thing, one of them has to do without, so trying both ways misses no solution.
 */
#include <stdlib.h>

#include "base/memory.h"
#include "ctrl/te/cspf/problem.h"

enum { MAX_DEPTH = 256 };

struct solver {
	struct problem *problem;
	struct solution *best;
	uint64_t best_weight;  /* UINT64_MAX until there is one */
	uint64_t least_weight; /* that any solution can have */
	bool gave_up;
};

static uint64_t weight_of(const struct solution *solution)
{
	return solution->walks[0].weight + (solution->count == 2 ? solution->walks[1].weight : 0);
}

static bool is_stop(const struct problem *problem, uint32_t vertex)
{
	bool includes = problem->constraints & CONSTRAINT_BIT(INCLUDE);

	for (unsigned i = includes ? 0 : problem->stop_count - 1; i < problem->stop_count; i++)
		if (problem->stops[i] == vertex)
			return true;
	return false;
}

/* The crossing that closes first: next to a stop, it soonest shows a dead end. */
static bool find_loop(const struct problem *problem, const struct walk *walk, unsigned number,
                      struct ban ways[2])
{
	const struct te_edge *edges = problem->graph->edges;
	uint8_t legs[ARRAY_SIZE(walk->edges)], leg = 0;

	for (uint32_t i = 0; i < walk->length; i++) {
		uint32_t vertex = edges[walk->edges[i]].to;
		legs[i] = leg;
		for (uint32_t j = 0; legs[j] < leg; j++) {
			if (edges[walk->edges[j]].to != vertex)
				continue;
			ways[0] = (struct ban){NULL, number, BAN_VERTEX, vertex, 1u << legs[j]};
			ways[1] = (struct ban){NULL, number, BAN_VERTEX, vertex, 1u << leg};
			return true;
		}
		leg += is_stop(problem, vertex);
	}
	return false;
}

static bool find_common_srlg(const struct te_graph *graph, const struct te_link *link,
                             const struct te_edge *edge, struct ban *ban)
{
	for (uint32_t i = 0; i < link->srlg_count; i++) {
		*ban = (struct ban){.kind = BAN_SRLG, .value = link->srlgs[i]};
		if (cspf_edge_has_srlg(graph, edge, ban->value))
			return true;
	}
	return false;
}

/* Something that two edges of a pair have in common and must not; the widest ban first. */
static bool find_common(const struct problem *problem, uint32_t first, uint32_t second,
                        struct ban *ban)
{
	const struct te_graph *graph = problem->graph;
	const struct te_edge *a = &graph->edges[first], *b = &graph->edges[second];
	enum cspf_disjoint disjoint = problem->request->disjoint;

	if (disjoint == CSPF_SRLG_DISJOINT &&
	    (find_common_srlg(graph, &a->entry->link, b, ban) ||
	     find_common_srlg(graph, &te_edge_reverse(graph, a)->link, b, ban)))
		return true;
	if (a->to == b->to && (graph->vertices[a->to].is_network ||
	                       (disjoint == CSPF_NODE_DISJOINT && !is_stop(problem, a->to)))) {
		*ban = (struct ban){.kind = BAN_VERTEX, .value = a->to, .legs = UINT32_MAX};
		return true;
	}
	*ban = (struct ban){.kind = BAN_LINK, .value = first};
	return first == second || first == b->twin;
}

/* Finds a fault in the solution, and the two ways to rule it out. */
static bool find_conflict(struct problem *problem, const struct solution *solution,
                          struct ban ways[2])
{
	const struct walk *walks = solution->walks;

	for (unsigned i = 0; i < solution->count; i++)
		if (find_loop(problem, &walks[i], i, ways))
			return true;
	for (uint32_t i = 0; solution->count == 2 && i < walks[0].length; i++) {
		problem->steps_left -= walks[1].length / 4;
		for (uint32_t j = 0; j < walks[1].length; j++) {
			if (!find_common(problem, walks[0].edges[i], walks[1].edges[j], &ways[0]))
				continue;
			ways[1] = ways[0];
			ways[1].walk = 1;
			return true;
		}
	}
	return false;
}

static void branch(struct solver *solver, const struct solution *solution, const struct ban *bans,
                   unsigned depth)
{
	struct ban ways[2];
	uint64_t weights[2];

	if (!find_conflict(solver->problem, solution, ways)) {
		*solver->best = *solution;
		solver->best_weight = weight_of(solution);
		return;
	}
	if (depth == MAX_DEPTH || solver->problem->steps_left <= 0) {
		solver->gave_up = true;
		return;
	}

	struct solution *children = memory_resize(NULL, 2 * sizeof *children);
	for (unsigned i = 0; i < 2; i++) {
		ways[i].next = bans;
		children[i] = *solution;
		/* Two paths without bans are alike, so the second way would mirror the first. */
		bool is_mirror = !bans && ways[i].walk != ways[0].walk;
		bool found = !is_mirror && cspf_find_walk(solver->problem, &ways[i], ways[i].walk,
		                                          &children[i].walks[ways[i].walk]);
		weights[i] = found ? weight_of(&children[i]) : UINT64_MAX;
	}
	for (unsigned turn = 0, i = weights[1] < weights[0]; turn < 2; turn++, i = !i)
		if (weights[i] < solver->best_weight && solver->best_weight > solver->least_weight)
			branch(solver, &children[i], &ways[i], depth + 1);
	free(children);
}

static bool pair_is_sound(struct problem *problem, const struct solution *pair)
{
	struct ban ways[2];

	if (problem->constraints & CONSTRAINT_BIT(INCLUDE))
		return false;
	for (unsigned i = 0; i < 2; i++)
		if (!pair->walks[i].length ||
		    cspf_walk_hops(problem, &pair->walks[i]) > cspf_hop_limit(problem))
			return false;
	return !find_conflict(problem, pair, ways);
}

enum verdict cspf_solve(struct problem *problem, struct solution *solution)
{
	struct solver solver = {problem, solution, .best_weight = UINT64_MAX};
	struct solution start = {.count = problem->constraints & CONSTRAINT_BIT(DISJOINT) ? 2 : 1};
	bool shares_stops = problem->constraints & CONSTRAINT_BIT(INCLUDE) &&
	                    problem->request->disjoint == CSPF_NODE_DISJOINT;

	/* No pair is lighter than the one that has only to be disjoint. */
	if (start.count == 2 && !shares_stops) {
		if (!cspf_find_pair(problem, solution))
			return VERDICT_NONE;
		if (pair_is_sound(problem, solution))
			return VERDICT_OPTIMAL;
		solver.least_weight = weight_of(solution);
	}
	if (!cspf_find_walk(problem, NULL, 0, &start.walks[0]))
		return VERDICT_NONE;
	start.walks[1] = start.walks[0];
	branch(&solver, &start, NULL, 0);
	if (solver.best_weight == UINT64_MAX)
		return solver.gave_up ? VERDICT_GAVE_UP : VERDICT_NONE;
	return solver.gave_up && solver.best_weight > solver.least_weight ? VERDICT_FOUND
	                                                                  : VERDICT_OPTIMAL;
}
