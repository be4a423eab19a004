/* Why there is no path, or why it is not the shortest, in plain words. */
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/param.h>

#include "base/address.h"
#include "base/quantity.h"
#include "ctrl/te/cspf/problem.h"

/* Each as what a path does, and as what is wrong with a link. Some are completed by `demand`. */
static const struct {
	const char *demand, *fault;
} phrases[CONSTRAINT_COUNT] = {
	[CONSTRAINT_PROTECTION] = {NULL, "has too little protection"},
	[CONSTRAINT_INCLUDE_ANY] = {"has one of the include-any colors on every link",
                                    "has none of the include-any colors"},
	[CONSTRAINT_INCLUDE_ALL] = {"has all of the include-all colors on every link",
                                    "lacks one of the include-all colors"},
	[CONSTRAINT_EXCLUDE_ANY] = {"avoids the exclude-any colors", "has an exclude-any color"},
	[CONSTRAINT_SRLGS] = {"avoids the given SRLGs", "is in an SRLG to avoid"},
	[CONSTRAINT_LINKS] = {"avoids the given links", "is to be avoided"},
	[CONSTRAINT_ROUTERS] = {"avoids the given routers", "leads to a router to avoid"},
	[CONSTRAINT_INCLUDE] = {"passes the included routers in order without a loop"},
	[CONSTRAINT_SWITCHING] = {"has the switching capability on every link",
                                  "lacks the switching capability"},
};

__attribute__((format(printf, 2, 3))) static void say(struct error *error, const char *format, ...)
{
	size_t used = strlen(error->message);
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(error->message + used, sizeof error->message - used, format, arguments);
	va_end(arguments);
}

static struct short_text bandwidth_text(te_bandwidth bandwidth)
{
	return rate_text(te_rate_of(bandwidth));
}

static struct short_text router_text(const struct problem *problem, uint32_t vertex)
{
	return ipv4_text(problem->graph->vertices[vertex].id);
}

static struct short_text demand(const struct cspf_request *request, enum constraint constraint)
{
	if (constraint == CONSTRAINT_BANDWIDTH)
		return short_text("has %s free at priority %u", rate_text(request->bandwidth).text,
		                  request->priority);
	if (constraint == CONSTRAINT_PROTECTION)
		return short_text("has protection %s or better",
		                  te_protection_names[request->protection]);
	if (constraint == CONSTRAINT_HOP_LIMIT)
		return short_text("is within %u hop%s", request->hop_limit,
		                  request->hop_limit == 1 ? "" : "s");
	if (constraint == CONSTRAINT_DISJOINT)
		return short_text("has a second one that is %s-disjoint",
		                  cspf_disjoint_names[request->disjoint]);
	return short_text("%s", phrases[constraint].demand);
}

/* Constraints that leave no path together, and do leave one if any of them is dropped. */
static unsigned find_culprits(struct problem *problem)
{
	unsigned all = problem->constraints, culprits = all;
	struct solution solution;

	for (unsigned bit = 1u << (CONSTRAINT_COUNT - 1); bit; bit >>= 1) {
		problem->constraints = culprits & ~bit;
		/* Such a pair may share the included routers, so without them it is harder to find.
		 */
		if (bit == CONSTRAINT_BIT(INCLUDE) && culprits & CONSTRAINT_BIT(DISJOINT) &&
		    problem->request->disjoint == CSPF_NODE_DISJOINT)
			continue;
		if (culprits & bit && cspf_solve(problem, &solution) == VERDICT_NONE)
			culprits &= ~bit;
	}
	problem->constraints = all;
	return culprits;
}

/* The least bandwidth along some solution that has this much, or -1 without one. */
static te_bandwidth try_bandwidth(struct problem *problem, te_bandwidth bandwidth)
{
	te_bandwidth least = INFINITY, asked = problem->bandwidth;
	struct solution solution;

	problem->bandwidth = bandwidth;
	bool found = cspf_solve(problem, &solution) >= VERDICT_FOUND;
	problem->bandwidth = asked;
	for (unsigned i = 0; found && i < solution.count; i++)
		for (uint32_t j = 0; j < solution.walks[i].length; j++)
			least = MIN(least, problem->arcs[solution.walks[i].edges[j]].available);
	return found ? least : -1;
}

/* Bisects, and between halvings asks for just more than the best so far, which mostly ends it. */
static te_bandwidth most_bandwidth(struct problem *problem)
{
	te_bandwidth best = try_bandwidth(problem, 0), too_much = problem->bandwidth;

	while (best >= 0) {
		te_bandwidth better = try_bandwidth(problem, nextafterf(best, INFINITY));
		if (better < 0)
			break;
		te_bandwidth middle = (better + too_much) / 2;
		best = try_bandwidth(problem, middle);
		too_much = best < 0 ? middle : too_much;
		best = MAX(best, better);
	}
	return best;
}

