/* What CSPF is asked for an LSP, and what the LSP has learned from refusals. */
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

bool lsp_compute(struct lsp *lsp, const struct lsp_settings *settings, struct cspf_path *path,
                 struct error *error)
{
	struct node *node = lsp->head_end->node;
	struct cspf_interface links[TE_MAX_AVOIDED + LSP_MAX_REFUSALS];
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
	for (unsigned i = 0; i < lsp->refusal_count; i++)
		links[request.avoid_link_count++] = lsp->refusals[i];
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

/* The link out of the router that complained; for the last router, the link into it. */
static const struct cspf_hop *hop_at_fault(const struct cspf_path *path, uint32_t address)
{
	for (uint32_t i = 0; i < path->hop_count; i++) {
		const struct cspf_hop *hop = &path->hops[i];
		if (address == hop->local_address || address == hop->from)
			return hop;
		if (address == hop->remote_address || address == hop->router ||
		    address == hop->router_address)
			return i + 1 < path->hop_count ? hop + 1 : hop;
	}
	return NULL;
}

bool lsp_note_refusal(struct lsp *lsp, const struct cspf_path *path,
                      const struct rsvp_status *status)
{
	const struct cspf_hop *hop = status->node ? hop_at_fault(path, status->node) : NULL;

	if (!hop || lsp->refusal_count == LSP_MAX_REFUSALS)
		return false;
	lsp->refusals[lsp->refusal_count++] =
		hop->local_address ? (struct cspf_interface){hop->local_address}
				   : (struct cspf_interface){hop->from, hop->local_identifier};
	return true;
}
