#include "bench/load/schedule.h"

#include <bsd/sys/tree.h>
#include <stdlib.h>

#include "base/memory.h"
#include "bench/load/random.h"

struct turn {
	RB_ENTRY(turn) node;
	double due, interval;
};

struct schedule {
	RB_HEAD(turn_tree, turn) order;
	uint64_t random;
	struct turn turns[];
};

static int compare_turns(const struct turn *left, const struct turn *right)
{
	if (left->due != right->due)
		return left->due < right->due ? -1 : 1;
	return (left > right) - (left < right);
}

RB_GENERATE_INTERNAL(turn_tree, turn, node, compare_turns, __attribute__((unused)) static)

struct schedule *schedule_create(const double *intervals, uint32_t count)
{
	struct schedule *schedule = memory_zeroed(sizeof *schedule + count * sizeof(struct turn));

	schedule->random = RANDOM_SEED;
	for (uint32_t flow = 0; flow < count; flow++) {
		struct turn *turn = &schedule->turns[flow];

		turn->interval = intervals[flow];
		turn->due = turn->interval * random_fraction(&schedule->random);
		RB_INSERT(turn_tree, &schedule->order, turn);
	}
	return schedule;
}

void schedule_destroy(struct schedule *schedule)
{
	free(schedule);
}

bool schedule_next(struct schedule *schedule, double now, uint32_t *flow)
{
	struct turn *turn = RB_MIN(turn_tree, &schedule->order);

	if (!turn || turn->due > now)
		return false;
	RB_REMOVE(turn_tree, &schedule->order, turn);
	turn->due += turn->interval * (0.5 + random_fraction(&schedule->random));
	RB_INSERT(turn_tree, &schedule->order, turn);
	*flow = turn - schedule->turns;
	return true;
}
