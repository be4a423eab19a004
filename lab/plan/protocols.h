/* What a lab file may leave out of a protocol's group. */
#pragma once

#include "lab/plan/topology.h"

/* In a router's tree (lab/plan/tree.h), fills in the ports of each protocol that lists none. */
void lab_complete_protocols(const struct lab_node *router, config_setting_t *root);
