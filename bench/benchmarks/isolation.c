/* Fig. 7 of the switchlet paper: two switchlets are changed in turn; does the other one notice? */
#include <math.h>
#include <stdlib.h>
#include <sys/param.h>

#include "base/memory.h"
#include "bench/clock.h"
#include "bench/load/pace.h"
#include "bench/report/plot.h"
#include "bench/report/table.h"
#include "bench/rig/entries.h"
#include "bench/statistics.h"

/* A tenant's first connection is guaranteed, and the others are best effort. */
enum { TENANTS = 2, CONNECTIONS = 3, FLOWS = TENANTS * CONNECTIONS, PHASES = 4 };
enum { FRAME_SIZE = 128, OFFERED_MEGABITS = 50, SETTLED_WINDOWS = 5, PLOTTED_BINS = 5 };

/* Best effort is let through in rounds, so a single bin ripples even when nothing changes. */
enum { WINDOW_BINS = 3 };

static const double burst_allowance = 1, comparison_time = 0.5;
static const double settled_share = 0.05; /* of the switchlet's bandwidth */

static const char *const tenant_names[TENANTS] = {"A", "B"};

/* In Mbit/s. */
struct allocation {
	unsigned bandwidth, guarantee;
};

static const struct phase {
	const char *change;
	unsigned tenant; /* the one that changes */
	struct allocation allocations[TENANTS];
} phases[PHASES] = {
	{"start", 0, {{40, 25}, {10, 8}}},
	{"A's guarantee 25 to 35", 0, {{40, 35}, {10, 8}}},
	{"B 10 to 30", 1, {{40, 35}, {30, 8}}},
	{"B 30 to 20", 1, {{40, 35}, {20, 8}}},
};

static const struct column change_columns[] = {
	{"change", "Change", TABLE_TEXT},
	{"settling-ms", "Settled within ms", 0},
	{"worst-settling-ms", "Worst", 0},
	{"other-moved", "Other switchlet moved %", 2},
	{"worst-other-moved", "Worst", 2},
	{"stall-ms", "Stall ms", 1},
	{0},
};

static const struct column rate_columns[] = {
	{"after", "After", TABLE_TEXT},      {"a-guaranteed", "A guaranteed", 2},
	{"a-best-effort-1", "A best 1", 2},  {"a-best-effort-2", "A best 2", 2},
	{"b-guaranteed", "B guaranteed", 2}, {"b-best-effort-1", "B best 1", 2},
	{"b-best-effort-2", "B best 2", 2},  {0},
};

struct experiment {
	struct router router;
	size_t phase_bins;
	struct ledger ledger; /* of the last round */
	struct samples settling[PHASES], moved[PHASES], rates[PHASES][FLOWS], stalls;
};

static size_t phase_start(const struct experiment *experiment, unsigned phase)
{
	return ledger_bins(burst_allowance) + phase * experiment->phase_bins;
}

static bool set_guarantee(struct router *router, unsigned tenant, struct allocation wanted,
                          struct error *error)
{
	json_t *keys = json_pack("{si sI}", "in", FRAME_FIRST_IN_LABEL + tenant * CONNECTIONS,
	                         "bandwidth", wanted.guarantee * ENTRIES_MEGABIT);

	return router_call(router, "set.label", keys, error);
}

static bool set_bandwidth(struct router *router, unsigned tenant, struct allocation wanted,
                          struct error *error)
{
	json_t *keys = json_pack("{ss sI}", "name", tenant_names[tenant], "bandwidth",
	                         wanted.bandwidth * ENTRIES_MEGABIT);

	return router_call(router, "set.switchlet", keys, error);
}

static bool add_tenant(struct router *router, unsigned tenant, struct error *error)
{
	struct allocation wanted = phases[0].allocations[tenant];
	struct entries all = {FRAME_SWAP, tenant * CONNECTIONS, CONNECTIONS, tenant_names[tenant]};

	return entries_add_tenant(router, all, wanted.bandwidth * ENTRIES_MEGABIT, error) &&
	       set_guarantee(router, tenant, wanted, error);
}

