/* Routes of every origin. */
#pragma once

#include "ctrl/forwarding/entries.h"

struct route_object {
	struct prefix prefix;
	struct forwarding forwarding;
	struct name port; /* of a connected subnet, or of a learned route's first path */
	struct list next_hops, next_ports; /* of a learned route with several paths */
	uint32_t type, metric;
	struct service service;
	uint32_t count;
};

/* The route of exactly this prefix, or NULL. */
struct record *route_find(const struct store *store, struct prefix prefix);

/* Sets the action's paths to those of the best route to the address, among `ports`; maybe none. */
void route_resolve(const struct node *node, uint32_t address, port_set ports,
                   struct entry_action *action);
