/* The machine that the figures belong to. */
#pragma once

#include "bench/bench.h"

enum { MACHINE_ANY_CPU = -1 };

/* Checks the two CPUs, or for MACHINE_ANY_CPU picks the first two that are on different cores. */
bool machine_choose_cpus(int *load_cpu, int *worker_cpu, struct error *error);

/* A new object with the processor, memory, kernel and the CPUs in use. */
json_t *machine_describe(const struct bench *bench);