/* 0 if no hop limit would do. */
static unsigned fewest_hops(struct problem *problem)
{
	unsigned asked = problem->hop_limit, too_few = asked, best = 0;
	struct solution solution;

	for (problem->hop_limit = CSPF_MAX_HOPS; problem->hop_limit > too_few;
	     problem->hop_limit = (too_few + best) / 2) {
		if (cspf_solve(problem, &solution) < VERDICT_FOUND) {
			too_few = problem->hop_limit;
			continue;
		}
		best = 0;
		for (unsigned i = 0; i < solution.count; i++)
			best = MAX(best, cspf_walk_hops(problem, &solution.walks[i]));
	}
	problem->hop_limit = asked;
	return best;
}

/* What could be had by giving way on one figure, with every other constraint kept. */
static void say_best(struct problem *problem, unsigned culprits, struct error *error)
{
	te_bandwidth most = culprits & CONSTRAINT_BIT(BANDWIDTH) ? most_bandwidth(problem) : -1;
	unsigned fewest = culprits & CONSTRAINT_BIT(HOP_LIMIT) ? fewest_hops(problem) : 0;
	bool is_sure = problem->steps_left > 0;

	if (most >= 0)
		say(error, "; the most %s is %s", is_sure ? "available" : "found",
		    bandwidth_text(most).text);
	if (fewest)
		say(error, "; the fewest hops %s are %u", is_sure ? "possible" : "found", fewest);
}

void cspf_explain_failure(struct problem *problem, struct error *error)
{
	unsigned culprits = find_culprits(problem);
	const char *joint = "";

	error_set(error, "no path from %s to %s", router_text(problem, problem->source).text,
	          router_text(problem, problem->stops[problem->stop_count - 1]).text);
	if (!culprits)
		say(error, " exists over TE links that are up; check that RSVP is "
		           "on at both ends of each link, and see 'show te links'");
	for (unsigned constraint = 0; constraint < CONSTRAINT_COUNT; constraint++) {
		if (!(culprits >> constraint & 1))
			continue;
		say(error, "%s %s", joint, demand(problem->request, constraint).text);
		joint = " and";
	}
	say_best(problem, culprits, error);
}

static bool say_link_fault(const struct problem *problem, const struct walk *walk,
                           struct error *reason)
{
	const struct te_graph *graph = problem->graph;

	for (uint32_t i = 0; i < walk->length; i++) {
		unsigned breaks = cspf_edge_breaks(problem, walk->edges[i]);
		const struct te_edge *edge = &graph->edges[walk->edges[i]];
		if (!breaks)
			continue;
		/* The ends are routers, even across a network. */
		uint32_t from = graph->edges[walk->edges[i - te_edge_is_free(graph, edge)]].from;
		uint32_t to = graph->edges[walk->edges[i + !te_edge_hops(graph, edge)]].to;
		say(reason, "%s to %s ", router_text(problem, from).text,
		    router_text(problem, to).text);
		if (breaks & CONSTRAINT_BIT(BANDWIDTH))
			say(reason, "has only %s free",
			    bandwidth_text(problem->arcs[walk->edges[i]].available).text);
		else
			say(reason, "%s", phrases[__builtin_ctz(breaks)].fault);
		return true;
	}
	return false;
}

static void say_fault(const struct problem *problem, const struct walk *shortest,
                      struct error *reason)
{
	if (say_link_fault(problem, shortest, reason))
		return;
	if (cspf_walk_hops(problem, shortest) > cspf_hop_limit(problem))
		say(reason, "it has %u hops", cspf_walk_hops(problem, shortest));
	else if (problem->constraints & CONSTRAINT_BIT(DISJOINT))
		say(reason, "it is not part of the best pair");
	else
		say(reason, "it does not pass the included routers in order");
}

/* Returns the walk's metric. */
static uint64_t find_parting(const struct te_graph *graph, const struct walk *walk,
                             const struct cspf_path *path, uint32_t *hop)
{
	uint64_t metric = 0;
	bool together = true;

	*hop = 0;
	for (uint32_t i = 0; i < walk->length; i++) {
		const struct te_edge *edge = &graph->edges[walk->edges[i]];
		together &= *hop < path->hop_count;
		if (!te_edge_is_free(graph, edge)) {
			metric += edge->entry->link.metric;
			together = together && path->hops[*hop].instance == edge->entry->instance;
		}
		if (te_edge_hops(graph, edge)) {
			together =
				together && path->hops[*hop].router == graph->vertices[edge->to].id;
			*hop += together;
		}
	}
	return metric;
}

bool cspf_explain_detour(struct te_database *database, const struct cspf_request *request,
                         const struct cspf_path *path, uint32_t *hop, struct error *reason)
{
	struct problem problem;
	struct walk shortest;

	if (!cspf_problem_start(&problem, database, request, reason))
		return false;

	unsigned constraints = problem.constraints;
	problem.constraints = 0;
	uint64_t metric = cspf_find_walk(&problem, NULL, 0, &shortest)
	                          ? find_parting(problem.graph, &shortest, path, hop)
	                          : UINT64_MAX;
	problem.constraints = constraints;
	if (metric < path->metric) {
		error_set(reason,
		          "not the shortest path (metric %llu): ", (unsigned long long)metric);
		say_fault(&problem, &shortest, reason);
	}
	cspf_problem_finish(&problem);
	return metric < path->metric;
}
