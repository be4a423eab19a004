/* What a router costs when idle, what a large table adds, and whether changes disturb traffic. */
#include "bench/clock.h"
#include "bench/report/table.h"
#include "bench/rig/entries.h"
#include "bench/rig/sandbox.h"
#include "bench/statistics.h"

enum { QUICK_LABELS = 10000, STEADY_ENTRIES = 1000, CHURNED_ENTRIES = 1000 };

/* Lets the worker reach its longest sleep. */
static const double doze_time = 0.2;

static const struct column idle_columns[] = {
	{"ports", "Ports", TABLE_TEXT},    {"start-ms", "Start ms", 0},
	{"start-spread", "Spread %", 0},   {"cpu-percent", "CPU %", 2},
	{"resident-mb", "Resident MB", 1}, {0},
};

static const struct column label_columns[] = {
	{"labels", "Labels", 0},
	{"seconds", "Seconds", 3},
	{"spread", "Spread %", 0},
	{"added-mb", "Added MB", 1},
	{0},
};

static const struct column churn_columns[] = {
	{"changes", "Entries changed", 0},
	{"sent", "Frames of other entries", 0},
	{"lost", "Lost", 0},
	{0},
};

struct churn {
	struct router router;
	double seconds;
	uint64_t changes;
};

static double idle_cpu_percent(const struct process *process, double seconds)
{
	clock_sleep(doze_time);

	double start = clock_now(), used = process_cpu_seconds(process);

	clock_sleep(seconds);
	return 100 * (process_cpu_seconds(process) - used) / (clock_now() - start);
}

static bool measure_idle(struct bench *bench, json_t *table, enum router_ports ports,
                         struct error *error)
{
	struct samples starts = {0}, shares = {0}, sizes = {0};
	bool measured = true;

	for (unsigned round = 0; measured && round < bench->rounds; round++) {
		struct router router;
		const struct process *process = &router.forwarder.process;

		measured = router_start(&router, bench, ports, error);
		if (measured) {
			samples_add(&starts, router.start_seconds * 1e3);
			samples_add(&shares, idle_cpu_percent(process, bench->seconds));
			samples_add(&sizes, process_resident_megabytes(process));
		}
		measured = router_stop(&router, measured, error);
	}

	struct summary start = samples_finish(&starts);
	double share = samples_finish(&shares).median, size = samples_finish(&sizes).median;

	if (measured)
		TABLE_ADD(table, {.text = ports == ROUTER_AF_XDP ? "af_xdp" : "memif"},
		          {start.median}, {start.spread}, {share}, {size});
	return measured;
}

static bool measure_idle_routers(struct bench *bench, struct error *error)
{
	json_t *table = table_create(bench, "idle",
	                             "An idle router with two ports "
	                             "(targets: under 1,000 ms, 2% of a core and 150 MB)",
	                             idle_columns);

	if (!measure_idle(bench, table, ROUTER_MEMIF, error))
		return false;
	if (!sandbox_is_privileged()) {
		fputs("lsr-bench: footprint: AF_XDP is left out; run as root for it\n", stderr);
		return true;
	}
	return measure_idle(bench, table, ROUTER_AF_XDP, error);
}

/* Traffic before and after, so that buffers do not count as added and the labels' counters do. */
static bool load_labels(struct router *router, uint32_t count, double seconds,
                        struct samples *times, struct samples *sizes, struct error *error)
{
	struct entries first = {FRAME_SWAP, 0, 1};
	struct forwarder *forwarder = &router->forwarder;
	struct throughput ignored;

	if (!entries_add(router, first, error) ||
	    !saturate_warm_up(&forwarder->load, (struct traffic){FRAME_SWAP, 1, FRAME_MIN_SIZE},
	                      error) ||
	    !router_call(router, "del.label", entries_to_delete(first), error))
		return false;

	double size = process_resident_megabytes(&forwarder->process), start = clock_now();

	if (!entries_add(router, (struct entries){FRAME_SWAP, 0, count}, error))
		return false;
	samples_add(times, clock_now() - start);
	if (!saturate_measure(&forwarder->load, (struct traffic){FRAME_SWAP, count, FRAME_MIN_SIZE},
	                      seconds, &ignored, error))
		return false;
	samples_add(sizes, process_resident_megabytes(&forwarder->process) - size);
	return true;
}

static bool measure_labels(struct bench *bench, struct error *error)
{
	json_t *table = table_create(bench, "labels",
	                             "One `add label` with a count "
	                             "(targets for a million: under 2 s and 128 MB)",
	                             label_columns);
	uint32_t count = bench->quick ? QUICK_LABELS : FRAME_MAX_ENTRIES;
	struct samples times = {0}, sizes = {0};
	bool measured = true;

	for (unsigned round = 0; measured && round < bench->rounds; round++) {
		struct router router;

		measured = router_start(&router, bench, ROUTER_MEMIF, error) &&
		           load_labels(&router, count, bench->seconds, &times, &sizes, error);
		measured = router_stop(&router, measured, error);
	}

	struct summary time = samples_finish(&times);
	double size = samples_finish(&sizes).median;

	if (measured)
		TABLE_ADD(table, {count}, {time.median}, {time.spread}, {size});
	return measured;
}

static bool churn_table(void *context, double start, struct error *error)
{
	struct entries added = {FRAME_SWAP, STEADY_ENTRIES, CHURNED_ENTRIES};
	struct churn *churn = context;

	clock_sleep_until(start);
	do {
		if (!entries_add(&churn->router, added, error) ||
		    !router_call(&churn->router, "del.label", entries_to_delete(added), error))
			return false;
		churn->changes += 2 * CHURNED_ENTRIES;
	} while (clock_now() < start + churn->seconds);
	return true;
}

static bool measure_churn(struct bench *bench, struct error *error)
{
	json_t *table = table_create(bench, "churn",
	                             "Labels added and deleted under full load (target: none lost)",
	                             churn_columns);
	struct traffic traffic = {FRAME_SWAP, STEADY_ENTRIES, FRAME_MIN_SIZE};
	struct churn churn = {.seconds = bench->seconds * bench->rounds};
	struct load *load = &churn.router.forwarder.load;
	bool measured = router_start(&churn.router, bench, ROUTER_MEMIF, error) &&
	                entries_add(&churn.router, (struct entries){FRAME_SWAP, 0, STEADY_ENTRIES},
	                            error) &&
	                saturate_beside(load, traffic, churn.seconds,
	                                (struct sideline){churn_table, &churn}, error);

	if (measured)
		TABLE_ADD(table, {churn.changes}, {load->tally.sent}, {load_lost(load)});
	return router_stop(&churn.router, measured, error);
}

static bool run(struct bench *bench, struct error *error)
{
	return measure_idle_routers(bench, error) && measure_labels(bench, error) &&
	       measure_churn(bench, error);
}

const struct benchmark footprint_benchmark = {
	.name = "footprint",
	.summary = "Start-up, idle CPU and memory, a million labels, and loss during changes",
	.seconds = 1,
	.rounds = 3,
	.run = run,
};
