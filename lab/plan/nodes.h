#pragma once

#include "lab/plan/topology.h"

/* Copies a name that is well formed, and that no node, alias or segment has yet. */
bool lab_read_name(const struct lab_topology *topology, const config_setting_t *setting,
                   char copy[LAB_NAME_SIZE], struct error *error);

/* Whether Linux has a use for the name, so that no node may have it. */
bool lab_name_is_reserved(const char *name);

/* The line that already has this name, or 0. Host names ignore letter case, so this does. */
uint32_t lab_line_of_name(const struct lab_topology *topology, const char *name);

/* Fills in the nodes and aliases from `routers` and `hosts`. There is at least one node after. */
bool lab_read_nodes(struct lab_topology *topology, const config_setting_t *root,
                    struct error *error);
