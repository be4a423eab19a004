#pragma once

#include "lab/sim/script.h"

/* Carries out a step now, and adds what came of it to the report. */
void sim_step_run(const struct sim_step *step);
