/* A lab's network namespaces, each kept alive by a mount in the run folder. */
#pragma once

#include "lab/lab.h"

/* The namespace that all links pass through. No node can have this name. */
#define LAB_WIRES "_wires"

/* The mount of the namespace of a node, or of LAB_WIRES. */
struct lab_path lab_namespace_path(const struct lab *lab, const char *name);

/* Creates a namespace whose IP settings do not depend on the machine's. */
bool lab_namespace_create(const struct lab *lab, const char *name, struct error *error);

/* Moves this process into the namespace at `path`, changing nothing else. */
bool lab_namespace_join(const char *path, struct error *error);

/* Moves this process into a node: its network, host name, /sys, and the lab's names in /etc. */
bool lab_node_enter(const struct lab *lab, const struct lab_node *node, struct error *error);
