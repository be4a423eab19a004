/*
 * What the structural objects add up to: numbered ports and switchlets, and the divider's ledger.
 * It is rebuilt whole when one of them changes, so it cannot depend on the order of changes.
 */
#pragma once

#include "ctrl/model/store.h"
#include "dp/dataplane.h"

struct layout_port {
	struct port_device device;
	struct port_role role;
	uint64_t bandwidth; /* or RATE_UNLIMITED */
	bool overbook;
	uint32_t line; /* of its object, for errors */
};

struct layout {
	uint32_t generation; /* one more than that of the layout before it */
	uint32_t router_id;
	bool pipe_ttl;
	port_set port_numbers;
	struct layout_port ports[DATAPLANE_MAX_PORTS];
	struct switchlet *switchlets[DATAPLANE_MAX_SWITCHLETS];
	struct switchlet *switchlets_by_name;
	struct label_claim *claims; /* every switchlet's ranges, sorted */
	size_t claim_count, claim_capacity;
	uint32_t followers;    /* entries with `toward` */
	uint32_t tunnel_users; /* and those that were given `lsp` */
};

struct layout *layout_create(void);

/* With an empty ledger. Whatever `former` also has keeps its number. NULL if it does not add up. */
struct layout *layout_build(const struct store *store, const struct layout *former,
                            struct error *error);
void layout_free(struct layout *layout);

/* A port's number, or -1. The error may be NULL. */
int layout_port_named(const struct layout *layout, const char *name, struct error *error);

/* The number of a port that has an address or is unnumbered, or -1. */
int layout_routed_port_named(const struct layout *layout, const char *name, struct error *error);

/* The port among `ports` on whose subnet this is a neighbour's address, or -1. */
int layout_port_towards(const struct layout *layout, port_set ports, uint32_t address,
                        struct error *error);

/* In all that the dataplane and the host know of. */
bool layout_port_equal(const struct layout_port *a, const struct layout_port *b);

/* In device and address, so that what was learned on the one holds on the other. */
bool layout_port_same_link(const struct layout_port *a, const struct layout_port *b);

static inline unsigned layout_label_space(const struct layout *layout, unsigned port)
{
	return layout->ports[port].role.own_labels ? port : ROUTER_LABEL_SPACE;
}

static inline bool layout_port_is_unnumbered(const struct layout *layout, unsigned port)
{
	return layout->ports[port].role.address.length == 32;
}
