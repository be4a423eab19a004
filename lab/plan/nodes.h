#pragma once

#include "lab/plan/topology.h"

/* Fills in the nodes and aliases from `routers` and `hosts`. There is at least one node after. */
bool lab_read_nodes(struct lab_topology *topology, const config_setting_t *root,
                    struct error *error);
