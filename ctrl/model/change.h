/*
 * A set of edits to the store. They show in the store at once, so each sees those before it, and
 * are then either kept or undone. ctrl/commit.h decides which.
 */
#pragma once

#include "ctrl/model/store.h"

/* Either may be NULL. */
struct edit {
	struct record *before, *after;
};

static inline const struct record *edit_record(const struct edit *edit)
{
	return edit->after ?: edit->before;
}

static inline bool edit_differs(const struct edit *edit)
{
	return !edit->before || !edit->after || !records_equal(edit->before, edit->after);
}

struct change {
	struct store *store;
	enum origin origin;          /* of what it adds; and it may touch only such objects */
	const char *tenant;          /* the switchlet that an ORIGIN_TENANT change is kept to */
	const struct layout *layout; /* for it, too: what is outside its slice is refused unseen */
	struct edit *edits;
	size_t count, capacity, limit;
	bool structural;
	bool learned; /* only a protocol's routes; its maker has entries follow them afterwards */
	bool settled;
};

void change_start(struct change *change, struct store *store, enum origin origin);

/* These take a draft's `count` into account. After a failure, undo the change. */
bool change_add(struct change *change, struct draft *draft, uint32_t line, struct error *error);
bool change_delete(struct change *change, struct draft *draft, struct error *error);

/* The object that the draft names, if the change may touch it. */
struct record *change_find(const struct change *change, const struct draft *draft,
                           struct error *error);

/* Checks the draft and puts it in the place of `record`, which may be NULL. */
bool change_replace(struct change *change, struct record *record, struct draft *draft,
                    uint32_t line, struct error *error);

/* Unchecked, for lsrd's own doing. `change_insert` takes the record, and fails on a twin. */
bool change_insert(struct change *change, struct record *record, struct error *error);
void change_remove(struct change *change, struct record *record);

/* Has an object admitted and installed again, because something that it uses has changed. */
void change_touch(struct change *change, struct record *record);

/* Removes every object of the change's own origin. */
void change_clear(struct change *change);

/* True for what this change was asked to add or set. */
bool record_is_new(const struct record *record);
bool record_is_touched(const struct record *record);

/* As record_blame, but says so if the record was there before and is only a victim. */
bool record_blame_in_change(const struct record *record, struct error *error);
bool error_about_victim(struct error *error);

/* Boils the edits down to one for each object, from what it was to what it is to be, by kind. */
void change_settle(struct change *change);

/* Turns a settled change into its opposite, in the store too. */
void change_reverse(struct change *change);

/* Each ends the change. */
void change_keep(struct change *change);
void change_undo(struct change *change);
