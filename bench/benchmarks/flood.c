/* Does a tenant that floods cost its neighbour any frames? */
#include "bench/load/pace.h"
#include "bench/report/table.h"
#include "bench/rig/entries.h"

enum { FLOODER, NEIGHBOR, TENANTS };
enum { FLOODER_MEGABITS = 40, NEIGHBOR_MEGABITS = 10, NEIGHBOR_SENDS_MEGABITS = 9 };
enum { FLOOD_FACTOR = 10, SATURATION_FACTOR = 2, SATURATION_TRAIN = 64 };
enum { FRAME_BITS = (FRAME_MIN_SIZE - FRAME_FCS_BYTES) * 8 };

static const double capacity_time = 0.2;

static const struct column columns[] = {
	{"flood", "Flood", TABLE_TEXT},
	{"offered-mpps", "Offered Mpps", 2},
	{"taken-mpps", "Taken Mpps", 2},
	{"flooder-mbps", "Flooder gets Mbit/s", 1},
	{"neighbor-offered", "Neighbour's frames", 0},
	{"lost-in-router", "Lost in lsrd", 0},
	{"lost-at-ring", "Lost at the ring", 0},
	{"lost-percent", "Lost %", 2},
	{"stall-ms", "Stall ms", 1},
	{0},
};

static bool measure_flood(struct bench *bench, struct load *load, json_t *table, const char *name,
                          struct flow flood, struct error *error)
{
	struct flow flows[TENANTS] = {flood, {.rate = NEIGHBOR_SENDS_MEGABITS * ENTRIES_MEGABIT}};
	struct pacing pacing = {
		.flows = flows,
		.flow_count = TENANTS,
		.size = FRAME_MIN_SIZE,
		.bins = ledger_bins(bench->seconds * bench->rounds),
	};
	bool measured = pace_run(load, &pacing, error);

	const struct flow *neighbor = &flows[NEIGHBOR];
	double microseconds = pacing.bins * LEDGER_BIN_SECONDS * 1e6;
	double lost = (double)neighbor->offered - neighbor->received;
	size_t half = pacing.bins / 2; /* the first holds the flooder's burst */

	if (measured)
		TABLE_ADD(table, {.text = name},
		          {(flows[FLOODER].offered + neighbor->offered) / microseconds},
		          {load->tally.sent / microseconds},
		          {ledger_rate(&pacing.ledger, FLOODER, half, half) / 1e6},
		          {neighbor->offered}, {lost - neighbor->overrun}, {neighbor->overrun},
		          {100 * lost / neighbor->offered}, {pacing.longest_stall * 1e3});
	ledger_destroy(&pacing.ledger);
	return measured;
}

static bool measure_floods(struct bench *bench, struct load *load, struct error *error)
{
	json_t *table = table_create(bench, "floods",
	                             "A 40 Mbit/s tenant floods beside a neighbour within its rate "
	                             "(target: none lost unless the worker is saturated)",
	                             columns);
	struct flow flood = {.rate = FLOOD_FACTOR * FLOODER_MEGABITS * ENTRIES_MEGABIT};
	struct traffic flooder_alone = {FRAME_SWAP, 1, FRAME_MIN_SIZE};
	struct throughput capacity;

	if (!measure_flood(bench, load, table, "ten times its rate", flood, error) ||
	    !saturate_measure(load, flooder_alone, capacity_time, &capacity, error))
		return false;
	flood.rate = SATURATION_FACTOR * capacity.taken_mpps * 1e6 * FRAME_BITS;
	flood.train = SATURATION_TRAIN;
	return measure_flood(bench, load, table, "saturating", flood, error);
}

static bool run(struct bench *bench, struct error *error)
{
	struct entries flooder = {FRAME_SWAP, FLOODER, 1, "flooder"};
	struct entries neighbor = {FRAME_SWAP, NEIGHBOR, 1, "neighbor"};
	struct router router;
	bool done =
		router_start(&router, bench, ROUTER_MEMIF_PACED, error) &&
		entries_add_tenant(&router, flooder, FLOODER_MEGABITS * ENTRIES_MEGABIT, error) &&
		entries_add_tenant(&router, neighbor, NEIGHBOR_MEGABITS * ENTRIES_MEGABIT, error) &&
		measure_floods(bench, &router.forwarder.load, error);

	return router_stop(&router, done, error);
}

const struct benchmark flood_benchmark = {
	.name = "flood",
	.summary = "What a flooding tenant costs a neighbour, also with the worker saturated",
	.seconds = 5,
	.rounds = 1,
	.run = run,
};
