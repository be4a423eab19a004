#include <errno.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/defaults.h"
#include "bench/options.h"
#include "bench/report/plot.h"
#include "bench/rig/machine.h"
#include "bench/rig/sandbox.h"

static const double quick_seconds = 0.2;

static int complain(const struct error *error, int status)
{
	fprintf(stderr, "lsr-bench: %s\n", error->message);
	return status;
}

static bool find_lsrd(struct bench *bench, struct error *error)
{
	char self[PATH_MAX];

	if (!realpath("/proc/self/exe", self))
		return fail(error, "cannot find this program's folder: %s", strerror(errno));
	snprintf(bench->lsrd, sizeof bench->lsrd, "%s/lsrd", dirname(self));
	return access(bench->lsrd, X_OK) == 0 ||
	       fail(error, "%s: %s; build lsrd beside lsr-bench", bench->lsrd, strerror(errno));
}

static bool prepare(struct options *options, struct error *error)
{
	struct bench *bench = &options->bench;

	if (!find_lsrd(bench, error) ||
	    !machine_choose_cpus(&bench->load_cpu, &bench->worker_cpu, error))
		return false;
	if (options->plots) {
		bench->plot_folder = plot_open_folder(options->plots, error);
		if (bench->plot_folder < 0)
			return false;
	}
	return sandbox_enter(error) && (!options->plots || plot_check_tool(error));
}

static bool run_benchmark(const struct options *options, const struct benchmark *benchmark,
                          struct report *report)
{
	struct bench bench = options->bench;
	struct error error = {0};

	bench.seconds = bench.quick ? quick_seconds : benchmark->seconds;
	bench.rounds = bench.quick ? 1 : benchmark->rounds;
	if (options->seconds)
		bench.seconds = options->seconds;
	if (options->rounds)
		bench.rounds = options->rounds;
	bench.tables = json_array();
	report_progress(benchmark->name);

	bool done = benchmark->run(&bench, &error);

	report_add(report, benchmark->name, &bench, done ? NULL : error.message);
	json_decref(bench.tables);
	if (!done)
		fprintf(stderr, "lsr-bench: %s: %s\n", benchmark->name, error.message);
	return done;
}

static int run(struct options *options)
{
	struct error error = {0};
	int status = EXIT_DONE;

	if (!prepare(options, &error))
		return complain(&error, EXIT_REFUSED);

	struct report report = report_begin(options->format, machine_describe(&options->bench));

	for (const struct benchmark *const *benchmark = bench_catalog; *benchmark; benchmark++)
		if (options_select(options, *benchmark) &&
		    !run_benchmark(options, *benchmark, &report))
			status = EXIT_REFUSED;
	return report_end(&report, &error) ? status : complain(&error, EXIT_REFUSED);
}

int main(int count, char **arguments)
{
	struct options options;
	struct error error = {0};

	if (!options_parse(&options, count, arguments, &error))
		return complain(&error, EXIT_USAGE);
	switch (options.action) {
	case OPTIONS_RUN:
		return run(&options);
	case OPTIONS_HELP:
		fputs(options_help, stdout);
		break;
	case OPTIONS_VERSION:
		puts("lsr-bench " LSRD_VERSION);
		break;
	case OPTIONS_LIST:
		for (const struct benchmark *const *entry = bench_catalog; *entry; entry++)
			printf("%-12s%s\n", (*entry)->name, (*entry)->summary);
		break;
	}
	return EXIT_DONE;
}
