/* One LSP's life. Every change of path is make-before-break: RFC 3209 section 4.6.4. */
#include "base/memory.h"
#include "ctrl/lsp/state.h"
#include "ctrl/rsvp/settings.h"

/* A path that fails sooner than this has flapped. */
#define STEADY (10 * SECOND)

enum { FLAPS_FORGIVEN = 3, SMALLEST_MTU = 68 };

struct lsp *lsp_create(struct head_end *head_end, struct name name)
{
	struct lsp *lsp = memory_zeroed(sizeof *lsp);

	lsp->head_end = head_end;
	tunnel_open(head_end->node, &lsp->tunnel, name);
	return lsp;
}

/* NULL for none. */
static void set_fault(struct lsp *lsp, const char *fault, uint32_t at)
{
	lsp->head_end->faulty += !!fault - !!lsp->fault;
	free(lsp->fault);
	lsp->fault = fault ? memory_string(fault) : NULL;
	lsp->fault_at = at;
}

/* The next round of attempts starts afresh, as what this one learned may no longer hold. */
static void end_round(struct lsp *lsp)
{
	free(lsp->lost_path.hops);
	free(lsp->lost_terms);
	lsp->lost_path = (struct cspf_path){0};
	lsp->lost_terms = NULL;
	free(lsp->refusals);
	lsp->refusals = NULL;
	lsp->refusal_count = 0;
}

static void free_lsp(struct lsp *lsp)
{
	end_round(lsp);
	set_fault(lsp, NULL, 0);
	timer_stop(&lsp->timer);
	identifier_release(&lsp->head_end->tunnel_ids, lsp->tunnel_id);
	free(lsp->terms);
	free(lsp);
}

void lsp_abandon(struct lsp *lsp)
{
	lsp_path_abandon(lsp->active);
	lsp_path_abandon(lsp->pending);
	tunnel_abandon(lsp->head_end->node, &lsp->tunnel);
	free_lsp(lsp);
}

static void delete_lsp(struct lsp *lsp)
{
	tunnel_close(lsp->head_end->node, &lsp->tunnel);
	lsp_path_stop(lsp->active);
	lsp_path_stop(lsp->pending);
	free_lsp(lsp);
}

/* RFC 3209 section 2.6. */
static unsigned largest_packet(const struct node *node, const struct lsp_path *path)
{
	const struct port_device *device = &node->layout->ports[path->next_hop.port].device;
	unsigned shim = path->label == LABEL_IMPLICIT_NULL ? 0 : SHIM_BYTES;
	unsigned here = shim ? device->mpls_mtu : device->mtu;

	return MAX(MIN(path->mtu ?: here, here), SMALLEST_MTU + shim) - shim;
}

/* Sends the LSP's traffic down this path. */
static bool steer(struct lsp *lsp, const struct lsp_path *path, struct error *error)
{
	struct node *node = lsp->head_end->node;
	struct draft signalled, configured;
	const struct lsp_settings *terms = record_unpack(path->terms, &signalled);
	const struct lsp_settings *settings =
		lsp_settings_find(&node->store, lsp->tunnel.name, &configured) ?: terms;
	struct tunnel_way way = {path->next_hop,   path->label,     largest_packet(node, path),
	                         terms->bandwidth, settings->burst, terms->switchlet};

	return tunnel_bring_up(node, &lsp->tunnel, &way, settings->prefixes, error);
}

static void back_off(struct lsp *lsp)
{
	end_round(lsp);
	lsp->failures += lsp->failures < UINT8_MAX;
	lsp_rest(lsp);
}

static void be_content(struct lsp *lsp)
{
	set_fault(lsp, NULL, 0);
	end_round(lsp);
	lsp_rest(lsp);
}

/* Only the first fault of an LSP that stays up is announced, and not each retry's. */
static void note_fault(struct lsp *lsp, const char *fault, uint32_t at)
{
	bool first = !lsp->fault;

	set_fault(lsp, fault, at);
	if (first && lsp->active)
		lsp_announce(lsp);
}

