#include "bench/options.h"

#include <getopt.h>
#include <sched.h>
#include <string.h>

#include "base/quantity.h"
#include "base/suggest.h"
#include "bench/load/frame.h"
#include "bench/rig/machine.h"

enum { MAX_ROUNDS = 1000 };

static const double least_seconds = 0.1, most_seconds = 600;

const char options_help[] =
	"Usage: lsr-bench [OPTIONS] [BENCHMARK...]\n"
	"Measures the lsrd beside this program, in a network namespace of its own.\n"
	"Without names, runs every benchmark.\n"
	"\n"
	"      --list            Name the benchmarks\n"
	"      --quick           One short round without the large cases: a check, not a result\n"
	"      --seconds TIME    The length of one measurement, 0.1 to 600\n"
	"      --rounds N        Measurements of each case\n"
	"      --cpus LOAD,WORKER\n"
	"                        Where the load source and the worker run\n"
	"      --testpmd PATH    The program to compare with; dpdk-testpmd in PATH otherwise\n"
	"  -j, --json            Report in JSON\n"
	"      --markdown        Report in Markdown\n"
	"      --plots DIR       Draw SVG plots into DIR, with gnuplot\n"
	"  -h, --help\n"
	"      --version\n"
	"\n"
	"To choose the cases of forwarding:\n"
	"      --operation NAME  swap, push, pop or vlan\n"
	"      --entries N       1 to 1000000\n"
	"      --size BYTES      64 to 1518 with FCS, or imix\n"
	"\n"
	"Exit status: 0 measured, 1 a wrong frame or another failure, 2 wrong usage.\n";

/* Only -h and -j have a short form; the other letters just tell the options apart. */
static const struct option known_options[] = {
	{"cpus", required_argument, NULL, 'c'},
	{"entries", required_argument, NULL, 'e'},
	{"help", no_argument, NULL, 'h'},
	{"json", no_argument, NULL, 'j'},
	{"list", no_argument, NULL, 'l'},
	{"markdown", no_argument, NULL, 'm'},
	{"operation", required_argument, NULL, 'o'},
	{"plots", required_argument, NULL, 'p'},
	{"quick", no_argument, NULL, 'q'},
	{"rounds", required_argument, NULL, 'r'},
	{"seconds", required_argument, NULL, 's'},
	{"size", required_argument, NULL, 'z'},
	{"testpmd", required_argument, NULL, 't'},
	{"version", no_argument, NULL, 'v'},
	{0},
};

static bool parse_count(const char *text, uint32_t least, uint32_t most, uint32_t *count,
                        struct error *error)
{
	uint64_t number;

	if (!number_parse(text, least, most, &number, error))
		return false;
	*count = number;
	return true;
}

static bool parse_seconds(const char *text, double *seconds, struct error *error)
{
	uint64_t nanoseconds;

	if (!duration_parse(text, &nanoseconds, error))
		return false;
	*seconds = nanoseconds / 1e9;
	return (*seconds >= least_seconds && *seconds <= most_seconds) ||
	       fail(error, "%s is out of range; use %g to %g s", text, least_seconds, most_seconds);
}

static bool parse_cpus(const char *text, struct bench *bench, struct error *error)
{
	const char *comma = strchr(text, ',');
	uint32_t load, worker;

	if (!comma)
		return fail(error, "name two CPUs, such as 0,1");
	if (!parse_count(short_text("%.*s", (int)(comma - text), text).text, 0, CPU_SETSIZE - 1,
	                 &load, error) ||
	    !parse_count(comma + 1, 0, CPU_SETSIZE - 1, &worker, error))
		return false;
	bench->load_cpu = load;
	bench->worker_cpu = worker;
	return load != worker || fail(error, "name two different CPUs");
}

static bool parse_operation(const char *text, int *operation, struct error *error)
{
	for (*operation = 0; *operation < FRAME_OPERATIONS; ++*operation)
		if (strcasecmp(text, frame_operation_names[*operation]) == 0)
			return true;
	return fail(error, "\"%s\" is unknown; use swap, push, pop or vlan", text);
}

static bool parse_size(const char *text, uint32_t *size, struct error *error)
{
	*size = FRAME_IMIX;
	return strcasecmp(text, "imix") == 0 ||
	       parse_count(text, FRAME_MIN_SIZE, FRAME_MAX_SIZE, size, error);
}

static bool take_value(struct options *options, int letter, const char *text, struct error *error)
{
	struct bench_filter *filter = &options->bench.filter;

	switch (letter) {
	case 'c':
		return parse_cpus(text, &options->bench, error);
	case 'e':
		return parse_count(text, 1, FRAME_MAX_ENTRIES, &filter->entries, error);
	case 'o':
		return parse_operation(text, &filter->operation, error);
	case 'p':
		options->plots = text;
		return true;
	case 'r':
		return parse_count(text, 1, MAX_ROUNDS, &options->rounds, error);
	case 's':
		return parse_seconds(text, &options->seconds, error);
	case 't':
		options->bench.testpmd = text;
		return true;
	default:
		return parse_size(text, &filter->size, error);
	}
}

/* False if the option is one that takes a value. */
static bool take_flag(struct options *options, int letter)
{
	if (letter == 'h')
		options->action = OPTIONS_HELP;
	else if (letter == 'l')
		options->action = OPTIONS_LIST;
	else if (letter == 'v')
		options->action = OPTIONS_VERSION;
	else if (letter == 'j')
		options->format = REPORT_JSON;
	else if (letter == 'm')
		options->format = REPORT_MARKDOWN;
	else if (letter == 'q')
		options->bench.quick = true;
	else
		return false;
	return true;
}

static bool check_name(const char *name, struct error *error)
{
	struct suggestion suggestion = {.typed = name};

	for (const struct benchmark *const *benchmark = bench_catalog; *benchmark; benchmark++) {
		if (strcasecmp(name, (*benchmark)->name) == 0)
			return true;
		suggestion_offer(&suggestion, (*benchmark)->name);
	}
	return fail(error, "there is no benchmark \"%s\"; did you mean %s? --list names them", name,
	            suggestion.best);
}

bool options_parse(struct options *options, int count, char **arguments, struct error *error)
{
	int letter, index = 0;

	*options = (struct options){
		.bench.testpmd = "dpdk-testpmd",
		.bench.load_cpu = MACHINE_ANY_CPU,
		.bench.worker_cpu = MACHINE_ANY_CPU,
		.bench.plot_folder = BENCH_NO_PLOTS,
		.bench.filter.operation = BENCH_ANY_OPERATION,
	};
	while ((letter = getopt_long(count, arguments, ":hj", known_options, &index)) != -1) {
		if (letter == ':')
			return fail(error, "%s needs a value; see --help", arguments[optind - 1]);
		if (letter == '?' && optopt && strncmp(arguments[optind - 1], "--", 2) != 0)
			return fail(error, "-%c is not an option; see --help", optopt);
		if (letter == '?')
			return fail(error, "%s is not an option; see --help",
			            arguments[optind - 1]);
		if (!take_flag(options, letter) && !take_value(options, letter, optarg, error))
			return fail(error, "--%s: %s", known_options[index].name, error->message);
	}
	options->names = arguments + optind;
	for (char **name = options->names; *name; name++)
		if (!check_name(*name, error))
			return false;
	return true;
}

bool options_select(const struct options *options, const struct benchmark *benchmark)
{
	for (char **name = options->names; *name; name++)
		if (strcasecmp(*name, benchmark->name) == 0)
			return true;
	return !options->names[0];
}
