/* Finds a request's routers in the graph, and judges each edge against its constraints. */
#include "ctrl/te/cspf/problem.h"

#include <math.h>
#include <stdlib.h>
#include <sys/param.h>

#include "base/address.h"
#include "base/memory.h"

/* Bounds the problems that are NP-hard to some tens of milliseconds. */
enum { MAX_STEPS = 2000000 };

bool cspf_edge_has_srlg(const struct te_graph *graph, const struct te_edge *edge, uint32_t srlg)
{
	return te_link_has_srlg(&edge->entry->link, srlg) ||
	       te_link_has_srlg(&te_edge_reverse(graph, edge)->link, srlg);
}

unsigned cspf_hop_limit(const struct problem *problem)
{
	return problem->constraints & CONSTRAINT_BIT(HOP_LIMIT) ? problem->hop_limit
	                                                        : CSPF_MAX_HOPS;
}

unsigned cspf_walk_hops(const struct problem *problem, const struct walk *walk)
{
	unsigned hops = 0;

	for (uint32_t i = 0; i < walk->length; i++)
		hops += te_edge_hops(problem->graph, &problem->graph->edges[walk->edges[i]]);
	return hops;
}

/* What the LSP's own reservation takes from the link's unreserved bandwidth. */
static uint64_t own_share(const struct cspf_request *request, const struct te_entry *entry)
{
	const struct cspf_path *path = request->current.path;

	/* What it could preempt is counted as unreserved already. */
	if (!path || request->priority < request->current.holding_priority)
		return 0;
	for (uint32_t i = 0; i < path->hop_count; i++)
		if (path->hops[i].from == entry->router &&
		    path->hops[i].instance == entry->instance)
			return request->current.bandwidth;
	return 0;
}

static bool switches(const struct cspf_request *request, unsigned switching)
{
	return request->switching ? switching == request->switching
	                          : te_switching_is_packet(switching);
}

/* The largest LSP that the link's descriptors allow, or -1 if none is for this layer. */
static te_bandwidth largest_lsp(const struct cspf_request *request, const struct te_link *link)
{
	/* RFC 4202 section 2.4: a link without descriptors is PSC-1. */
	te_bandwidth largest =
		!link->descriptor_count && switches(request, TE_PSC_1) ? INFINITY : -1;

	for (uint32_t i = 0; i < link->descriptor_count; i++)
		if (switches(request, link->descriptors[i].switching))
			largest = MAX(largest, link->descriptors[i].max_lsp[request->priority]);
	return largest;
}

static te_bandwidth available_on(const struct cspf_request *request, const struct te_entry *entry,
                                 te_bandwidth largest)
{
	te_bandwidth unreserved = entry->link.unreserved[request->priority];
	uint64_t own = own_share(request, entry);

	/* RFC 4202 section 2.4.2: only below the unreserved bandwidth is it a limit of its own. */
	if (largest >= 0 && largest < unreserved)
		return largest;
	if (!own)
		return unreserved;
	return MIN(te_bandwidth_of(te_rate_of(unreserved) + own), entry->link.reservable);
}

static unsigned attributes_break(const struct cspf_request *request, const struct te_link *link)
{
	unsigned protection = link->protection & ((1u << TE_PROTECTION_COUNT) - 1), breaks = 0;

	/* RFC 3209 section 4.7.4 */
	if (link->colors & request->exclude_any)
		breaks |= CONSTRAINT_BIT(EXCLUDE_ANY);
	if (request->include_any && !(link->colors & request->include_any))
		breaks |= CONSTRAINT_BIT(INCLUDE_ANY);
	if (request->include_all & ~link->colors)
		breaks |= CONSTRAINT_BIT(INCLUDE_ALL);
	/* RFC 4202 section 2.2. A link that does not say is taken to be unprotected. */
	if (!((protection ?: 1u << TE_UNPROTECTED) >> request->protection))
		breaks |= CONSTRAINT_BIT(PROTECTION);
	return breaks;
}

static bool is_end_of(const struct cspf_interface *interface, const struct te_entry *entry)
{
	const struct te_ends *ends = &entry->link.ends;

	if (interface->identifier)
		return interface->identifier == ends->local_identifier &&
		       interface->address == entry->router;
	return te_addresses_include(ends->local_addresses, interface->address);
}

static unsigned lists_break(const struct problem *problem, const struct te_edge *edge)
{
	const struct cspf_request *request = problem->request;
	unsigned breaks = 0;

	for (uint32_t i = 0; i < request->avoid_srlgs.count; i++)
		if (cspf_edge_has_srlg(problem->graph, edge, request->avoid_srlgs.items[i]))
			breaks |= CONSTRAINT_BIT(SRLGS);
	for (uint32_t i = 0; i < request->avoid_link_count; i++)
		if (is_end_of(&request->avoid_links[i], edge->entry) ||
		    is_end_of(&request->avoid_links[i], te_edge_reverse(problem->graph, edge)))
			breaks |= CONSTRAINT_BIT(LINKS);
	return breaks;
}

