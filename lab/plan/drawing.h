/* A lab as a picture. */
#pragma once

#include "lab/plan/topology.h"

/*
 * The topology in Graphviz's DOT language; the caller frees it. `cut` has a flag for each link, and
 * those that are set are drawn broken.
 */
char *lab_drawing_text(const struct lab_topology *topology, const bool cut[]);
