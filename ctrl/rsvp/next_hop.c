/* Following an explicit route: RFC 3209 section 4.3.4. */
#include "ctrl/rsvp/lsp.h"
#include "ctrl/rsvp/subobjects.h"
#include "ctrl/te/te.h"

static bool is_known(const struct rsvp_subobject *subobject)
{
	return subobject->type == RSVP_SUBOBJECT_IPV4 ||
	       subobject->type == RSVP_SUBOBJECT_UNNUMBERED;
}

static bool is_here(const struct rsvp *rsvp, const struct rsvp_subobject *subobject)
{
	return is_known(subobject) && rsvp_is_within(rsvp, subobject->prefix);
}

/* Step 1. Other routers leave a loose hop first while they route towards it. */
uint16_t rsvp_route_check(const struct rsvp *rsvp, struct reader route)
{
	struct rsvp_subobject first;

	if (rsvp_route_length(route) > RSVP_MAX_HOPS || !rsvp_subobject_next(&route, &first) ||
	    !is_known(&first))
		return RSVP_BAD_EXPLICIT_ROUTE;
	return is_here(rsvp, &first) || first.loose ? 0 : RSVP_BAD_INITIAL_SUBOBJECT;
}

/* Steps 2 and 3. An unnumbered link of ours that we did not come in by is the way out. */
static struct reader skip_own(const struct rsvp_lsp *lsp, struct reader route, port_set *ports)
{
	const struct rsvp_neighbor *previous = lsp->upstream.neighbor;
	struct rsvp_subobject each;

	*ports = lsp->rsvp->port_numbers;
	for (struct reader rest = route;
	     rsvp_subobject_next(&rest, &each) && is_here(lsp->rsvp, &each); route = rest) {
		int port = te_identifier_port(each.identifier);
		if (port >= 0 && (!previous || (unsigned)port != previous->port))
			*ports = PORT_BIT(port);
	}
	return route;
}

/* Step 6 */
static void name_next_hop(struct rsvp_next_hop *next)
{
	rsvp_hop_write(&next->route, (struct rsvp_hop){next->path.via});
}

static bool follow_routing(const struct rsvp_lsp *lsp, uint32_t address, struct rsvp_next_hop *next)
{
	if (!rsvp_find_routed(lsp, address, &next->path))
		return false;
	next->follows_routing = true;
	name_next_hop(next);
	return true;
}

static struct rsvp_hop strict_hop(const struct cspf_hop *hop)
{
	return hop->remote_address ? (struct rsvp_hop){hop->remote_address}
	                           : (struct rsvp_hop){hop->router, hop->remote_identifier};
}

/* Section 4.6.4: what the session holds on the way that we found before is there to be shared. */
static struct cspf_reservation shareable(const struct rsvp_lsp *lsp)
{
	RSVP_SESSION_FOREACH(each, lsp)
		if (each->reserved && each->expansion &&
		    (each == lsp || (each->shared && lsp->wants_sharing)))
			return (struct cspf_reservation){&each->expansion->paths[0],
			                                 each->reserved_rate,
			                                 each->holding_priority};
	return (struct cspf_reservation){0};
}

/* Section 4.3.4.2: strict hops go before the loose one, and avoid where the Path has been. */
static bool compute(const struct rsvp_lsp *lsp, const struct rsvp_message *path, uint32_t to,
                    uint64_t bandwidth, struct rsvp_next_hop *next)
{
	struct rsvp_hop passed[RSVP_MAX_HOPS];
	uint32_t avoid[RSVP_MAX_HOPS];
	unsigned count = rsvp_route_hops(path->record_route, passed);
	struct cspf_request request = {
		.to = to,
		.bandwidth = bandwidth,
		.priority = lsp->setup_priority,
		.include_any = path->attribute.include_any, /* section 4.7.4 */
		.include_all = path->attribute.include_all,
		.exclude_any = path->attribute.exclude_any,
		.hop_limit = RSVP_MAX_HOPS,
		.avoid = {avoid, count},
		.current = shareable(lsp),
	};
	struct cspf_result result;

	for (unsigned i = 0; i < count; i++)
		avoid[i] = passed[i].address;
	if (!te_compute_path(lsp->rsvp->node, &request, &result, NULL))
		return false;

	const struct cspf_path *found = &result.paths[0];
	int port = found->hop_count ? te_identifier_port(found->hops[0].instance) : -1;
	bool usable = port >= 0 && rsvp_port_is_up(lsp->rsvp, port);
	if (usable)
		next->path = (struct path){port, strict_hop(&found->hops[0]).address};
	for (uint32_t i = 0; usable && i < found->hop_count; i++)
		rsvp_hop_write(&next->route, strict_hop(&found->hops[i]));
	if (usable)
		next->expansion = result;
	else
		cspf_result_release(&result);
	return usable;
}

