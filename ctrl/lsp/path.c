/* An LSP's instances: each is one LSP to RSVP. */
#include "base/memory.h"
#include "ctrl/lsp/state.h"
#include "ctrl/switchlet/service.h"

/* A set-up that takes this long no longer holds up others. */
#define PROMPT_ANSWER SECOND
#define PATIENCE (10 * SECOND)
/* Longer than a packet takes to cross a network. */
#define LINGER (500 * MILLISECOND)

static void stop_awaiting(struct lsp_path *path)
{
	timer_stop(&path->timer);
	if (!path->awaited)
		return;
	path->awaited = false;
	path->head_end->awaited--;
	head_end_resume(path->head_end);
}

/* Nobody says which link is silent, so each is suspected in turn, the nearest first. */
static void give_up(struct timer *timer)
{
	struct lsp_path *path = CONTAINER_OF(timer, struct lsp_path, timer);
	const struct cspf_path *computed = &path->computed;
	struct error reason = {"no answer came in 10 s"};

	for (uint32_t i = 0; i < computed->hop_count; i++)
		error_set(&reason, "%s%s %s", reason.message, i ? "," : " by way of",
		          ipv4_text(computed->hops[i].router).text);
	error_set(&reason, "%s; check 'show rsvp neighbors' at each router of the path",
	          reason.message);
	lsp_path_has_failed(path, &(struct rsvp_status){.reason = reason.message},
	                    computed->hop_count
	                            ? &computed->hops[path->lsp->silences++ % computed->hop_count]
	                            : NULL);
}

static void grow_overdue(struct timer *timer)
{
	struct lsp_path *path = CONTAINER_OF(timer, struct lsp_path, timer);

	stop_awaiting(path);
	node_timer(path->head_end->node, timer, PATIENCE - PROMPT_ANSWER, give_up);
}

static void hear(void *context, const struct rsvp_status *status)
{
	struct lsp_path *path = context;
	size_t size = status->record_count * sizeof *status->record;

	if (!path->lsp)
		return;
	stop_awaiting(path);
	if (!status->up) {
		lsp_path_has_failed(path, status, NULL);
		return;
	}
	path->since = path->since ?: node_now(path->head_end->node);
	path->next_hop = status->next_hop;
	path->label = status->label;
	path->mtu = status->mtu;
	free(path->record);
	path->record = size ? memcpy(memory_zeroed(size), status->record, size) : NULL;
	path->record_count = status->record_count;
	lsp_path_is_up(path);
}

static unsigned write_route(const struct lsp_settings *settings, const struct cspf_path *computed,
                            struct rsvp_hop route[RSVP_MAX_HOPS])
{
	const uint32_t *given = settings->path.items;

	for (uint32_t i = 0; i < settings->path.count; i++)
		route[i] =
			(struct rsvp_hop){given[i], .loose = lsp_hop_is_loose(settings, given[i])};
	for (uint32_t i = 0; i < computed->hop_count; i++) {
		const struct cspf_hop *hop = &computed->hops[i];
		route[i] = hop->remote_address
		                   ? (struct rsvp_hop){hop->remote_address}
		                   : (struct rsvp_hop){hop->router_address, hop->remote_identifier};
	}
	return settings->path.count ?: computed->hop_count;
}

static bool signal_path(struct lsp_path *path, const struct lsp_settings *settings,
                        struct error *error)
{
	struct rsvp_hop route[RSVP_MAX_HOPS];
	struct rsvp_request request = {
		.to = settings->to,
		.tunnel_id = path->lsp->tunnel_id,
		.lsp_id = path->id,
		.route = route,
		.hop_count = write_route(settings, &path->computed, route),
		.bandwidth = settings->bandwidth,
		.setup_priority = settings->setup_priority,
		.holding_priority = lsp_holding_priority(settings),
		.include_any = te_color_mask(settings->constraints.include_any),
		.include_all = te_color_mask(settings->constraints.include_all),
		.exclude_any = te_color_mask(settings->constraints.exclude_any),
		.switchlet = name_is(settings->switchlet, DEFAULT_SWITCHLET)
	                             ? NULL
	                             : settings->switchlet.text,
		.name = settings->name.text,
	};

	if (!path->id)
		return fail(error, "all LSP IDs are in use just now");
	path->signalled = rsvp_lsp_start(path->head_end->node, &request, hear, path, error);
	return path->signalled;
}

struct lsp_path *lsp_path_start(struct lsp *lsp, struct cspf_path computed, struct error *error)
{
	struct head_end *head_end = lsp->head_end;
	struct lsp_path *path = memory_zeroed(sizeof *path);
	struct draft draft;

	*path = (struct lsp_path){head_end, lsp, .terms = record_copy(lsp->terms),
	                          .computed = computed};
	/* Some routers tell LSPs apart by sender and LSP ID alone, so no two tunnels share one. */
	path->id = identifier_take(&head_end->lsp_ids,
	                           lsp->last_lsp_id ? lsp->last_lsp_id + 1 : lsp->tunnel_id);
	if (!signal_path(path, record_unpack(path->terms, &draft), error)) {
		lsp_path_abandon(path);
		return NULL;
	}
	lsp->last_lsp_id = path->id;
	path->awaited = true;
	head_end->awaited++;
	node_timer(head_end->node, &path->timer, PROMPT_ANSWER, grow_overdue);
	return path;
}

void lsp_path_abandon(struct lsp_path *path)
{
	if (!path)
		return;
	if (!path->lsp)
		LIST_REMOVE(path, link);
	timer_stop(&path->timer);
	identifier_release(&path->head_end->lsp_ids, path->id);
	free(path->computed.hops);
	free(path->record);
	free(path->terms);
	free(path);
}

void lsp_path_stop(struct lsp_path *path)
{
	if (!path)
		return;
	stop_awaiting(path);
	rsvp_lsp_stop(path->signalled);
	lsp_path_abandon(path);
}

static void end_lingering(struct timer *timer)
{
	lsp_path_stop(CONTAINER_OF(timer, struct lsp_path, timer));
}

void lsp_path_retire(struct lsp_path *path)
{
	if (!path)
		return;
	path->lsp = NULL;
	LIST_INSERT_HEAD(&path->head_end->retired, path, link);
	node_timer(path->head_end->node, &path->timer, LINGER, end_lingering);
}
