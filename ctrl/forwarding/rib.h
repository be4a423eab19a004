/* Routes that a protocol has computed. Connected, configured and LSPs' routes win over them. */
#pragma once

#include "ctrl/model/kind.h"
#include "dp/dataplane.h"

enum route_type { ROUTE_INTRA_AREA, ROUTE_INTER_AREA, ROUTE_EXTERNAL_1, ROUTE_EXTERNAL_2 };

struct learned_route {
	struct prefix prefix;
	enum route_type type;
	uint32_t metric;
	unsigned path_count; /* at least 1 */
	struct path paths[DATAPLANE_MAX_PATHS];
};

/*
 * Makes these all the routes of their origin, in the dataplane and the host, changing only what
 * differs. They may come in any order, and are sorted in place. The protocol is reconfigured
 * whenever something that displaced one of its routes may have gone, and should then call again.
 * Those that do not fit are left out.
 */
void rib_replace(struct node *node, enum origin origin, struct learned_route *routes, size_t count);

/* Keeps a copy of a learned route that is displaced, as the protocol keeps it up to date. */
void rib_set_aside(struct node *node, const struct record *route);

/* The learned route to put in the place of an LSP's, or NULL. The caller takes it. */
struct record *rib_take_back(struct node *node, struct prefix prefix);

/* The record itself; but for a connected route whose port is down, any learned route instead. */
const struct record *rib_in_force(const struct node *node, const struct record *record);

/* Installs what is now in force for the port's subnet. */
void rib_link_changed(struct node *node, unsigned port);
