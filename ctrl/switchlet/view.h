/* The objects that one client may know of: all for the operator, and its own for a tenant. */
#pragma once

#include "ctrl/switchlet/divider.h"

struct view {
	const struct store *store;
	const struct layout *layout;
	const struct switchlet *tenant; /* NULL for the operator */
};

bool view_holds(const struct view *view, const struct record *record);

/* These take time in proportion to the tenant's own labels, however many others there are. */
struct record *view_seek(const struct view *view, enum kind_id kind,
                         const struct identity *identity);
struct record *view_first(const struct view *view, enum kind_id kind);
struct record *view_next(const struct view *view, const struct record *record);
