/* Nodes' names standing for addresses. */
#pragma once

#include <jansson.h>

#include "base/text.h"
#include "lab/plan/topology.h"

/* In a router's tree (lab/plan/tree.h), replaces each name that stands where an address does. */
bool lab_resolve_names(const struct lab_topology *topology, const struct lab_node *router,
                       config_setting_t *root, struct error *error);

/* What a name stands for in a router's commands, with the meanings of cli/names.h; or empty. */
struct short_text lab_name_text(const struct lab_topology *topology, const struct lab_node *router,
                                const char *name, const char *meaning);

/* The same for every name, as the table of cli/names.h. */
json_t *lab_names_table(const struct lab_topology *topology, const struct lab_node *router);

/* The lab's /etc/hosts, which gives each name's own address first. The caller frees it. */
char *lab_hosts_text(const struct lab_topology *topology);
