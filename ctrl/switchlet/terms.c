#include "ctrl/switchlet/terms.h"

#include "base/memory.h"
#include "ctrl/forwarding/entries.h"
#include "ctrl/model/change.h"
#include "ctrl/node.h"
#include "ctrl/switchlet/view.h"

enum { MAX_TERMS_EACH = 4096 };

/* The object of both kinds. */
struct term_object {
	struct name switchlet, name, port;
	struct contract contract;
};

struct term *term_find(const struct switchlet *switchlet, enum kind_id kind, struct name name)
{
	struct term_key key;
	struct term *term;

	memset(&key, 0, sizeof key); /* the bytes are hashed */
	key.kind = kind;
	key.name = name;
	HASH_FIND(hh, switchlet->terms, &key, sizeof key, term);
	return term;
}

void terms_free(struct switchlet *switchlet)
{
	struct term *term = switchlet->terms;

	HASH_CLEAR(hh, switchlet->terms);
	for (struct term *next; term; term = next) {
		next = term->hh.next;
		free(term);
	}
}

static struct term *term_of(const struct layout *layout, const struct record *record,
                            struct switchlet **switchlet)
{
	struct draft draft;
	const struct term_object *object = record_unpack(record, &draft);

	*switchlet = divider_find(layout, object->switchlet.text, NULL);
	return *switchlet ? term_find(*switchlet, record->kind, object->name) : NULL;
}

static bool admit_term(struct layout *layout, const struct record *record, struct error *error)
{
	struct draft draft;
	const struct term_object *object = record_unpack(record, &draft);
	struct switchlet *switchlet = divider_find(layout, object->switchlet.text, error);
	int port = 0;

	if (!switchlet)
		return false;
	if (HASH_COUNT(switchlet->terms) == MAX_TERMS_EACH)
		return fail(error, "a switchlet may have %d contexts and holds; delete some",
		            MAX_TERMS_EACH);
	if (record->kind == KIND_HOLD) {
		port = divider_port_named(layout, switchlet, object->port.text, record->origin,
		                          error);
		if (port < 0 || !divider_has_bandwidth(layout, switchlet, port,
		                                       object->contract.bandwidth, error))
			return false;
		switchlet->shares[port].held += object->contract.bandwidth;
	}
	struct term *term = memory_zeroed(sizeof *term);
	term->key = (struct term_key){record->kind, object->name};
	term->origin = record->origin;
	term->guarantee = contract_guarantee(&object->contract);
	term->port = port;
	HASH_ADD(hh, switchlet->terms, key, sizeof term->key, term);
	switchlet->objects[record->kind]++;
	return true;
}

/* Its users have been released before it. */
static void release_term(struct layout *layout, const struct record *record)
{
	struct switchlet *switchlet;
	struct term *term = term_of(layout, record, &switchlet);

	if (!term)
		return;
	if (record->kind == KIND_HOLD)
		switchlet->shares[term->port].held -= term->guarantee.rate;
	switchlet->objects[record->kind]--;
	HASH_DELETE(hh, switchlet->terms, term);
	free(term);
}

static bool check_context(void *object, struct error *error)
{
	return contract_check(&((struct term_object *)object)->contract, error);
}

static void report_term(struct node *node, const struct switchlet *viewer,
                        const struct record *record, json_t *row)
{
	struct switchlet *switchlet;
	const struct term *term = term_of(node->layout, record, &switchlet);

	(void)viewer;
	report_counter(row, "entries", term->users);
	if (record->kind == KIND_HOLD)
		report_counter(row, "drawn", term->drawn);
}

#define TERM_KEYS \
	OWNER_KEY(struct term_object, switchlet, KEY_IDENTITY), \
	{ \
		KEY("name", VALUE_NAME, struct term_object, name, \
		    "its name within the switchlet"), \
			.flags = KEY_IDENTITY | KEY_REQUIRED | KEY_POSITIONAL \
	}

static const struct term_object term_defaults = {.switchlet = {DEFAULT_SWITCHLET},
                                                 .contract = CONTRACT_DEFAULTS};

const struct kind context_kind = {
	.id = KIND_CONTEXT,
	.name = "context",
	.plural = "contexts",
	.help = "a guarantee that entries ask for by name",
	.size = sizeof(struct term_object),
	.defaults = &term_defaults,
	.keys = (const struct key[]){TERM_KEYS,
                                     CONTRACT_KEYS(struct term_object, contract, KEY_REQUIRED),
                                     {0}},
	.limit = DATAPLANE_MAX_ENTRIES,
	.tenants = TENANTS_CHANGE,
	.check = check_context,
	.admit = admit_term,
	.release = release_term,
	.report = report_term,
	.columns = (const struct column[]){{"origin", VALUE_CHOICE}, {"entries"}, {0}},
};

const struct kind hold_kind = {
	.id = KIND_HOLD,
	.name = "hold",
	.plural = "holds",
	.help = "bandwidth kept for later, tied to no path",
	.size = sizeof(struct term_object),
	.defaults = &term_defaults,
	.keys =
		(const struct key[]){
			TERM_KEYS,
			{KEY("port", VALUE_NAME, struct term_object, port,
                             "the port that it is held on"),
                         .flags = KEY_REQUIRED, .refers_to = "ports"},
			{KEY("bandwidth", VALUE_RATE, struct term_object, contract.bandwidth,
                             "how much"),
                         .flags = KEY_REQUIRED, .min = 1},
			{0},
		},
	.limit = DATAPLANE_MAX_ENTRIES,
	.tenants = TENANTS_CHANGE,
	.admit = admit_term,
	.release = release_term,
	.report = report_term,
	.columns =
		(const struct column[]){
			{"origin", VALUE_CHOICE}, {"entries"}, {"drawn", VALUE_RATE}, {0}},
};

static bool mark_changing(const struct change *change, size_t edits, const struct layout *layout,
                          bool changing)
{
	bool any = false;

	for (size_t i = 0; i < edits; i++) {
		const struct record *before = change->edits[i].before;
		struct switchlet *switchlet;
		bool is_term =
			before && (before->kind == KIND_CONTEXT || before->kind == KIND_HOLD);
		struct term *term = is_term ? term_of(layout, before, &switchlet) : NULL;
		if (term && term->users) {
			term->changing = changing;
			any = true;
		}
	}
	return any;
}

static bool is_changing(const struct switchlet *switchlet, enum kind_id kind, struct name name)
{
	const struct term *term =
		switchlet && name.text[0] ? term_find(switchlet, kind, name) : NULL;

	return term && term->changing;
}

static bool uses_changing(const struct layout *layout, const struct record *record)
{
	struct draft draft;
	const char *object = record_unpack(record, &draft);
	const struct service *service =
		(const struct service *)(object + draft.kind->service_offset);
	const struct switchlet *switchlet = divider_find(layout, service->switchlet.text, NULL);

	return is_changing(switchlet, KIND_CONTEXT, service->context) ||
	       is_changing(switchlet, KIND_HOLD, service->hold);
}

void terms_touch_users(struct change *change, const struct layout *layout)
{
	size_t edits = change->count;
	struct view view = {change->store, layout,
	                    change->tenant ? divider_find(layout, change->tenant, NULL) : NULL};

	if (!mark_changing(change, edits, layout, true))
		return;
	for (unsigned kind = 0; kind < KIND_COUNT; kind++) {
		struct record *record =
				      kinds[kind]->service_offset ? view_first(&view, kind) : NULL,
			      *next;
		for (; record; record = next) {
			next = view_next(&view, record);
			if (uses_changing(layout, record))
				change_touch(change, record);
		}
	}
	mark_changing(change, edits, layout, false);
}