static bool make_changes(void *context, double start, struct error *error)
{
	struct experiment *experiment = context;
	struct router *router = &experiment->router;
	bool made = true;

	for (unsigned phase = 1; made && phase < PHASES; phase++) {
		unsigned tenant = phases[phase].tenant;
		struct allocation wanted = phases[phase].allocations[tenant];

		clock_sleep_until(start + phase_start(experiment, phase) * LEDGER_BIN_SECONDS);
		if (wanted.guarantee != phases[phase - 1].allocations[tenant].guarantee)
			made = set_guarantee(router, tenant, wanted, error);
		else
			made = set_bandwidth(router, tenant, wanted, error);
	}
	return made;
}

static double tenant_megabits(const struct ledger *ledger, unsigned tenant, size_t first,
                              size_t count)
{
	double rate = 0;

	for (unsigned connection = 0; connection < CONNECTIONS; connection++)
		rate += ledger_rate(ledger, tenant * CONNECTIONS + connection, first, count);
	return rate / 1e6;
}

/* Counts to the end of the first bin of the first settled window. INFINITY if there is none. */
static double settling_milliseconds(const struct experiment *experiment, unsigned phase)
{
	const struct ledger *ledger = &experiment->ledger;
	unsigned tenant = phases[phase].tenant;
	struct allocation wanted = phases[phase].allocations[tenant];
	size_t windows = experiment->phase_bins - WINDOW_BINS + 1;
	double *deviations = memory_zeroed(windows * sizeof *deviations);

	for (size_t index = 0; index < windows; index++) {
		size_t bin = phase_start(experiment, phase) + index;
		double guaranteed =
			ledger_rate(ledger, tenant * CONNECTIONS, bin, WINDOW_BINS) / 1e6;
		double total = tenant_megabits(ledger, tenant, bin, WINDOW_BINS);

		deviations[index] =
			fmax(fabs(guaranteed - wanted.guarantee), fabs(total - wanted.bandwidth));
	}

	long settled = statistics_settling(deviations, windows, settled_share * wanted.bandwidth,
	                                   SETTLED_WINDOWS);

	free(deviations);
	return settled < 0 ? INFINITY : (settled + 1) * LEDGER_BIN_SECONDS * 1e3;
}

static double other_tenant_moved(const struct experiment *experiment, unsigned phase)
{
	size_t change = phase_start(experiment, phase);
	size_t window = MIN(ledger_bins(comparison_time), experiment->phase_bins / 2);
	unsigned other = !phases[phase].tenant;

	return fabs(statistics_error(
		tenant_megabits(&experiment->ledger, other, change, window),
		tenant_megabits(&experiment->ledger, other, change - window, window)));
}

static void judge_round(struct experiment *experiment)
{
	size_t half = experiment->phase_bins / 2;

	for (unsigned phase = 0; phase < PHASES; phase++) {
		size_t steady = phase_start(experiment, phase + 1) - half;

		for (unsigned flow = 0; flow < FLOWS; flow++)
			samples_add(&experiment->rates[phase][flow],
			            ledger_rate(&experiment->ledger, flow, steady, half) / 1e6);
		if (phase == 0)
			continue;
		samples_add(&experiment->settling[phase], settling_milliseconds(experiment, phase));
		samples_add(&experiment->moved[phase], other_tenant_moved(experiment, phase));
	}
}

static bool play_round(struct bench *bench, struct experiment *experiment, struct error *error)
{
	struct router *router = &experiment->router;
	struct flow flows[FLOWS] = {0};
	struct pacing pacing = {
		.flows = flows,
		.flow_count = FLOWS,
		.size = FRAME_SIZE,
		.bins = phase_start(experiment, PHASES),
		.sideline = {make_changes, experiment},
	};

	for (unsigned flow = 0; flow < FLOWS; flow++)
		flows[flow].rate = OFFERED_MEGABITS * ENTRIES_MEGABIT;

	bool played = router_start(router, bench, ROUTER_MEMIF_PACED, error) &&
	              add_tenant(router, 0, error) && add_tenant(router, 1, error) &&
	              pace_run(&router->forwarder.load, &pacing, error);

	ledger_destroy(&experiment->ledger);
	experiment->ledger = pacing.ledger;
	if (played) {
		judge_round(experiment);
		samples_add(&experiment->stalls, pacing.longest_stall * 1e3);
	}
	return router_stop(router, played, error);
}

