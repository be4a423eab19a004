#pragma once

#include "lab/sim/sim.h"

/* Adds steps for the random cuts and restarts, each with one that undoes it by `faults_until`. */
void sim_faults_plan(struct sim *sim);
