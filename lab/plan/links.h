#pragma once

#include "lab/plan/topology.h"

/* Fills in the links, with their MTUs and the names at each end. The nodes must have been read. */
bool lab_read_links(struct lab_topology *topology, const config_setting_t *root,
                    struct error *error);