/*
 * Step 5b. The TE database knows nothing of switchlets, and may be out of date, so a
 * path that seems too narrow is still tried, and admission has the last word.
 */
static bool expand(const struct rsvp_lsp *lsp, const struct rsvp_message *path, uint32_t to,
                   struct rsvp_next_hop *next, struct rsvp_fault *fault)
{
	const struct rsvp_attribute *attribute = &path->attribute;

	if ((lsp->rate && !lsp->switchlet && compute(lsp, path, to, lsp->rate, next)) ||
	    compute(lsp, path, to, 0, next))
		return true;
	if (attribute->include_any | attribute->include_all | attribute->exclude_any)
		return rsvp_fault_set(fault, lsp->rsvp, -1, RSVP_ROUTING_PROBLEM, RSVP_NO_ROUTE,
		                      "no path to the loose hop %s has the right colours",
		                      ipv4_text(to).text);
	return follow_routing(lsp, to, next) ||
	       rsvp_fault_set(fault, lsp->rsvp, -1, RSVP_ROUTING_PROBLEM, RSVP_BAD_LOOSE_NODE,
	                      "there is no route to the loose hop %s", ipv4_text(to).text);
}

/* Steps 4 and 5 */
static bool approach(const struct rsvp_lsp *lsp, const struct rsvp_message *path,
                     const struct rsvp_subobject *target, port_set ports,
                     struct rsvp_next_hop *next, struct rsvp_fault *fault)
{
	if (!is_known(target)) /* section 4.3.6 */
		return rsvp_fault_set(fault, lsp->rsvp, -1, RSVP_ROUTING_PROBLEM,
		                      RSVP_BAD_EXPLICIT_ROUTE,
		                      "the explicit route has a hop of type %u", target->type);
	/* A loose neighbour may be better reached the long way round. */
	if (target->loose && rsvp_router_of(lsp->rsvp, target->prefix.address))
		return expand(lsp, path, target->prefix.address, next, fault);
	if (rsvp_find_adjacent(lsp, target, ports, &next->path))
		return true;
	if (target->loose)
		return expand(lsp, path, target->prefix.address, next, fault);
	return rsvp_fault_set(fault, lsp->rsvp, -1, RSVP_ROUTING_PROBLEM, RSVP_BAD_STRICT_NODE,
	                      "no working RSVP link leads straight to the strict hop %s",
	                      ipv4_text(target->prefix.address).text);
}

/* Some routers drop a Path without an explicit route, so even routing's next hop is named. */
bool rsvp_next_hop_choose(const struct rsvp_lsp *lsp, const struct rsvp_message *path,
                          struct rsvp_next_hop *next, struct rsvp_fault *fault)
{
	port_set ports;
	struct reader route = skip_own(lsp, path->explicit_route, &ports), rest = route;
	struct rsvp_subobject target;

	if (!rsvp_subobject_next(&rest, &target))
		return follow_routing(lsp, lsp->key.endpoint, next) ||
		       rsvp_fault_set(fault, lsp->rsvp, -1, RSVP_ROUTING_PROBLEM, RSVP_NO_ROUTE,
		                      "no route to %s leaves by an RSVP port",
		                      ipv4_text(lsp->key.endpoint).text);
	if (!approach(lsp, path, &target, ports, next, fault))
		return false;
	write_bytes(&next->route, route.at, route.left);
	if (!next->route.failed &&
	    rsvp_route_length(reader_of(next->route.start, next->route.length)) <= RSVP_MAX_HOPS)
		return true;
	return rsvp_fault_set(fault, lsp->rsvp, -1, RSVP_ROUTING_PROBLEM, RSVP_BAD_EXPLICIT_ROUTE,
	                      "the explicit route would have more than %d hops", RSVP_MAX_HOPS);
}
