/* Walks from every node to every other. */
#pragma once

#include "lab/sim/sim.h"

enum { SIM_MAX_LISTED_PROBLEMS = 100 };

/* The counts of each outcome and the first `problems`, for the report. */
json_t *sim_check(const struct sim *sim);
