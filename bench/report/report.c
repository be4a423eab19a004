#include "bench/report/report.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <unistd.h>

#include "bench/report/table.h"

enum { JSON_DIGITS = 6 };

static void print_machine(json_t *machine)
{
	const char *processor, *kernel;
	int megahertz, cpus, hugepages, load_cpu, worker_cpu;
	json_int_t memory;

	if (json_unpack(machine, "{ss si si sI si ss si si}", "processor", &processor, "megahertz",
	                &megahertz, "cpus", &cpus, "memory", &memory, "free-hugepages", &hugepages,
	                "kernel", &kernel, "load-cpu", &load_cpu, "worker-cpu", &worker_cpu) < 0)
		return;
	printf("lsrd %s on %s at %d MHz, %d CPUs, %.0f GB, %d free hugepages, Linux %s.\n"
	       "The load source is on CPU %d and the worker on CPU %d.\n",
	       LSRD_VERSION, processor, megahertz, cpus, memory * 0x1p-30, hugepages, kernel,
	       load_cpu, worker_cpu);
	fflush(stdout);
}

struct report report_begin(enum report_format format, json_t *machine)
{
	if (format != REPORT_JSON)
		print_machine(machine);
	return (struct report){format, json_pack("{ss so s[]}", "version", LSRD_VERSION, "machine",
	                                         machine, "benchmarks")};
}

static void print_benchmark(const char *name, const struct bench *bench, const char *failure,
                            bool markdown)
{
	json_t *table;
	size_t index;

	printf("\n%s %s\n", markdown ? "##" : "==", name);
	json_array_foreach(bench->tables, index, table)
		if (json_array_size(json_object_get(table, "rows")))
			table_print(stdout, table, markdown);
	if (failure)
		puts("\nFAILED.");
	else
		printf("\n%u %s of %g s; %" PRIu64 " frames checked, none wrong.\n", bench->rounds,
		       bench->rounds == 1 ? "round" : "rounds", bench->seconds,
		       bench->frames_checked);
	fflush(stdout);
}

void report_add(struct report *report, const char *name, const struct bench *bench,
                const char *failure)
{
	report_progress(NULL);
	json_array_append_new(json_object_get(report->document, "benchmarks"),
	                      json_pack("{ss sf si sI ss* sO}", "name", name, "seconds",
	                                bench->seconds, "rounds", bench->rounds, "frames-checked",
	                                (json_int_t)bench->frames_checked, "error", failure,
	                                "tables", bench->tables));
	if (report->format != REPORT_JSON)
		print_benchmark(name, bench, failure, report->format == REPORT_MARKDOWN);
}

bool report_end(struct report *report, struct error *error)
{
	if (report->format == REPORT_JSON) {
		json_dumpf(report->document, stdout,
		           JSON_INDENT(2) | JSON_REAL_PRECISION(JSON_DIGITS));
		putchar('\n');
	}
	json_decref(report->document);
	return (fflush(stdout) == 0 && !ferror(stdout)) ||
	       fail(error, "cannot write the report: %s", strerror(errno));
}

void report_progress(const char *activity)
{
	if (isatty(STDERR_FILENO))
		fprintf(stderr, "\r\033[K%s", activity ? activity : "");
}
