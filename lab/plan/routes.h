/* Static routes along the paths with the fewest links. */
#pragma once

#include "lab/plan/topology.h"

struct lab_route {
	struct prefix prefix;
	const struct lab_end *via; /* the next hop's end */
};

/*
 * Returns a route to each router ID and subnet that `router` reaches and does not hold itself, and
 * their number in `count`; the caller frees them. Among equal paths the earlier link wins.
 */
struct lab_route *lab_shortest_routes(const struct lab_topology *topology,
                                      const struct lab_node *router, size_t *count);
