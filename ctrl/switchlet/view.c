#include "ctrl/switchlet/view.h"

#include "ctrl/forwarding/entries.h"

bool view_holds(const struct view *view, const struct record *record)
{
	if (!view->tenant || record->kind == KIND_ROUTER)
		return true;
	if (kinds[record->kind]->tenants == TENANTS_NEVER)
		return false;
	if (record->kind == KIND_SWITCHLET) /* a name is its own identity */
		return name_is(view->tenant->name, (const char *)record->packed);
	if (record->kind != KIND_PORT)
		return record_belongs_to(record, view->tenant->name.text);

	int port = layout_port_named(view->layout, (const char *)record->packed, NULL);
	return port >= 0 && view->tenant->ports & PORT_BIT(port);
}

static bool sorts_before(const struct identity *a, const struct identity *b)
{
	int order = memcmp(a->bytes, b->bytes, a->size < b->size ? a->size : b->size);

	return order ? order < 0 : a->size < b->size;
}

/* The next place after a stranger's record where one of the tenant's own may be. */
static struct record *leap(const struct view *view, const struct record *stranger)
{
	struct identity here = record_identity(stranger), nearest = {0};
	const struct kind *kind = kinds[stranger->kind];

	if (kind->keys[0].flags & KEY_OWNER) { /* sorted by owner */
		nearest.size = strlen(view->tenant->name.text) + 1;
		memcpy(nearest.bytes, view->tenant->name.text, nearest.size);
		return sorts_before(&here, &nearest) ? store_seek(view->store, kind->id, &nearest)
		                                     : NULL;
	}
	if (kind->id != KIND_LABEL)
		return !kind->plan || view->tenant->objects[kind->id] ? store_next(stranger) : NULL;
	PORT_SET_FOREACH(number, view->tenant->ports) {
		const struct layout_port *port = &view->layout->ports[number];
		struct identity start =
			label_identity(port->role.own_labels ? port->device.name : "",
		                       view->tenant->shares[number].labels.first);
		if (sorts_before(&here, &start) &&
		    (!nearest.size || sorts_before(&start, &nearest)))
			nearest = start;
	}
	return nearest.size ? store_seek(view->store, KIND_LABEL, &nearest) : NULL;
}

static struct record *settle_on(const struct view *view, struct record *record)
{
	while (record && !view_holds(view, record))
		record = leap(view, record);
	return record;
}

struct record *view_seek(const struct view *view, enum kind_id kind,
                         const struct identity *identity)
{
	if (view->tenant && kinds[kind]->tenants == TENANTS_NEVER)
		return NULL;
	return settle_on(view, store_seek(view->store, kind, identity));
}

struct record *view_first(const struct view *view, enum kind_id kind)
{
	return view_seek(view, kind, &(struct identity){0});
}

struct record *view_next(const struct view *view, const struct record *record)
{
	return settle_on(view, store_next(record));
}
