#include "ctrl/commit.h"

#include "ctrl/api/session.h"
#include "ctrl/forwarding/entries.h"
#include "ctrl/switchlet/terms.h"

static const struct kind *kind_of(const struct edit *edit)
{
	return kinds[edit_record(edit)->kind];
}

static bool admit(struct layout *layout, const struct record *record, struct error *error)
{
	return !record || !kinds[record->kind]->admit ||
	       kinds[record->kind]->admit(layout, record, error);
}

static void release(struct layout *layout, const struct record *record)
{
	if (record && kinds[record->kind]->release)
		kinds[record->kind]->release(layout, record);
}

static bool check_limits(const struct node *node, const struct change *change, struct error *error)
{
	for (size_t i = change->count; i--;) {
		const struct edit *edit = &change->edits[i];
		const struct kind *kind = kind_of(edit);
		error->line = edit->after ? edit->after->line : 0;
		if (kind->fixed && node->dataplane && edit_differs(edit))
			return fail(error, "%s is read at start only; restart lsrd to change it",
			            kind->name);
		if (!edit->before && node->store.counts[kind->id] > kind->limit)
			return fail(error, "the router's limit is %u %s; delete some", kind->limit,
			            kind->plural);
	}
	error->line = 0;
	return true;
}

/* What was there before goes first, so that the newcomer is the one that does not fit. */
static bool admit_all(const struct store *store, struct layout *layout, struct error *error)
{
	for (unsigned kind = 0; kind < KIND_COUNT; kind++)
		for (int newcomers = 0; newcomers < 2 && kinds[kind]->admit; newcomers++)
			STORE_FOREACH(record, store, kind)
				if (record_is_new(record) == newcomers &&
				    !admit(layout, record, error))
					return record_blame_in_change(record, error);
	return true;
}

static bool follow(struct change *change, const struct layout *former, const struct layout *layout,
                   struct error *error)
{
	for (unsigned kind = 0; kind < KIND_COUNT; kind++)
		if (kinds[kind]->follow && !kinds[kind]->follow(change, former, layout, error))
			return false;
	return true;
}

/* Returns a new layout with everything admitted to it, or NULL. */
static struct layout *rebuild(struct node *node, struct change *change, struct error *error)
{
	struct layout *layout = layout_build(&node->store, node->layout, error);

	if (!layout)
		return NULL;
	if (follow(change, node->layout, layout, error)) {
		change_settle(change);
		if (check_limits(node, change, error) && admit_all(&node->store, layout, error) &&
		    tunnel_users_check(change, layout, error))
			return layout;
	}
	layout_free(layout);
	return NULL;
}

/* Moves the ledger from the edits' old objects to their new ones, or leaves it as it was. */
static bool admit_edits(struct layout *layout, const struct change *change, struct error *error)
{
	size_t admitted = 0;
	struct error ignored;

	for (size_t i = change->count; i--;) /* users before what they use */
		release(layout, change->edits[i].before);
	while (admitted < change->count && admit(layout, change->edits[admitted].after, error))
		admitted++;
	if (admitted < change->count)
		record_blame_in_change(change->edits[admitted].after, error);
	else if (tunnel_users_check(change, layout, error))
		return true;
	while (admitted--)
		release(layout, change->edits[admitted].after);
	for (size_t i = 0; i < change->count; i++)
		admit(layout, change->edits[i].before, &ignored);
	return false;
}

static bool install(struct node *node, const struct layout *former, const struct record *record,
                    struct error *error)
{
	const struct kind *kind = kinds[record->kind];

	return !kind->install || kind->install(node, former, record, error) ||
	       record_blame(record, error);
}

/* A learned neighbour that an undo brings back does not itself take the fixed one from the host. */
static bool needs_uninstalling(const struct edit *edit)
{
	return !edit->after || (edit->before && edit->before->origin == ORIGIN_CONFIGURED &&
	                        edit->after->origin == ORIGIN_ARP);
}

static bool needs_installing(const struct edit *edit)
{
	/* The mark is on the old record once the change has been reversed. */
	return edit->after && (edit_differs(edit) || record_is_touched(edit->after) ||
	                       record_is_touched(edit->before));
}

/* Brings the dataplane and the host from `former` to the node's layout and store. Idempotent. */
static bool realize(struct node *node, const struct layout *former, const struct change *change,
                    struct error *error)
{
	bool restructured = former != node->layout, rerouted = false;

