/* The address plan. */
#pragma once

#include "lab/plan/topology.h"

/* Gives each link its subnet, each end its address and MAC, each router its ID, and so on. */
bool lab_assign_addresses(struct lab_topology *topology, struct error *error);
