/* Each router's lsrd.conf. */
#pragma once

#include "lab/plan/topology.h"
#include "lab/plan/tree.h"

/*
 * Makes the configuration of one router: what the lab assigns, then the file's `defaults`, then the
 * router's own keys. After a success the caller ends with `lab_config_free`.
 */
bool lab_router_config(const struct lab_topology *topology, const struct lab_node *router,
                       struct lab_config *config, struct error *error);
