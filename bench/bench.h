/* What a benchmark is, and what it is given. */
#pragma once

#include <jansson.h>
#include <limits.h>
#include <stdint.h>

#include "base/error.h"

enum { BENCH_ANY_OPERATION = -1, BENCH_NO_PLOTS = -1 };

/* Narrows the cases of `forwarding`. Entries and size are 0 when not given. */
struct bench_filter {
	int operation;
	uint32_t entries, size;
};

struct bench {
	char lsrd[PATH_MAX];
	const char *testpmd;
	int load_cpu, worker_cpu;
	int plot_folder; /* an open folder, or BENCH_NO_PLOTS */
	bool quick;      /* leave out the large cases */
	struct bench_filter filter;

	/* Of the benchmark that is running. */
	double seconds;
	unsigned rounds;
	uint64_t frames_checked;
	json_t *tables; /* filled through table.h */
};

struct benchmark {
	const char *name, *summary;
	double seconds; /* the default length of one measurement */
	unsigned rounds;
	bool (*run)(struct bench *bench, struct error *error);
};

/* Every benchmark, in the order of a full run, and then NULL. */
extern const struct benchmark *const bench_catalog[];
