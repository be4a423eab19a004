#include "ctrl/model/change.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

enum { MAX_EDITS = 8 << 20 };

enum mark {
	MARK_NEW = 1,       /* this change made it */
	MARK_WITHDRAWN = 2, /* and removed it again */
	MARK_PAIRED = 4,    /* it stands in an older record's edit */
	MARK_TOUCHED = 8,
	MARK_COPY = 16, /* made only to be touched */
};

void change_start(struct change *change, struct store *store, enum origin origin)
{
	*change = (struct change){.store = store, .origin = origin, .limit = MAX_EDITS};
}

bool record_is_new(const struct record *record)
{
	return (record->marks & (MARK_NEW | MARK_COPY)) == MARK_NEW;
}

bool record_is_touched(const struct record *record)
{
	return record->marks & MARK_TOUCHED;
}

bool record_blame_in_change(const struct record *record, struct error *error)
{
	record_blame(record, error);
	return record_is_new(record) ? false : error_about_victim(error);
}

bool error_about_victim(struct error *error)
{
	/* The remedy after the semicolon is for someone who is adding the object. */
	error->line = 0;
	return fail(error, "that would break %.*s; change or delete it first",
	            (int)strcspn(error->message, ";"), error->message);
}

static void log_edit(struct change *change, struct edit edit, enum kind_id kind)
{
	change->edits = memory_grow(change->edits, &change->capacity, change->count, sizeof edit);
	change->edits[change->count++] = edit;
	change->structural |= kinds[kind]->structural;
}

void change_remove(struct change *change, struct record *record)
{
	store_remove(change->store, record);
	if (record->marks & MARK_NEW)
		record->marks |= MARK_WITHDRAWN;
	else
		log_edit(change, (struct edit){.before = record}, record->kind);
}

static bool refuse_twin(const struct change *change, const struct record *twin, struct error *error)
{
	if (change->tenant && twin->origin != ORIGIN_TENANT)
		return fail(error, "the operator has set that one; choose another");
	if (twin->origin > ORIGIN_TENANT)
		return fail(error, "it exists already, as %s; choose another",
		            origin_name(twin->origin));
	if (record_is_new(twin))
		return fail(error, "it is given twice; remove one");
	return fail(error, "it exists already; change it with set, or delete it first");
}

/*
 * What is derived is derived again with the layout, and any clash is judged then. A signalled
 * label has been promised to a neighbour.
 */
static bool origin_gives_way(enum origin origin)
{
	return origin > ORIGIN_BUILT_IN && origin != ORIGIN_RSVP;
}

bool change_insert(struct change *change, struct record *record, struct error *error)
{
	struct record *twin = store_insert(change->store, record);

	if (twin && origin_gives_way(twin->origin)) {
		change->structural |=
			twin->origin == ORIGIN_CONNECTED || twin->origin == ORIGIN_LOCAL;
		change_remove(change, twin);
		twin = store_insert(change->store, record);
	}
	if (twin) {
		refuse_twin(change, twin, error);
		record_blame(record, error);
		free(record);
		return false;
	}
	record->marks = MARK_NEW;
	log_edit(change, (struct edit){.after = record}, record->kind);
	return true;
}

void change_touch(struct change *change, struct record *record)
{
	struct error impossible;

	if (!(record->marks & MARK_NEW)) {
		struct record *copy = record_copy(record);
		change_remove(change, record);
		if (change_insert(change, copy, &impossible))
			copy->marks |= MARK_COPY | MARK_TOUCHED;
		return;
	}
	record->marks |= MARK_TOUCHED;
}

static bool blame(const struct draft *draft, struct error *error)
{
	if (draft->kind->form != FORM_TOP)
		error_prefix(error, "%s: ", draft_title(draft).text);
	return false;
}

static bool check(struct draft *draft, struct error *error)
{
	if (!draft_is_complete(draft, 0, error))
		return false;
	return !draft->kind->check || draft->kind->check(draft->object, error) ||
	       blame(draft, error);
}

/* Before the store is asked, so that no answer tells a tenant what others have. */
static bool vet(const struct change *change, const struct draft *draft, struct error *error)
{
	return !change->tenant || !draft->kind->vet ||
	       draft->kind->vet(change->layout, draft->object, error) || blame(draft, error);
}

static bool has_room(const struct change *change, uint32_t count, struct error *error)
{
	return change->count + count <= change->limit ||
	       fail(error, "one change may touch %zu objects; split it", change->limit);
}

static bool step(struct draft *draft, struct error *error)
{
	return draft->kind->step(draft->object, error) ||
	       fail(error, "count is too large: %s", error->message);
}

bool change_add(struct change *change, struct draft *draft, uint32_t line, struct error *error)
{
	uint32_t count = draft_take_count(draft);

	if (!check(draft, error) || !has_room(change, count, error))
		return false;
	for (uint32_t i = 0; i < count; i++)
		if ((i && !step(draft, error)) || !vet(change, draft, error) ||
		    !change_insert(change, record_pack(draft, change->origin, line), error))
			return false;
	return true;
}

