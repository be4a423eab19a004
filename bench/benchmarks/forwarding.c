/* Frames a second for each operation, table size and frame size, in turns with testpmd. */
#include <math.h>

#include "bench/report/report.h"
#include "bench/report/table.h"
#include "bench/rig/entries.h"
#include "bench/rig/testpmd.h"
#include "bench/statistics.h"

/* Frame size varies at this table size, and table size at the smallest frame. */
enum { USUAL_ENTRIES = 1000 };

static const uint32_t all_entries[] = {1, USUAL_ENTRIES, FRAME_MAX_ENTRIES, 0};
static const uint32_t all_sizes[] = {64, 128, 256, 512, 1024, 1518, FRAME_IMIX, 0};
static const uint32_t quick_entries[] = {USUAL_ENTRIES, 0};
static const uint32_t quick_sizes[] = {64, FRAME_IMIX, 0};

static const struct column columns[] = {
	{"operation", "Operation", TABLE_TEXT},
	{"entries", "Entries", 0},
	{"size", "Size", TABLE_TEXT},
	{"mpps", "Mpps", 2},
	{"spread", "Spread %", 0},
	{"gbps", "Gbit/s", 1},
	{"cycles", "Cycles", 0},
	{"lost", "Lost", 0},
	{"testpmd-mpps", "testpmd Mpps", 2},
	{"testpmd-spread", "Spread %", 0},
	{"testpmd-burst", "Burst", 0},
	{"starved", "Starved %", 0},
	{"ratio", "Ratio", 2},
	{0},
};

struct contest {
	struct bench *bench;
	json_t *table;
	struct testpmd testpmd;
	struct router router;
	struct traffic traffic;
	struct samples mpps, gigabits, cycles, testpmd_mpps, starved, ratios;
	uint64_t lost;
};

static struct short_text size_name(uint32_t size)
{
	return size == FRAME_IMIX ? short_text("imix") : short_text("%u", size);
}

static bool read_paused_work(struct router *router, struct router_work *work, struct error *error)
{
	process_resume(&router->forwarder.process);

	bool read = router_read_work(router, work, error);

	process_pause(&router->forwarder.process);
	return read;
}

static bool play_round(struct contest *contest, struct error *error)
{
	struct router *router = &contest->router;
	double seconds = contest->bench->seconds;
	struct router_work before, after;
	struct throughput ours, theirs;

	if (!read_paused_work(router, &before, error) ||
	    !forwarder_take_turn(&router->forwarder, contest->traffic, seconds, &ours, error) ||
	    !read_paused_work(router, &after, error) ||
	    !forwarder_take_turn(contest->testpmd.best, contest->traffic, seconds, &theirs, error))
		return false;
	samples_add(&contest->mpps, ours.mpps);
	samples_add(&contest->gigabits, ours.gigabits);
	samples_add(&contest->cycles,
	            (after.cycles - before.cycles) / (after.packets - before.packets));
	samples_add(&contest->testpmd_mpps, theirs.mpps);
	samples_add(&contest->starved, fmax(ours.starved, theirs.starved));
	samples_add(&contest->ratios, ours.mpps / theirs.mpps);
	contest->lost += load_lost(&router->forwarder.load);
	return true;
}

static bool play_rounds(struct contest *contest, struct error *error)
{
	struct traffic traffic = contest->traffic;
	bool played = true;

	contest->lost = 0;
	for (unsigned round = 0; played && round < contest->bench->rounds; round++)
		played = play_round(contest, error);

	struct summary ours = samples_finish(&contest->mpps);
	struct summary theirs = samples_finish(&contest->testpmd_mpps);
	double gigabits = samples_finish(&contest->gigabits).median;
	double cycles = samples_finish(&contest->cycles).median;
	double starved = samples_finish(&contest->starved).median;
	double ratio = samples_finish(&contest->ratios).median;
	struct short_text size = size_name(traffic.size);

	if (played)
		TABLE_ADD(contest->table, {.text = frame_operation_names[traffic.operation]},
		          {traffic.entries}, {.text = size.text}, {ours.median}, {ours.spread},
		          {gigabits}, {cycles}, {contest->lost}, {theirs.median}, {theirs.spread},
		          {contest->testpmd.burst}, {starved}, {ratio});
	return played;
}

static bool measure_case(struct contest *contest, struct error *error)
{
	struct traffic traffic = contest->traffic;
	struct entries entries = {traffic.operation, 0, traffic.entries, "tenant"};
	struct router *router = &contest->router;
	struct short_text name =
		short_text("%s, %u entries, size %s", frame_operation_names[traffic.operation],
	                   traffic.entries, size_name(traffic.size).text);

	report_progress(name.text);
	if (!testpmd_tune(&contest->testpmd, contest->bench, traffic.size, error))
		return false;

	bool measured = router_start(router, contest->bench, ROUTER_MEMIF, error) &&
	                entries_add_tenant(router, entries, ENTRIES_AMPLE_BANDWIDTH, error);

	if (measured) {
		router_settle(router);
		measured = play_rounds(contest, error);
	}
	return router_stop(router, measured, error) ||
	       fail(error, "%s: %s", name.text, error->message);
}

static bool measure_operations(struct contest *contest, uint32_t entries, uint32_t size,
                               struct error *error)
{
	int wanted = contest->bench->filter.operation;

	for (int operation = 0; operation < FRAME_OPERATIONS; operation++) {
		contest->traffic = (struct traffic){operation, entries, size};
		if ((wanted == BENCH_ANY_OPERATION || wanted == operation) &&
		    !measure_case(contest, error))
			return false;
	}
	return true;
}

static bool measure_cases(struct contest *contest, struct error *error)
{
	const struct bench *bench = contest->bench;
	const uint32_t one_size[] = {bench->filter.size, 0};
	const uint32_t one_table[] = {bench->filter.entries, 0};
	const uint32_t *sizes = bench->quick ? quick_sizes : all_sizes;
	const uint32_t *tables = bench->quick ? quick_entries : all_entries;
	bool both_given = one_size[0] && one_table[0];

	for (const uint32_t *size = one_size[0] ? one_size : sizes; *size; size++)
		for (const uint32_t *entries = one_table[0] ? one_table : tables; *entries;
		     entries++)
			if ((both_given || *size == FRAME_MIN_SIZE || *entries == USUAL_ENTRIES) &&
			    !measure_operations(contest, *entries, *size, error))
				return false;
	return true;
}

static bool run(struct bench *bench, struct error *error)
{
	struct contest contest = {
		.bench = bench,
		.table = table_create(bench, "rates",
	                              "One worker with policer and counters, against testpmd "
	                              "(targets for swap at 64 bytes: a ratio of 0.8 with 1,000 "
	                              "entries and 0.6 with 1,000,000)",
	                              columns),
	};
	bool done = testpmd_start(&contest.testpmd, bench, error) && measure_cases(&contest, error);

	testpmd_stop(&contest.testpmd);
	return done;
}

const struct benchmark forwarding_benchmark = {
	.name = "forwarding",
	.summary = "Swap, push, pop and VLAN/MAC at full speed, against testpmd",
	.seconds = 0.4,
	.rounds = 5,
	.run = run,
};
