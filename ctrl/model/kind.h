/*
 * A kind of object, declared once. The file, the API, completion, `show` and reload all read this.
 * An object is a plain struct whose fields the keys point into.
 */
#pragma once

#include "ctrl/model/value.h"

struct change;
struct layout;
struct node;
struct plan;
struct record;
struct store;
struct switchlet;

/* In the order in which they are printed, admitted and installed. */
enum kind_id {
	KIND_ROUTER,
	KIND_DATAPLANE,
	KIND_PORT,
	KIND_NEIGHBOR,
	KIND_SWITCHLET,
	KIND_SHARE,
	KIND_CONTEXT,
	KIND_HOLD,
	KIND_CLASSIFIER, /* before the routes, which would take their packets meanwhile */
	KIND_FILTER,
	KIND_LABEL,
	KIND_ROUTE,
	KIND_VLAN,
	KIND_BFD,
	KIND_OSPF,
	KIND_OSPF_PORT,
	KIND_OSPF_KEY,
	KIND_RSVP,
	KIND_RSVP_KEY,
	KIND_TE,
	KIND_TE_LINK,
	KIND_LSP,
	KIND_COUNT
};

enum kind_form {
	FORM_LIST,  /* ports = ( { ... }, ... ); */
	FORM_GROUP, /* dataplane = { ... }; */
	FORM_TOP,   /* its keys stand at the top of the file */
};

/* Who made an object. Only what is configured is saved, and replaced by a reload. */
enum origin {
	ORIGIN_CONFIGURED,
	ORIGIN_TENANT,
	ORIGIN_BUILT_IN,
	ORIGIN_CONNECTED,
	ORIGIN_LOCAL,
	ORIGIN_ARP,
	ORIGIN_OSPF,
	ORIGIN_RSVP,
	ORIGIN_LSP,
};

/* A key of a row that is state, not configuration. */
struct column {
	const char *name;
	enum value_type type;
	bool detail; /* left out of tables, to keep them narrow */
};

struct kind {
	enum kind_id id;
	const char *name, *plural, *help;
	enum kind_form form;
	const struct key *keys; /* at most 32; ends with an empty one */
	size_t size;
	const void *defaults; /* NULL for all zeros */
	uint32_t limit;
	bool structural; /* the layout is built from it */
	bool fixed;      /* read at start only */
	bool always_on;  /* a protocol's group whose defaults hold while it is unset */
	bool protocol;   /* protocols are reconfigured when it changes */
	enum { TENANTS_NEVER, TENANTS_SEE, TENANTS_CHANGE } tenants; /* their own, that is */
	size_t service_offset; /* of its struct service; 0 if it asks for none */

	/* All of these may be NULL. */

	/* Checks the object on its own, and may put it in canonical form. */
	bool (*check)(void *object, struct error *error);
	/* Turns it into the next of a `count`. */
	bool (*step)(void *object, struct error *error);
	/* Checks that a tenant may have an object of this identity. Needless if the owner is part
	 * of it. */
	bool (*vet)(const struct layout *layout, const void *object, struct error *error);
	/* For a forwarding entry: what it asks of the divider and the dataplane. */
	bool (*plan)(const struct layout *layout, const void *object, enum origin origin,
	             struct plan *plan, struct error *error);

	/* Fits it into the layout and takes its resources; `release` gives them back. */
	bool (*admit)(struct layout *layout, const struct record *record, struct error *error);
	void (*release)(struct layout *layout, const struct record *record);
	/* Makes it real. Both are idempotent. `former` is the layout that is being left. */
	bool (*install)(struct node *node, const struct layout *former, const struct record *record,
	                struct error *error);
	void (*uninstall)(struct node *node, const struct layout *former,
	                  const struct record *record);
	/* Adds to a change whatever follows from its new layout. */
	bool (*follow)(struct change *change, const struct layout *former,
	               const struct layout *layout, struct error *error);

	/* Turns the filter of a `show`, typed as `parameters`, into the one that is meant. */
	void (*interpret)(const struct store *store, const json_t *parameters, void *filter);
	/* Adds its state to a row. `viewer` is the tenant that asks, or NULL. */
	void (*report)(struct node *node, const struct switchlet *viewer,
	               const struct record *record, json_t *row);
	const struct column *columns; /* what `report` adds; ends with an empty one */
};

extern const struct kind *const kinds[KIND_COUNT];

// NOLINTBEGIN(bugprone-macro-parentheses): these declare their variable
#define KEYS_FOREACH(each, kind) for (const struct key *each = (kind)->keys; each->name; each++)
#define COLUMNS_FOREACH(each, columns) \
	for (const struct column *each = (columns); each && each->name; each++)
// NOLINTEND(bugprone-macro-parentheses)

/* The start of a key's declaration. */
#define KEY(name_, type_, object, field, help_) \
	.name = (name_), .type = (type_), .offset = offsetof(object, field), .help = (help_)

const char *origin_name(enum origin origin);

static inline void report_counter(json_t *row, const char *name, uint64_t value)
{
	json_object_set_new_nocheck(row, name, json_integer((json_int_t)value));
}
