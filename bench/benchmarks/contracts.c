/* Fig. 5 of the switchlet paper: do guaranteed connections get their rate, and no more? */
#include <stdlib.h>

#include "base/memory.h"
#include "bench/load/pace.h"
#include "bench/report/plot.h"
#include "bench/report/report.h"
#include "bench/report/table.h"
#include "bench/rig/entries.h"
#include "bench/statistics.h"

/* Small enough that one frame is a small part of a percent at the lowest rate. */
enum { FRAME_SIZE = 512, OVERLOAD = 2 };

/* At twice the rate, the default burst of 300 ms is spent in as long. */
static const double burst_allowance = 0.8;

struct series {
	uint32_t connections;
	unsigned megabits[7]; /* ended by 0 */
};

static const struct series all_series[] = {
	{1, {1, 2, 5, 10, 25, 50}},
	{5, {1, 2, 5, 10, 25, 50}},
	{10, {1, 2, 5, 10, 25, 50}},
	{50, {1, 2, 5, 10, 25, 50}},
	{1000, {1, 2}},
	{0},
};
static const struct series quick_series[] = {{1, {50}}, {5, {2, 10}}, {0}};

static const struct column columns[] = {
	{"connections", "Connections", 0}, {"contract-mbps", "Contract Mbit/s", 0},
	{"min-mbps", "Min Mbit/s", 3},     {"max-mbps", "Max Mbit/s", 3},
	{"min-error", "Min error %", 2},   {"max-error", "Max error %", 2},
	{"stall-ms", "Stall ms", 1},       {0},
};

static bool offer_round(struct bench *bench, struct router *router, struct entries entries,
                        struct samples *rates, struct samples *stalls, struct error *error)
{
	size_t skipped = ledger_bins(burst_allowance), counted = ledger_bins(bench->seconds);
	struct pacing pacing = {
		.flows = memory_zeroed(entries.count * sizeof(struct flow)),
		.flow_count = entries.count,
		.size = FRAME_SIZE,
		.bins = skipped + counted,
	};

	for (uint32_t flow = 0; flow < entries.count; flow++)
		pacing.flows[flow].rate = OVERLOAD * entries.guarantee;

	bool offered = pace_run(&router->forwarder.load, &pacing, error);

	for (uint32_t flow = 0; flow < entries.count; flow++)
		samples_add(rates, ledger_rate(&pacing.ledger, flow, skipped, counted) / 1e6);
	samples_add(stalls, pacing.longest_stall * 1e3);
	ledger_destroy(&pacing.ledger);
	free(pacing.flows);
	return offered;
}

static bool measure_case(struct bench *bench, json_t *table, uint32_t connections,
                         unsigned megabits, struct error *error)
{
	struct entries entries = {FRAME_SWAP, 0, connections, "tenant", megabits * ENTRIES_MEGABIT};
	struct samples rates = {0}, stalls = {0};
	struct router router;

	report_progress(short_text("%u connections of %u Mbit/s", connections, megabits).text);

	/* The guarantees fill the switchlet exactly, which leaves its own bucket no slack. */
	bool measured =
		router_start(&router, bench, ROUTER_MEMIF_PACED, error) &&
		entries_add_tenant(&router, entries, connections * entries.guarantee, error);

	for (unsigned round = 0; measured && round < bench->rounds; round++)
		measured = offer_round(bench, &router, entries, &rates, &stalls, error);

	struct summary rate = samples_finish(&rates), stall = samples_finish(&stalls);

	if (measured)
		TABLE_ADD(table, {connections}, {megabits}, {rate.minimum}, {rate.maximum},
		          {statistics_error(rate.minimum, megabits)},
		          {statistics_error(rate.maximum, megabits)}, {stall.maximum});
	return router_stop(&router, measured, error);
}

static double figure(json_t *row, const char *key)
{
	return json_number_value(json_object_get(row, key));
}

static void write_plot(FILE *script, const void *table)
{
	json_t *rows = json_object_get(table, "rows"), *row;
	double connections = 0;
	size_t index, series = 0;

	fputs("$errors << END", script);
	json_array_foreach(rows, index, row) {
		if (figure(row, "connections") != connections) {
			connections = figure(row, "connections");
			fprintf(script, "%s\n\"%g\"", series++ ? "\n\n" : "", connections);
		}
		fprintf(script, "\n%g %g %g", figure(row, "contract-mbps"),
		        figure(row, "min-error"), figure(row, "max-error"));
	}
	fprintf(script,
	        "\nEND\n"
	        "set title 'Guaranteed connections, offered twice their rate'\n"
	        "set xlabel 'Contract (Mbit/s)'\n"
	        "set ylabel 'Error, lowest to highest connection (%%)'\n"
	        "set key title 'Connections'\n"
	        "set logscale x\n"
	        "set xtics (1, 2, 5, 10, 25, 50)\n"
	        "set offsets 0, 0, 0.25, 0.25\n"
	        "plot [0.8:64] for [s=0:%zu] $errors index s "
	        "using ($1 * 1.05**(s - 2)):(($2 + $3) / 2):2:3 with yerrorbars linewidth 2 "
	        "pointtype 7 pointsize 0.5 title columnheader(1), "
	        "1 linecolor 'gray40' dashtype 2 title 'target', "
	        "-1 linecolor 'gray40' dashtype 2 notitle\n",
	        series - 1);
}

static bool run(struct bench *bench, struct error *error)
{
	json_t *table = table_create(bench, "contracts",
	                             "Guaranteed connections offered twice their rate "
	                             "(target: each within 1%)",
	                             columns);

	for (const struct series *series = bench->quick ? quick_series : all_series;
	     series->connections; series++)
		for (const unsigned *megabits = series->megabits; *megabits; megabits++)
			if (!measure_case(bench, table, series->connections, *megabits, error))
				return false;
	return plot_draw(bench, "contracts", write_plot, table, error);
}

const struct benchmark contracts_benchmark = {
	.name = "contracts",
	.summary = "How closely guaranteed connections are held to their rates",
	.seconds = 2,
	.rounds = 1,
	.run = run,
};
