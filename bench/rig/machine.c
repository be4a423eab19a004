#include "bench/rig/machine.h"

#include <errno.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "base/text.h"

/* The rest of the first line that starts with `key`, without its separator; empty if none does. */
static struct short_text read_field(const char *path, const char *key)
{
	struct short_text value = {""};
	FILE *file = fopen(path, "re");
	char line[256];

	if (!file)
		return value;
	while (!value.text[0] && fgets(line, sizeof line, file))
		if (strncmp(line, key, strlen(key)) == 0) {
			const char *rest = line + strlen(key);

			rest += strspn(rest, ": \t");
			value = short_text("%.*s", (int)strcspn(rest, "\n"), rest);
		}
	fclose(file);
	return value;
}

static struct short_text core_of(int cpu)
{
	return read_field(
		short_text("/sys/devices/system/cpu/cpu%d/topology/core_cpus_list", cpu).text, "");
}

static bool share_core(int first, int second)
{
	struct short_text core = core_of(first);

	return first == second || (core.text[0] && strcmp(core.text, core_of(second).text) == 0);
}

static bool pick_cpus(const cpu_set_t *allowed, int *load_cpu, int *worker_cpu, struct error *error)
{
	for (int cpu = 0; cpu < CPU_SETSIZE; cpu++) {
		if (!CPU_ISSET(cpu, allowed))
			continue;
		if (*load_cpu == MACHINE_ANY_CPU) {
			*load_cpu = cpu;
			continue;
		}
		*worker_cpu = cpu; /* a second thread of the same core is the last resort */
		if (!share_core(*load_cpu, cpu))
			break;
	}
	return *worker_cpu != MACHINE_ANY_CPU ||
	       fail(error, "only one CPU is allowed; the load source and the worker need one each");
}

bool machine_choose_cpus(int *load_cpu, int *worker_cpu, struct error *error)
{
	cpu_set_t allowed;

	if (sched_getaffinity(0, sizeof allowed, &allowed) < 0)
		return fail(error, "cannot learn which CPUs are allowed: %s", strerror(errno));
	if (*load_cpu == MACHINE_ANY_CPU)
		return pick_cpus(&allowed, load_cpu, worker_cpu, error);

	int doubtful = CPU_ISSET(*load_cpu, &allowed) ? *worker_cpu : *load_cpu;

	return CPU_ISSET(doubtful, &allowed) ||
	       fail(error, "CPU %d is absent or not allowed; name another with --cpus", doubtful);
}

json_t *machine_describe(const struct bench *bench)
{
	struct short_text processor = read_field("/proc/cpuinfo", "model name");
	json_int_t memory = (json_int_t)sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE);
	long hugepages = strtol(read_field("/proc/meminfo", "HugePages_Free").text, NULL, 10);
	long megahertz = strtol(read_field("/proc/cpuinfo", "cpu MHz").text, NULL, 10);
	struct utsname system = {0};

	uname(&system);
	text_make_printable(processor.text);
	return json_pack("{ss si si sI si ss si si}", "processor", processor.text, "megahertz",
	                 (int)megahertz, "cpus", (int)sysconf(_SC_NPROCESSORS_ONLN), "memory",
	                 memory, "free-hugepages", (int)hugepages, "kernel", system.release,
	                 "load-cpu", bench->load_cpu, "worker-cpu", bench->worker_cpu);
}