/* Also frees the samples. */
static void tabulate(struct bench *bench, struct experiment *experiment)
{
	json_t *changes = table_create(bench, "changes",
	                               "Each change (targets: settled in 100 ms, and the other "
	                               "switchlet moved by under 1%)",
	                               change_columns);
	json_t *rates = table_create(bench, "rates", "Mbit/s in the second half of each phase",
	                             rate_columns);
	struct summary stall = samples_finish(&experiment->stalls);

	for (unsigned phase = 0; phase < PHASES && !isnan(stall.maximum); phase++) {
		struct summary settling = samples_finish(&experiment->settling[phase]);
		struct summary moved = samples_finish(&experiment->moved[phase]);
		struct cell cells[1 + FLOWS] = {{.text = phases[phase].change}};

		for (unsigned flow = 0; flow < FLOWS; flow++)
			cells[1 + flow].number =
				samples_finish(&experiment->rates[phase][flow]).median;
		table_add_cells(rates, cells, ARRAY_SIZE(cells));
		if (phase > 0)
			TABLE_ADD(changes, cells[0], {settling.median}, {settling.maximum},
			          {moved.median}, {moved.maximum}, {stall.maximum});
	}
}

static void write_plot(FILE *script, const void *context)
{
	const struct experiment *experiment = context;
	const struct ledger *ledger = &experiment->ledger;
	size_t first = phase_start(experiment, 0);

	fputs("$rates << END\n", script);
	for (size_t bin = first; bin + PLOTTED_BINS <= ledger->bins; bin += PLOTTED_BINS) {
		fprintf(script, "%g", (bin - first + PLOTTED_BINS / 2.0) * LEDGER_BIN_SECONDS);
		for (unsigned flow = 0; flow < FLOWS; flow++)
			fprintf(script, " %g", ledger_rate(ledger, flow, bin, PLOTTED_BINS) / 1e6);
		fputc('\n', script);
	}
	fputs("END\nset link x\nset x2tics ('' 0) font ',10'\n", script);
	for (unsigned phase = 1; phase < PHASES; phase++)
		fprintf(script, "set x2tics add (\"%s\" %g)\n", phases[phase].change,
		        phase * experiment->phase_bins * LEDGER_BIN_SECONDS);
	fputs("set title 'Two switchlets, changed in turn'\n"
	      "set xlabel 'Time (s)'\n"
	      "set ylabel 'Received (Mbit/s)'\n"
	      "set style data lines\n"
	      "set for [t=0:1] for [c=1:4] style line 4*t + c linewidth (c > 2 ? 1 : 2) "
	      "dashtype 1 + (c == 1) linecolor rgb (t ? '#d55e00' : '#0072b2')\n"
	      "plot [0:][0:45] for [t=0:1] for [c=1:4] $rates using 1:(c > 1 ? column(3*t + c) : "
	      "sum [i=2:4] column(3*t + i)) linestyle 4*t + c title (c == 4 ? '' : "
	      "word('A B', t + 1).' '.word('total guaranteed best-effort', c))\n",
	      script);
}

static bool run(struct bench *bench, struct error *error)
{
	struct experiment experiment = {.phase_bins = ledger_bins(bench->seconds)};
	bool done = true;

	for (unsigned round = 0; done && round < bench->rounds; round++)
		done = play_round(bench, &experiment, error);
	tabulate(bench, &experiment);
	done = done && plot_draw(bench, "isolation", write_plot, &experiment, error);
	ledger_destroy(&experiment.ledger);
	return done;
}

const struct benchmark isolation_benchmark = {
	.name = "isolation",
	.summary = "How fast a change to one switchlet settles, and how far another moves",
	.seconds = 2,
	.rounds = 3,
	.run = run,
};
