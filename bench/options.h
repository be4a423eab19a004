/* The command line of lsr-bench. */
#pragma once

#include "bench/bench.h"
#include "bench/report/report.h"

enum options_action { OPTIONS_RUN, OPTIONS_HELP, OPTIONS_VERSION, OPTIONS_LIST };

struct options {
	enum options_action action;
	enum report_format format;
	struct bench bench; /* the part that the command line decides */
	double seconds;     /* this and `rounds` are 0 for each benchmark's own */
	unsigned rounds;
	const char *plots;
	char **names; /* of the benchmarks to run, ended by NULL; none means all */
};

extern const char options_help[];

/* Fails on wrong usage. */
bool options_parse(struct options *options, int count, char **arguments, struct error *error);

bool options_select(const struct options *options, const struct benchmark *benchmark);