static struct arc judge(const struct problem *problem, const struct te_edge *edge)
{
	const struct te_link *link = &edge->entry->link;

	if (!te_edge_is_up(problem->graph, edge))
		return (struct arc){.breaks = ARC_DOWN};

	struct arc arc = {te_edge_hops(problem->graph, edge), INFINITY, lists_break(problem, edge)};
	if (te_edge_is_free(problem->graph, edge))
		return arc;

	te_bandwidth largest = largest_lsp(problem->request, link);
	arc.weight += (uint64_t)link->metric << HOP_BITS;
	arc.available = available_on(problem->request, edge->entry, largest);
	arc.breaks |= attributes_break(problem->request, link);
	arc.breaks |= largest < 0 ? CONSTRAINT_BIT(SWITCHING) : 0;
	return arc;
}

/* A router that is not known is avoided anyway. */
static void avoid_router(struct problem *problem, uint32_t address)
{
	const struct te_graph *graph = problem->graph;
	uint32_t vertex = te_graph_find_router(graph, address);

	if (vertex == TE_NONE)
		return;
	for (uint32_t i = graph->vertices[vertex].first_edge; i < graph->vertices[vertex].end_edge;
	     i++) {
		problem->arcs[i].breaks |= CONSTRAINT_BIT(ROUTERS);
		if (graph->edges[i].twin != TE_NONE)
			problem->arcs[graph->edges[i].twin].breaks |= CONSTRAINT_BIT(ROUTERS);
	}
}

static bool find_router(const struct problem *problem, uint32_t address, uint32_t *vertex,
                        struct error *error)
{
	*vertex = te_graph_find_router(problem->graph, address);
	return *vertex != TE_NONE ||
	       fail(error,
	            "no reachable router in the TE database has the address %s; check that it runs "
	            "OSPF and RSVP, and see 'show te links'",
	            ipv4_text(address).text);
}

static bool find_stops(struct problem *problem, struct error *error)
{
	const struct cspf_request *request = problem->request;
	uint32_t last = problem->source, stop = TE_NONE;

	for (uint32_t i = 0; i <= request->include.count; i++) {
		if (!find_router(problem,
		                 i < request->include.count ? request->include.items[i]
		                                            : request->to,
		                 &stop, error))
			return false;
		if (stop != last)
			problem->stops[problem->stop_count++] = last = stop;
	}
	return stop != problem->source ||
	       fail(error, "%s is the router that the path starts from; name another",
	            ipv4_text(request->to).text);
}

static unsigned constraints_of(const struct problem *problem)
{
	const struct cspf_request *request = problem->request;

	return CONSTRAINT_BIT(SWITCHING) | (request->bandwidth ? CONSTRAINT_BIT(BANDWIDTH) : 0) |
	       (request->protection ? CONSTRAINT_BIT(PROTECTION) : 0) |
	       (request->include_any ? CONSTRAINT_BIT(INCLUDE_ANY) : 0) |
	       (request->include_all ? CONSTRAINT_BIT(INCLUDE_ALL) : 0) |
	       (request->exclude_any ? CONSTRAINT_BIT(EXCLUDE_ANY) : 0) |
	       (request->avoid_srlgs.count ? CONSTRAINT_BIT(SRLGS) : 0) |
	       (request->avoid_link_count ? CONSTRAINT_BIT(LINKS) : 0) |
	       (request->avoid.count ? CONSTRAINT_BIT(ROUTERS) : 0) |
	       (request->hop_limit ? CONSTRAINT_BIT(HOP_LIMIT) : 0) |
	       (problem->stop_count > 1 ? CONSTRAINT_BIT(INCLUDE) : 0) |
	       (request->disjoint ? CONSTRAINT_BIT(DISJOINT) : 0);
}

bool cspf_problem_start(struct problem *problem, struct te_database *database,
                        const struct cspf_request *request, struct error *error)
{
	const struct te_graph *graph = te_database_graph(database);

	*problem = (struct problem){.graph = graph,
	                            .request = request,
	                            .bandwidth = te_bandwidth_of(request->bandwidth),
	                            .hop_limit = MIN(request->hop_limit, CSPF_MAX_HOPS),
	                            .steps_left = MAX_STEPS};
	if (request->priority >= TE_PRIORITIES)
		return fail(error, "there is no priority %u; give 0 to 7", request->priority);
	if (request->include.count > CSPF_MAX_INCLUDED)
		return fail(error, "a path can include %d routers; name fewer", CSPF_MAX_INCLUDED);
	if (!find_router(problem, request->from, &problem->source, error) ||
	    !find_stops(problem, error))
		return false;
	problem->constraints = constraints_of(problem);
	problem->arcs = memory_resize(NULL, (graph->edge_count + 1) * sizeof *problem->arcs);
	for (uint32_t i = 0; i < graph->edge_count; i++)
		problem->arcs[i] = judge(problem, &graph->edges[i]);
	for (uint32_t i = 0; i < request->avoid.count; i++)
		avoid_router(problem, request->avoid.items[i]);
	return true;
}

void cspf_problem_finish(struct problem *problem)
{
	free(problem->arcs);
}
