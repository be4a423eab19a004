/* Routes and filters that name an LSP. */
#include "ctrl/forwarding/entries.h"
#include "ctrl/node.h"
#include "ctrl/switchlet/divider.h"

/* A burst of changes costs one pass over the routes. */
#define HOST_DELAY (20 * MILLISECOND)

static bool names_lsp(const struct layout *layout, const struct record *record, struct plan *plan)
{
	struct error ignored;

	return record->origin <= ORIGIN_TENANT &&
	       (record->kind == KIND_ROUTE || record->kind == KIND_FILTER) &&
	       entry_plan(layout, record, plan, &ignored) && plan->action.type == ACTION_TUNNEL;
}

static bool check_user(const struct store *store, const struct layout *layout,
                       const struct record *record, struct error *error)
{
	struct plan plan;

	if (!names_lsp(layout, record, &plan))
		return true;

	const struct record *lsp = store_find_named(store, KIND_LSP, plan.action.tunnel);
	bool operator_default = record->origin != ORIGIN_TENANT && !plan.switchlet->number;
	if (lsp && (operator_default || record_belongs_to(lsp, plan.switchlet->name.text)))
		return true;
	if (!lsp || record->origin == ORIGIN_TENANT)
		error_set(error, "there is no LSP %s; name one of 'show lsps'", plan.action.tunnel);
	else
		error_set(error, "LSP %s is not in switchlet %s; name one that is",
		          plan.action.tunnel, plan.switchlet->name.text);
	return record_blame_in_change(record, error);
}

/* A tenant's filter does not stand in the operator's way: it just loses its packets. */
static bool check_configured(const struct store *store, const struct layout *layout,
                             enum kind_id kind, struct error *error)
{
	STORE_FOREACH(record, store, kind)
		if (record->origin == ORIGIN_CONFIGURED &&
		    !check_user(store, layout, record, error))
			return false;
	return true;
}

bool tunnel_users_check(const struct change *change, const struct layout *layout,
                        struct error *error)
{
	bool lsps_changed = false;

	for (size_t i = 0; layout->tunnel_users && i < change->count; i++) {
		const struct edit *edit = &change->edits[i];
		lsps_changed |=
			edit->before && edit->before->kind == KIND_LSP && edit_differs(edit);
		if (edit->after && edit_differs(edit) &&
		    !check_user(change->store, layout, edit->after, error))
			return false;
	}
	return !lsps_changed || (check_configured(change->store, layout, KIND_ROUTE, error) &&
	                         check_configured(change->store, layout, KIND_FILTER, error));
}

static void tell_host(struct timer *timer)
{
	struct node *node = CONTAINER_OF(timer, struct node, tunnels.telling_host);
	struct error error = {0};
	struct plan plan;

	STORE_FOREACH(record, &node->store, KIND_ROUTE)
		if (names_lsp(node->layout, record, &plan) &&
		    !route_kind.install(node, node->layout, record, &error))
			node_log(node, LOG_LEVEL_ERROR, "%s", error.message);
}

void tunnel_users_refresh(struct node *node)
{
	if (node->layout->tunnel_users && !timer_is_running(&node->tunnels.telling_host))
		node_timer(node, &node->tunnels.telling_host, HOST_DELAY, tell_host);
}
