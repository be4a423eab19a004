#include <pthread.h>
#include <rte_eal.h>
#include <rte_errno.h>
#include <rte_log.h>
#include <sched.h>
#include <stdio.h>

#include "base/log.h"
#include "base/quantity.h"
#include "dp/memory.h"

#define MEGABYTE (1ull << 20)
#define LEAST_FREE_HUGEPAGES (256 * MEGABYTE)
#define DEFAULT_MEMORY (1024 * MEGABYTE)

static _Thread_local char last_error[160];

/* Drivers log what is harmless as errors, so DPDK's words only ever explain a real failure. */
static ssize_t remember(void *cookie __rte_unused, const char *text, size_t length)
{
	size_t kept = length && text[length - 1] == '\n' ? length - 1 : length;

	if (kept && !last_error[0])
		snprintf(last_error, sizeof last_error, "%.*s", (int)kept, text);
	return (ssize_t)length;
}

const char *environment_last_error(void)
{
	static _Thread_local char reported[sizeof last_error];

	snprintf(reported, sizeof reported, "%s", last_error[0] ? last_error : "no reason given");
	last_error[0] = '\0';
	return reported;
}

static uint64_t free_hugepage_bytes(void)
{
	unsigned long long pages = 0, kilobytes = 0;
	FILE *file = fopen("/proc/meminfo", "re");
	char line[128];

	while (file && fgets(line, sizeof line, file)) {
		const char *value = strchr(line, ':');
		if (strncmp(line, "HugePages_Free:", 15) == 0)
			pages = strtoull(value + 1, NULL, 10);
		else if (strncmp(line, "Hugepagesize:", 13) == 0)
			kilobytes = strtoull(value + 1, NULL, 10);
	}
	if (file)
		fclose(file);
	return pages * kilobytes * 1024;
}

static bool choose_hugepages(const struct dataplane_options *options)
{
	uint64_t needed = options->memory ?: LEAST_FREE_HUGEPAGES;
	uint64_t available = free_hugepage_bytes();

	if (options->hugepages == HUGEPAGES_NEVER)
		log_info("using ordinary memory, as configured");
	else if (available >= needed)
		log_info("using hugepages");
	else
		log_message(options->hugepages == HUGEPAGES_WANTED ? LOG_LEVEL_WARNING
		                                                   : LOG_LEVEL_INFO,
		            "using ordinary memory: hugepages need %s free and there is %s "
		            "(see vm.nr_hugepages)",
		            size_text(needed).text, size_text(available).text);
	return options->hugepages != HUGEPAGES_NEVER && available >= needed;
}

static int first_allowed_cpu(void)
{
	cpu_set_t allowed;
	int cpu = 0;

	sched_getaffinity(0, sizeof allowed, &allowed);
	while (cpu < CPU_SETSIZE - 1 && !CPU_ISSET(cpu, &allowed))
		cpu++;
	return cpu;
}

/* DPDK's own threads go where this one may when DPDK starts. */
static void keep_off_workers(const struct dataplane_options *options, cpu_set_t cpus)
{
	for (unsigned i = 0; i < options->workers; i++)
		if (options->cpus[i] >= 0)
			CPU_CLR(options->cpus[i], &cpus);
	if (CPU_COUNT(&cpus))
		sched_setaffinity(0, sizeof cpus, &cpus);
}

bool environment_start(const struct dataplane_options *options, bool *hugepages,
                       struct error *error)
{
	cpu_set_t allowed;

	sched_getaffinity(0, sizeof allowed, &allowed);
	keep_off_workers(options, allowed);
	*hugepages = choose_hugepages(options);

	/* Hugepages are resident from the start, so none are taken before they are needed. */
	uint64_t memory = options->memory ?: *hugepages ? 0 : DEFAULT_MEMORY;
	struct short_text megabytes = short_text("%llu", memory / MEGABYTE);
	struct short_text main_core = short_text("0@%d", first_allowed_cpu());
	/* The allow list names no real device, so that only configured ones are ever probed. */
	char *arguments[] = {"lsrd",
	                     "--lcores",
	                     main_core.text,
	                     "-m",
	                     megabytes.text,
	                     "-a",
	                     "ffff:ff:1f.7",
	                     "--no-telemetry",
	                     "--log-level=error",
	                     "--in-memory",
	                     NULL,
	                     NULL};
	int count = RTE_DIM(arguments) - 2;

	if (!*hugepages) {
		arguments[count - 1] = "--no-shconf";
		arguments[count++] = "--no-huge";
		arguments[count++] = "--iova-mode=va";
	}
	FILE *log = fopencookie(NULL, "w", (cookie_io_functions_t){.write = remember});
	rte_openlog_stream(log);
	int result = rte_eal_init(count, arguments);
	pthread_setaffinity_np(pthread_self(), sizeof allowed, &allowed); /* DPDK pinned us */
	const char *complaint = environment_last_error();
	return result >= 0 ||
	       fail(error,
	            "DPDK did not start (%s); try dataplane = { hugepages = false; } or less "
	            "memory",
	            complaint);
}
