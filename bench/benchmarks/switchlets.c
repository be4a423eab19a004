/* The same labels in one switchlet and in a switchlet each, in turns. */
#include "bench/report/table.h"
#include "bench/rig/entries.h"
#include "bench/statistics.h"

enum { LABELS = 1000 };
enum { ONE, MANY, SIDES };

static const unsigned switchlet_counts[SIDES] = {1, LABELS};

static const struct column columns[] = {
	{"switchlets", "Switchlets", 0}, {"mpps", "Mpps", 2},
	{"spread", "Spread %", 0},       {"lost", "Lost", 0},
	{"ratio", "Ratio", 2},           {0},
};

struct side {
	struct router router;
	struct samples mpps, ratios;
	uint64_t lost;
};

static bool start_side(struct bench *bench, struct router *router, unsigned switchlets,
                       struct error *error)
{
	uint32_t each = LABELS / switchlets;

	if (!router_start(router, bench, ROUTER_MEMIF, error))
		return false;
	for (unsigned number = 0; number < switchlets; number++) {
		struct short_text name = short_text("tenant%u", number);
		struct entries entries = {FRAME_SWAP, number * each, each, name.text};

		if (!entries_add_tenant(router, entries, ENTRIES_AMPLE_BANDWIDTH, error))
			return false;
	}
	process_pause(&router->forwarder.process);
	return true;
}

static bool play_round(const struct bench *bench, struct side *sides, struct error *error)
{
	struct traffic traffic = {FRAME_SWAP, LABELS, FRAME_MIN_SIZE};
	struct throughput results[SIDES];

	for (unsigned index = 0; index < SIDES; index++) {
		struct side *side = &sides[index];

		if (!forwarder_take_turn(&side->router.forwarder, traffic, bench->seconds,
		                         &results[index], error))
			return false;
		samples_add(&side->mpps, results[index].mpps);
		samples_add(&side->ratios, results[index].mpps / results[ONE].mpps);
		side->lost += load_lost(&side->router.forwarder.load);
	}
	return true;
}

static bool run(struct bench *bench, struct error *error)
{
	json_t *table =
		table_create(bench, "switchlets",
	                     "Swapping 1,000 labels at 64 bytes (target: a ratio of 0.9)", columns);
	struct side sides[SIDES] = {0};
	bool done = true;

	for (unsigned index = 0; done && index < SIDES; index++)
		done = start_side(bench, &sides[index].router, switchlet_counts[index], error);
	for (unsigned round = 0; done && round < bench->rounds; round++)
		done = play_round(bench, sides, error);
	for (unsigned index = 0; index < SIDES; index++) {
		struct summary rate = samples_finish(&sides[index].mpps);
		double ratio = samples_finish(&sides[index].ratios).median;

		if (done)
			TABLE_ADD(table, {switchlet_counts[index]}, {rate.median}, {rate.spread},
			          {sides[index].lost}, {ratio});
		done = router_stop(&sides[index].router, done, error);
	}
	return done;
}

const struct benchmark switchlets_benchmark = {
	.name = "switchlets",
	.summary = "Full speed with 1,000 active switchlets, against one",
	.seconds = 0.4,
	.rounds = 11,
	.run = run,
};
