/* From a request to its paths. */
#include <stdlib.h>

#include "base/address.h"
#include "base/memory.h"
#include "ctrl/te/cspf/problem.h"

const char *const cspf_disjoint_names[] = {
	[CSPF_SINGLE] = "none",
	[CSPF_LINK_DISJOINT] = "link",
	[CSPF_NODE_DISJOINT] = "node",
	[CSPF_SRLG_DISJOINT] = "srlg",
	NULL,
};

/* `first` leaves a router and `last` reaches the next: one edge, unless a network lies between. */
static struct cspf_hop make_hop(const struct problem *problem, uint32_t first, uint32_t last)
{
	const struct te_graph *graph = problem->graph;
	const struct te_entry *entry = graph->edges[first].entry;
	const struct te_vertex *router = &graph->vertices[graph->edges[last].to];
	const struct te_ends *near = &entry->link.ends;
	const struct te_ends *far = &te_edge_reverse(graph, &graph->edges[last])->link.ends;
	struct cspf_hop hop = {
		.from = entry->router,
		.router = router->id,
		.router_address = router->router_address,
		.instance = entry->instance,
		.local_address = near->local_addresses[0],
		.local_identifier = near->local_identifier ?: far->remote_identifier,
		.remote_identifier = far->local_identifier ?: near->remote_identifier,
		.metric = entry->link.metric,
		.available = problem->arcs[first].available,
	};

	/* Opposite an unnumbered end, an address is only borrowed, and names no link. */
	if (hop.local_address || !hop.local_identifier)
		hop.remote_address = far->local_addresses[0]
		                             ?: first == last ? near->remote_addresses[0]
		                                              : 0;
	return hop;
}

static struct cspf_path make_path(const struct problem *problem, const struct walk *walk)
{
	struct cspf_path path = {memory_zeroed(cspf_walk_hops(problem, walk) * sizeof *path.hops)};

	for (uint32_t i = 0; i < walk->length; i++) {
		uint32_t first = walk->edges[i];
		i += !te_edge_hops(problem->graph, &problem->graph->edges[first]);
		path.hops[path.hop_count] = make_hop(problem, first, walk->edges[i]);
		path.metric += path.hops[path.hop_count++].metric;
	}
	return path;
}

bool cspf_compute(struct te_database *database, const struct cspf_request *request,
                  struct cspf_result *result, struct error *error)
{
	struct problem problem;
	struct solution solution;
	struct error unused;

	*result = (struct cspf_result){0};
	if (!cspf_problem_start(&problem, database, request, error ?: &unused))
		return false;

	enum verdict verdict = cspf_solve(&problem, &solution);
	if (verdict >= VERDICT_FOUND) {
		bool swap =
			solution.count == 2 && solution.walks[1].weight < solution.walks[0].weight;
		for (unsigned i = 0; i < solution.count; i++)
			result->paths[i] = make_path(&problem, &solution.walks[i ^ swap]);
		result->path_count = solution.count;
		result->is_optimal = verdict == VERDICT_OPTIMAL;
	} else if (verdict == VERDICT_GAVE_UP) {
		error_set(
			error ?: &unused,
			"the search for a path to %s reached its limit without an answer; include "
			"fewer routers, or relax the hop limit or the disjointness",
			ipv4_text(request->to).text);
	} else if (error) {
		cspf_explain_failure(&problem, error);
	}
	cspf_problem_finish(&problem);
	return verdict >= VERDICT_FOUND;
}

void cspf_result_release(struct cspf_result *result)
{
	for (unsigned i = 0; i < result->path_count; i++)
		free(result->paths[i].hops);
	*result = (struct cspf_result){0};
}

bool cspf_allows(struct te_database *database, const struct cspf_request *request,
                 const struct cspf_path *path)
{
	struct problem problem;
	struct error unused;
	bool allowed = true;

	if (!cspf_problem_start(&problem, database, request, &unused))
		return false;
	for (uint32_t i = 0; allowed && i < path->hop_count; i++) {
		const struct cspf_hop *hop = &path->hops[i];
		const struct te_entry *entry = te_database_find(database, hop->from, hop->instance);
		allowed = entry && entry->edge != TE_NONE && !problem.arcs[entry->edge].breaks;
	}
	cspf_problem_finish(&problem);
	return allowed;
}
