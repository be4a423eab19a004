/* What CSPF is asked for an LSP, and what the LSP has learned from refusals. */
#include "base/memory.h"
#include "ctrl/forwarding/signalled.h"
#include "ctrl/lsp/state.h"
#include "ctrl/switchlet/service.h"

/* What the active or lost path holds that a new one would share. */
static struct cspf_reservation shared_with(const struct lsp *lsp,
                                           const struct lsp_settings *settings)
{
	struct draft draft;
	const struct record *terms = lsp->active ? lsp->active->terms : lsp->lost_terms;
	const struct lsp_settings *held = terms ? record_unpack(terms, &draft) : NULL;

	if (!held || held->to != settings->to ||
	    !name_is(held->switchlet, settings->switchlet.text))
		return (struct cspf_reservation){0};
	return (struct cspf_reservation){lsp->active ? &lsp->active->computed : &lsp->lost_path,
	                                 held->bandwidth, lsp_holding_priority(held)};
}

/* Among `ports`, those on which the LSP's switchlet cannot give it its bandwidth. */
static port_set short_among(const struct lsp *lsp, const struct lsp_settings *settings,
                            port_set ports)
{
	const struct node *node = lsp->head_end->node;
	int switchlet = signalled_switchlet(node, settings->switchlet.text);
	uint64_t shared = shared_with(lsp, settings).bandwidth;
	port_set lacking = 0;

	PORT_SET_FOREACH(port, switchlet < 0 ? 0 : ports) {
		uint64_t own = lsp->active && lsp->active->next_hop.port == port ? shared : 0;
		if (signalled_available(node, switchlet, port, settings->setup_priority) + own <
		    settings->bandwidth)
			lacking |= PORT_BIT(port);
	}
	return lacking;
}

bool lsp_shortage_is_over(const struct lsp *lsp)
{
	struct draft draft;

	return lsp->short_ports && short_among(lsp, record_unpack(lsp->terms, &draft),
	                                       lsp->short_ports) != lsp->short_ports;
}

/* `links` holds the request's own already. */
static void avoid_refusals(const struct lsp *lsp, struct cspf_request *request,
                           struct cspf_interface *links, uint32_t *routers)
{
	for (uint32_t i = 0; i < request->avoid.count; i++)
		routers[i] = request->avoid.items[i];
	request->avoid.items = routers;
	for (unsigned i = 0; i < lsp->refusal_count; i++) {
		if (lsp->refusals[i].router)
			routers[request->avoid.count++] = lsp->refusals[i].interface.address;
		else
			links[request->avoid_link_count++] = lsp->refusals[i].interface;
	}
}

bool lsp_compute(struct lsp *lsp, const struct lsp_settings *settings, struct cspf_path *path,
                 struct error *error)
{
	struct node *node = lsp->head_end->node;
	struct cspf_interface links[TE_MAX_AVOIDED + LSP_MAX_REFUSALS];
	uint32_t routers[TE_MAX_AVOIDED + LSP_MAX_REFUSALS];
	struct cspf_request request = {.to = settings->to, .priority = settings->setup_priority};
	struct cspf_result result;

	*path = (struct cspf_path){0};
	lsp->short_ports = short_among(lsp, settings, node->layout->port_numbers);
	if (settings->path.count)
		return true;
	if (!te_constraints_apply(&settings->constraints, &request, links, error))
		return false;
	/* Only the default switchlet's bandwidth is advertised. Another's is found by trying. */
	if (name_is(settings->switchlet, DEFAULT_SWITCHLET)) {
		request.bandwidth = settings->bandwidth;
		request.current = shared_with(lsp, settings);
	}
	avoid_refusals(lsp, &request, links, routers);
	if (!te_compute_path(node, &request, &result, error))
		return false;
	if (result.paths[0].hop_count <= RSVP_MAX_HOPS) {
		*path = result.paths[0];
		return true;
	}
	cspf_result_release(&result);
	return fail(error, "the shortest path has more than %d hops; give a hop-limit",
	            RSVP_MAX_HOPS);
}

bool lsp_active_path_is_sound(const struct lsp *lsp, uint64_t *metric)
{
	struct node *node = lsp->head_end->node;
	const struct cspf_path *path = &lsp->active->computed;
	struct cspf_interface links[TE_MAX_AVOIDED];
	struct error impossible;
	struct draft draft;
	const struct lsp_settings *terms = record_unpack(lsp->active->terms, &draft);
	struct cspf_request request = {.to = terms->to};

	if (!te_path_stands(node, path, metric))
		return false;
	te_constraints_apply(&terms->constraints, &request, links, &impossible);

	bool reads_attributes = request.include_any || request.include_all || request.exclude_any ||
	                        request.protection || request.avoid_srlgs.count;
	return !path->hop_count || !reads_attributes || te_path_meets(node, &request, path);
}

static struct lsp_refusal link_of(const struct cspf_hop *hop)
{
	if (hop->local_address)
		return (struct lsp_refusal){{hop->local_address}};
	return (struct lsp_refusal){{hop->from, hop->local_identifier}};
}

/*
 * What a complaint from the router that `in` leads to is about. `out` is NULL at the last one.
 * Some routers name their incoming interface whatever the fault, so the code decides.
 */
static struct lsp_refusal blame(const struct cspf_hop *in, const struct cspf_hop *out,
                                const struct rsvp_status *status)
{
	bool policy = status->code == RSVP_POLICY_FAILURE && status->value == RSVP_POLICY_REJECTION;
	bool label = status->code == RSVP_ROUTING_PROBLEM &&
	             status->value == RSVP_LABEL_ALLOCATION_FAILURE;
	bool names_in = status->identifier ? status->identifier == in->remote_identifier
	                                   : status->node == in->remote_address;

	if (!out || label || (policy && names_in))
		return link_of(in);
	if (policy && !status->identifier)
		return (struct lsp_refusal){{in->router}, .router = true};
	return link_of(out);
}

/* With an address of 0 if the router that complained is not on the path. */
static struct lsp_refusal locate(const struct cspf_path *path, const struct rsvp_status *status)
{
	uint32_t address = status->node;

	for (uint32_t i = 0; address && i < path->hop_count; i++) {
		const struct cspf_hop *hop = &path->hops[i];
		if (address == hop->local_address || address == hop->from)
			return link_of(hop);
		if (address == hop->remote_address || address == hop->router ||
		    address == hop->router_address)
			return blame(hop, i + 1 < path->hop_count ? hop + 1 : NULL, status);
	}
	return (struct lsp_refusal){0};
}

bool lsp_note_refusal(struct lsp *lsp, const struct cspf_path *path,
                      const struct rsvp_status *status, const struct cspf_hop *suspect)
{
	struct lsp_refusal refusal = suspect ? link_of(suspect) : locate(path, status);

	if (!refusal.interface.address || lsp->refusal_count == LSP_MAX_REFUSALS)
		return false;
	lsp->refusals = memory_resize(lsp->refusals, (lsp->refusal_count + 1) * sizeof refusal);
	lsp->refusals[lsp->refusal_count++] = refusal;
	return true;
}