static struct record *find(const struct change *change, const struct draft *draft, bool deleting,
                           struct error *error)
{
	if (!draft_is_complete(draft, KEY_IDENTITY, error))
		return NULL;

	struct identity identity = draft_identity(draft);
	struct record *record = store_find(change->store, draft->kind->id, &identity);
	const struct key *owner = kind_owner_key(draft->kind);
	if (record && change->tenant && !record_belongs_to(record, change->tenant))
		record = NULL;
	/* Named with a switchlet, it is deleted only from that one. `set` may be moving it. */
	if (record && deleting && owner && draft_has(draft, owner) &&
	    !record_belongs_to(record, draft_field(draft, owner)))
		record = NULL;
	if (record && (record->origin == change->origin || record->origin == ORIGIN_TENANT))
		return record;
	if (record && change->tenant)
		error_set(error, "the operator has set it, so it cannot be changed here");
	else if (record)
		error_set(error, "it is %s, not configured, so it cannot be changed",
		          origin_name(record->origin));
	else if (deleting)
		error_set(error, "there is no such %s; 'show %s' lists them", draft->kind->name,
		          draft->kind->plural);
	else
		error_set(error,
		          "there is no such %s; 'show %s' lists them, and 'add %s' creates one",
		          draft->kind->name, draft->kind->plural, draft->kind->name);
	blame(draft, error);
	return NULL;
}

struct record *change_find(const struct change *change, const struct draft *draft,
                           struct error *error)
{
	return find(change, draft, false, error);
}

bool change_delete(struct change *change, struct draft *draft, struct error *error)
{
	uint32_t count = draft_take_count(draft);

	if (!has_room(change, count, error))
		return false;
	for (uint32_t i = 0; i < count; i++) {
		struct record *record =
			!i || step(draft, error) ? find(change, draft, true, error) : NULL;
		if (!record)
			return false;
		change_remove(change, record);
	}
	return true;
}

bool change_replace(struct change *change, struct record *record, struct draft *draft,
                    uint32_t line, struct error *error)
{
	if (!check(draft, error) || !has_room(change, 2, error))
		return false;
	if (record)
		change_remove(change, record);
	return change_insert(
		change, record_pack(draft, record ? record->origin : change->origin, line), error);
}

void change_clear(struct change *change)
{
	for (unsigned kind = 0; kind < KIND_COUNT; kind++) {
		for (struct record *record = store_first(change->store, kind), *next; record;
		     record = next) {
			next = store_next(record);
			if (record->origin == change->origin)
				change_remove(change, record);
		}
	}
}

static void sort_by_kind(struct change *change)
{
	size_t starts[KIND_COUNT + 1] = {0};
	bool sorted = true;

	for (size_t i = 0; i < change->count; i++) {
		starts[edit_record(&change->edits[i])->kind + 1]++;
		sorted &= !i || edit_record(&change->edits[i - 1])->kind <=
		                        edit_record(&change->edits[i])->kind;
	}
	if (sorted)
		return;

	struct edit *edits = memory_zeroed(change->count * sizeof *edits);
	for (unsigned kind = 0; kind < KIND_COUNT; kind++)
		starts[kind + 1] += starts[kind];
	for (size_t i = 0; i < change->count; i++)
		edits[starts[edit_record(&change->edits[i])->kind]++] = change->edits[i];
	free(change->edits);
	change->edits = edits;
	change->capacity = change->count;
}

void change_settle(struct change *change)
{
	size_t kept = 0;

	if (change->settled)
		return;
	change->settled = true;
	for (size_t i = 0; i < change->count; i++) {
		struct edit edit = change->edits[i];
		if (edit.before) {
			struct identity identity = record_identity(edit.before);
			edit.after = store_find(change->store, edit.before->kind, &identity);
			if (edit.after)
				edit.after->marks |= MARK_PAIRED;
		} else if (edit.after->marks & MARK_WITHDRAWN) {
			free(edit.after);
			continue;
		} else if (edit.after->marks &
		           MARK_PAIRED) { /* what it replaces was removed earlier */
			continue;
		}
		change->edits[kept++] = edit;
	}
	change->count = kept;
	sort_by_kind(change);
}

void change_reverse(struct change *change)
{
	for (size_t i = 0; i < change->count; i++) {
		struct edit *edit = &change->edits[i];
		if (edit->after)
			store_remove(change->store, edit->after);
		if (edit->before)
			store_insert(change->store, edit->before);
		*edit = (struct edit){.before = edit->after, .after = edit->before};
	}
}

void change_keep(struct change *change)
{
	change_settle(change);
	for (size_t i = 0; i < change->count; i++) {
		free(change->edits[i].before);
		if (change->edits[i].after)
			change->edits[i].after->marks = 0;
	}
	free(change->edits);
	*change = (struct change){0};
}

void change_undo(struct change *change)
{
	change_settle(change);
	change_reverse(change);
	change_keep(change);
}
