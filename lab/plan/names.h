/* Nodes' names standing for addresses. */
#pragma once

#include "lab/plan/topology.h"

/* In a router's tree (lab/plan/tree.h), replaces each name that stands where an address does. */
bool lab_resolve_names(const struct lab_topology *topology, const struct lab_node *router,
                       config_setting_t *root, struct error *error);

/* The lab's /etc/hosts, which gives each name's own address first. The caller frees it. */
char *lab_hosts_text(const struct lab_topology *topology);