	if (restructured && !ports_realize(node, error))
		return false;
	if (restructured)
		divider_realize(node, former);
	for (size_t i = 0; i < change->count; i++) {
		const struct edit *edit = &change->edits[i];
		if (needs_uninstalling(edit) && kind_of(edit)->uninstall)
			kind_of(edit)->uninstall(node, former, edit->before);
	}
	if (restructured && !divider_entries_unaffected(former, node->layout)) {
		for (unsigned kind = 0; kind < KIND_COUNT; kind++)
			STORE_FOREACH(record, &node->store, kind)
				if (!install(node, former, record, error))
					return false;
		return true;
	}
	for (size_t i = 0; i < change->count; i++) {
		const struct edit *edit = &change->edits[i];
		if (needs_installing(edit) && !install(node, former, edit->after, error))
			return false;
		rerouted |= kind_of(edit)->id == KIND_ROUTE;
	}
	return !rerouted || change->learned || entries_follow_routes(node, error);
}

/* A device or a table refused part-way, so the opposite change is applied. */
static void roll_back(struct node *node, struct layout *former, struct change *change)
{
	struct layout *refused = node->layout;
	struct error error = {0};

	change_reverse(change);
	node->layout = former;
	if ((refused == former && !admit_edits(former, change, &error)) ||
	    !realize(node, refused, change, &error))
		node_log(node, LOG_LEVEL_ERROR, "while undoing a refused change: %s",
		         error.message);
	if (!change->learned)
		node_notify_protocols(node, true); /* ports may have been made anew */
	if (refused != former)
		layout_free(refused);
	change_keep(change);
}

static size_t count_asked_for(const struct change *change)
{
	size_t count = 0;

	for (size_t i = 0; i < change->count; i++) {
		const struct edit *edit = &change->edits[i];
		count += edit_differs(edit) && edit_record(edit)->origin <= ORIGIN_TENANT;
	}
	return count;
}

static void notify_protocols(struct node *node, const struct change *change)
{
	bool configuration = change->structural, bandwidth = false;

	for (size_t i = 0; i < change->count && !configuration; i++) {
		const struct edit *edit = &change->edits[i];
		const struct kind *kind = kind_of(edit);
		bool displaced_routes = kind->id == KIND_ROUTE && !edit->after &&
		                        edit->before->origin == ORIGIN_CONFIGURED;
		bool made_room = node->routes_refused && edit->before &&
		                 edit->before->origin <= ORIGIN_TENANT;
		configuration = kind->protocol || displaced_routes || made_room;
		bandwidth |= edit_record(edit)->origin <= ORIGIN_TENANT;
	}
	if (configuration || bandwidth)
		node_notify_protocols(node, configuration);
}

bool commit(struct node *node, struct change *change, size_t *changed, struct error *error)
{
	struct layout *former = node->layout, *layout = former;

	terms_touch_users(change, former);
	if (change->structural) {
		layout = rebuild(node, change, error);
	} else {
		change_settle(change);
		if (!check_limits(node, change, error) || !admit_edits(layout, change, error))
			layout = NULL;
	}
	if (!layout) {
		change_undo(change);
		return false;
	}
	node->layout = layout;
	if (node->dataplane && !realize(node, former, change, error)) {
		roll_back(node, former, change);
		return false;
	}
	if (changed)
		*changed = count_asked_for(change);
	notify_protocols(node, change);
	sessions_announce_change(node, change);
	if (layout != former)
		layout_free(former);
	change_keep(change);
	return true;
}

bool commit_everything(struct node *node, struct error *error)
{
	struct layout *nothing = layout_create();
	bool realized = realize(node, nothing, &(struct change){0}, error);

	layout_free(nothing);
	return realized;
}

void commit_again_to_host(struct node *node)
{
	static const enum kind_id shared_with_host[] = {KIND_NEIGHBOR, KIND_ROUTE};
	struct error error = {0};

	for (size_t i = 0; i < sizeof shared_with_host / sizeof *shared_with_host; i++)
		STORE_FOREACH(record, &node->store, shared_with_host[i])
			if (!install(node, node->layout, record, &error))
				node_log(node, LOG_LEVEL_ERROR, "%s", error.message);
	node_notify_protocols(node, true);
}
