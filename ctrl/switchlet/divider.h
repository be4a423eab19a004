/* The one owner of labels and bandwidth: it divides them among switchlets, and admits entries. */
#pragma once

#include <uthash.h>

#include "ctrl/layout.h"

/* A switchlet's part of one port. */
struct share {
	struct range labels; /* {0, 0} for none; `default` has whatever nobody claims */
	uint64_t rate, burst;
	uint64_t reserved; /* by guarantees */
	uint32_t entries;  /* that leave by the port */
};

struct switchlet {
	UT_hash_handle hh;
	struct name name;
	uint16_t number;
	uint32_t line; /* of its object, for errors */
	port_set ports;
	uint32_t entries;
	struct share shares[DATAPLANE_MAX_PORTS];
};

/* A range that a switchlet has in a label space. */
struct label_claim {
	unsigned space;
	struct range labels;
	const struct switchlet *switchlet;
};

/* Adds the switchlets to a layout that has its ports, and checks that they fit together. */
bool divider_lay_out(struct layout *layout, const struct store *store, const struct layout *former,
                     struct error *error);
void divider_free(struct layout *layout);

/* The error may be NULL. */
struct switchlet *divider_find(const struct layout *layout, const char *name, struct error *error);

/* Checks that the label is the switchlet's, and gives the ports on which it is. */
bool divider_label_ports(const struct layout *layout, const struct switchlet *switchlet,
                         unsigned space, uint32_t label, port_set *ports, struct error *error);

/* Takes what the plan needs from its switchlet, or takes nothing. */
bool divider_admit(const struct layout *layout, const struct plan *plan, struct error *error);
void divider_release(const struct plan *plan);

/* Programs the token buckets that differ from those of `former`. */
bool divider_realize(struct node *node, const struct layout *former, struct error *error);

/* True if every entry that fits both layouts does the same under both. */
bool divider_entries_unaffected(const struct layout *former, const struct layout *layout);