/* True unless it has flapped too often to be retried at once. */
static bool go_down(struct lsp *lsp, const char *fault, uint32_t at)
{
	struct node *node = lsp->head_end->node;
	struct lsp_path *path = lsp->active;

	lsp->flaps = node_now(node) - path->since >= STEADY ? 0 : MIN(lsp->flaps + 1, UINT8_MAX);
	lsp->failures = lsp->flaps;
	lsp->lost_path = path->computed;
	lsp->lost_terms = record_copy(path->terms);
	path->computed = (struct cspf_path){0};
	lsp->active = NULL;
	tunnel_take_down(node, &lsp->tunnel);
	set_fault(lsp, fault, at);
	lsp_announce(lsp);
	return lsp->flaps <= FLAPS_FORGIVEN;
}

void lsp_path_has_failed(struct lsp_path *path, const struct rsvp_status *status,
                         const struct cspf_hop *suspect)
{
	struct lsp *lsp = path->lsp;
	struct node *node = lsp->head_end->node;
	bool at_once = lsp_note_refusal(lsp, &path->computed, status, suspect);
	uint32_t at = te_router_at(node, status->node);

	lsp->refused_at = node_now(node);
	if (path == lsp->active) {
		at_once = go_down(lsp, status->reason, at);
	} else {
		lsp->pending = NULL;
		note_fault(lsp, status->reason, at);
	}
	lsp_path_stop(path);
	if (lsp->pending)
		return;
	if (at_once)
		lsp_enqueue(lsp, LSP_RETRY);
	else
		back_off(lsp);
}

void lsp_path_is_up(struct lsp_path *path)
{
	struct lsp *lsp = path->lsp;
	struct error error;

	if (!steer(lsp, path, &error)) {
		lsp_path_has_failed(path, &(struct rsvp_status){.reason = error.message}, NULL);
		return;
	}
	if (path == lsp->active)
		return;
	lsp_path_retire(lsp->active);
	lsp->active = path;
	lsp->pending = NULL;
	lsp->failures = 0;
	be_content(lsp);
	lsp_announce(lsp);
}

/* CSPF finds a longer path only if the one in use no longer meets the constraints. */
static bool is_as_good(const struct lsp *lsp, const struct cspf_path *computed)
{
	uint64_t metric;

	return lsp->active && records_equal(lsp->active->terms, lsp->terms) &&
	       lsp_active_path_is_sound(lsp, &metric) && metric == computed->metric;
}

static void attempt(struct lsp *lsp, const struct lsp_settings *settings)
{
	struct node *node = lsp->head_end->node;
	struct error error = {"RSVP is off on this router; turn it on with 'add rsvp'"};
	struct cspf_path computed;

	timer_stop(&lsp->timer);
	if (rsvp_is_configured(&node->store) && lsp_compute(lsp, settings, &computed, &error)) {
		if (is_as_good(lsp, &computed)) {
			free(computed.hops);
			be_content(lsp);
			return;
		}
		lsp->pending = lsp_path_start(lsp, computed, &error);
	}
	if (lsp->pending)
		return;
	/* That there is no way round a refusal says less than the refusal. */
	if (!lsp->refusal_count)
		note_fault(lsp, error.message, node->layout->router_id);
	back_off(lsp);
}

/* True if they call for another path than the last ones did. */
static bool adopt_terms(struct lsp *lsp, const struct draft *draft)
{
	struct record *former = lsp->terms;

	lsp->terms = lsp_settings_terms(draft);
	bool differ = !former || !records_equal(former, lsp->terms);
	free(former);
	if (differ) {
		lsp->failures = 0;
		end_round(lsp);
		set_fault(lsp, NULL, 0);
	}
	return differ;
}

void lsp_take_turn(struct lsp *lsp, unsigned errands)
{
	struct head_end *head_end = lsp->head_end;
	struct draft draft;
	const struct lsp_settings *settings =
		lsp_settings_find(&head_end->node->store, lsp->tunnel.name, &draft);

	if (!settings) {
		delete_lsp(lsp);
		return;
	}
	/* From its name, so that after a restart it shares what its former self still holds. */
	if (!lsp->tunnel_id)
		lsp->tunnel_id = identifier_take(&head_end->tunnel_ids, lsp->tunnel.hh.hashv);
	if (adopt_terms(lsp, &draft))
		errands |= LSP_ABORT | LSP_RETRY;
	if (errands & LSP_ABORT) {
		lsp_path_stop(lsp->pending);
		lsp->pending = NULL;
	}
	if (errands & LSP_REFRESH && lsp->active)
		lsp_path_is_up(lsp->active);
	if (lsp->pending)
		return;
	if (errands & LSP_RETRY)
		attempt(lsp, settings);
	else if (!lsp->fault)
		lsp_rest(lsp);
}
