/* The report of a run that has ended. */
#pragma once

#include "lab/sim/sim.h"

/* Makes the final check, which may fail the run, and prints the report as text or JSON. */
void sim_report(struct sim *sim);
