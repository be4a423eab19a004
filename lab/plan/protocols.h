/* What the lab adds to a protocol's group. */
#pragma once

#include "lab/plan/topology.h"

/* In a router's tree (lab/plan/tree.h), makes OSPF passive towards hosts unless it lists `ports`.
 */
void lab_complete_protocols(const struct lab_node *router, config_setting_t *root);
