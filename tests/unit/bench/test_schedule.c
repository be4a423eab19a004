#include "bench/load/schedule.h"
#include "tests/unit/cli/testing.h"

TEST(each_flow_keeps_its_own_rate)
{
	struct schedule *schedule = schedule_create((double[]){1e-4, 1e-3, 1e-5}, 3);
	unsigned turns[3] = {0};
	uint32_t flow;

	while (schedule_next(schedule, 10, &flow))
		turns[flow]++;
	assert_in_range(turns[0], 99000, 101000);
	assert_in_range(turns[1], 9900, 10100);
	assert_in_range(turns[2], 990000, 1010000);
	schedule_destroy(schedule);
}

/* In lock step they would strictly alternate, and one could take all of a shared bucket. */
TEST(equal_flows_do_not_lock_in_phase)
{
	struct schedule *schedule = schedule_create((double[]){1e-3, 1e-3}, 2);
	unsigned repeats[2] = {0};
	uint32_t flow, last = 0;

	for (; schedule_next(schedule, 10, &flow); last = flow)
		repeats[flow] += flow == last;
	assert_in_range(repeats[0], 500, 3000);
	assert_in_range(repeats[1], 500, 3000);
	schedule_destroy(schedule);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_flow_keeps_its_own_rate),
		cmocka_unit_test(equal_flows_do_not_lock_in_phase),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
