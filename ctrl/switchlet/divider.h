/* The one owner of labels and bandwidth: it divides them among switchlets, and admits entries. */
#pragma once

#include <uthash.h>

#include "ctrl/layout.h"
#include "ctrl/switchlet/booking.h"

enum { TENANT_DEFAULT_MAX_ENTRIES = 65536, TENANT_MAX_NEXT_HOPS = 64 };

/* A switchlet's part of one port. */
struct share {
	struct range labels; /* {0, 0} for none; `default` has whatever nobody claims */
	struct range out_labels;
	bool out_labels_given; /* or else they follow `labels` */
	uint64_t rate, burst;
	uint32_t max_entries; /* or UNSET */
	bool raw_ethernet;

	uint64_t reserved; /* by guarantees and bookings */
	uint64_t held;     /* by holds, and not yet drawn */
	uint32_t entries;  /* that leave by the port */
	struct signalled_share signalled;
};

struct switchlet {
	UT_hash_handle hh;
	struct name name;
	uint16_t number;
	uint32_t line; /* of its object, for errors */
	port_set ports;
	struct share shares[DATAPLANE_MAX_PORTS];

	uint32_t entries;
	uint32_t objects[KIND_COUNT];
	uint32_t instructions;                        /* of its filters' programs */
	uint32_t last_labels[ROUTER_LABEL_SPACE + 1]; /* given out for signalling, by space */
	struct term *terms;
	struct {
		uint32_t address, entries;
	} next_hops[TENANT_MAX_NEXT_HOPS]; /* its tenant's, which cost ARP and are few for all */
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

bool divider_has_port(const struct layout *layout, const struct switchlet *switchlet, unsigned port,
                      struct error *error);

/* The number of a port that the switchlet has, or -1. To a tenant, no other port exists. */
int divider_port_named(const struct layout *layout, const struct switchlet *switchlet,
                       const char *name, enum origin origin, struct error *error);

/* Whether that much is neither reserved nor held. */
bool divider_has_bandwidth(const struct layout *layout, const struct switchlet *switchlet,
                           unsigned port, uint64_t rate, struct error *error);

/* Whether all of the plan's outgoing labels are its switchlet's at the next router. */
bool divider_may_send(const struct layout *layout, const struct plan *plan, struct error *error);

/* The range that a label is in, or NULL if it is the default switchlet's. */
const struct label_claim *divider_claim(const struct layout *layout, unsigned space,
                                        uint32_t label);

/* Checks that the label is the switchlet's, and gives the ports on which it is. */
bool divider_label_ports(const struct layout *layout, const struct switchlet *switchlet,
                         unsigned space, uint32_t label, port_set *ports, struct error *error);

/* Takes what the plan needs from its switchlet, or takes nothing. */
bool divider_admit(const struct layout *layout, const struct plan *plan, struct error *error);
void divider_release(const struct plan *plan);

/* Programs the token buckets of the node's layout, which follows `former`. */
void divider_realize(struct node *node, const struct layout *former);

/* True if every entry that fits both layouts does the same under both. */
bool divider_entries_unaffected(const struct layout *former, const struct layout *layout);
