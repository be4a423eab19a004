/* Intervals, polls and Demand mode, against RFC 5880 sections 6.5, 6.6, 6.8.3 and 6.8.7. */
#include <sys/param.h>

#include "tests/unit/bfd/fixture.h"

/* In milliseconds. The gaps must also come near both ends, or there was no jitter. */
static void assert_gaps(uint64_t least, uint64_t most)
{
	uint64_t shortest = NEVER, longest = 0, margin = (most - least) * MILLISECOND / 5;

	assert_in_range(rig->sent_count, 30, RIG_MAX_SENT);
	for (unsigned i = 1; i < rig->sent_count; i++) {
		shortest = MIN(shortest, rig->sent[i].time - rig->sent[i - 1].time);
		longest = MAX(longest, rig->sent[i].time - rig->sent[i - 1].time);
	}
	assert_in_range(shortest, least * MILLISECOND, least * MILLISECOND + margin);
	assert_in_range(longest, most * MILLISECOND - margin, most * MILLISECOND);
}

static void assert_rate(uint64_t least, uint64_t most)
{
	rig->sent_count = 0;
	rig_converse(rig, 100 * most * MILLISECOND);
	assert_gaps(least, most);
}

TEST(a_session_that_is_not_up_sends_once_a_second)
{
	rig_wait(rig, 100 * SECOND);
	assert_gaps(750, 1000);
}

TEST(coming_up_polls_for_the_faster_rate_until_the_final)
{
	rig_hear(rig, BFD_INIT);
	assert_rate(75, 100);
	assert_true(rig_last(rig)->poll);
	assert_int_equal(rig_last(rig)->desired_transmit, 100000);
	rig_hear_final(rig);
	assert_rate(75, 100);
	assert_false(rig_last(rig)->poll);
}

TEST(a_multiplier_of_one_keeps_clear_of_the_detection_time)
{
	rig_set(rig, "'multiplier': 1");
	rig_bring_up(rig);
	assert_rate(75, 90);
}

TEST(the_slower_side_sets_the_rate_and_a_faster_one_counts_at_once)
{
	rig->theirs.required_receive = 400000;
	rig_bring_up(rig);
	assert_rate(300, 400);
	rig->theirs.required_receive = 60000000;
	rig_converse(rig, SECOND);
	rig->sent_count = 0;
	rig->theirs.required_receive = 100000;
	rig_hear(rig, BFD_UP);
	rig_wait(rig, 0);
	assert_int_equal(rig->sent_count, 1);
}

TEST(a_poll_is_answered_at_once_in_any_state)
{
	rig->theirs.poll = true;
	rig_hear(rig, BFD_UP);
	assert_int_equal(rig->sent_count, 2);
	assert_true(rig_last(rig)->final);
	assert_int_equal(rig_last(rig)->state, BFD_DOWN);
	assert_int_equal(rig_last(rig)->your_discriminator, THEIR_DISCRIMINATOR);
}

TEST(we_slow_down_only_after_the_final)
{
	rig_bring_up(rig);
	rig_set(rig, "'interval': '400ms'");
	assert_int_equal(rig->sent_count, 0);
	assert_rate(75, 100);
	assert_true(rig_last(rig)->poll);
	assert_int_equal(rig_last(rig)->desired_transmit, 400000);
	rig_hear_final(rig);
	assert_rate(300, 400);
}

TEST(a_longer_detection_time_counts_at_once)
{
	rig_bring_up(rig);
	rig_set(rig, "'interval': '400ms'");
	rig_wait(rig, 1200 * MILLISECOND - 1);
	assert_int_equal(rig->downs, 0);
	rig_wait(rig, 1);
	assert_int_equal(rig->downs, 1);
}

TEST(a_shorter_detection_time_counts_only_after_the_final)
{
	rig->theirs.desired_transmit = 10000;
	rig_bring_up(rig);
	rig_set(rig, "'interval': '20ms'");
	rig_hear(rig, BFD_UP);
	rig_wait(rig, 299 * MILLISECOND);
	rig_hear_final(rig);
	assert_int_equal(rig->downs, 0);
	rig_wait(rig, 60 * MILLISECOND);
	assert_int_equal(rig->downs, 1);
}

TEST(a_second_change_waits_until_no_final_can_be_mistaken)
{
	rig_bring_up(rig);
	rig_set(rig, "'interval': '200ms'");
	rig_set(rig, "'interval': '400ms'");
	rig_converse(rig, SECOND);
	rig_hear_final(rig);
	rig_hear_final(rig);
	rig_wait(rig, 200 * MILLISECOND);
	assert_int_equal(rig_last(rig)->desired_transmit, 200000);
	assert_rate(150, 200);
	assert_true(rig_last(rig)->poll);
	assert_int_equal(rig_last(rig)->desired_transmit, 400000);
}

TEST(a_neighbor_in_demand_mode_gets_only_polls)
{
	rig_bring_up(rig);
	rig->theirs.demand = true;
	rig_converse(rig, 5 * SECOND);
	assert_int_equal(rig->sent_count, 0);
	rig_set(rig, "'multiplier': 4");
	assert_rate(75, 100);
	assert_true(rig_last(rig)->poll);
	rig_hear_final(rig);
	rig->sent_count = 0;
	rig_converse(rig, 5 * SECOND);
	assert_int_equal(rig->sent_count, 0);
	rig->theirs.demand = false;
	assert_rate(75, 100);
}

TEST(a_neighbor_that_wants_no_packets_gets_none_until_it_falls_silent)
{
	rig_bring_up(rig);
	rig->theirs.required_receive = 0;
	rig_converse(rig, 5 * SECOND);
	assert_int_equal(rig->sent_count, 0);
	rig_wait(rig, 100 * SECOND);
	assert_gaps(750, 1000);
}

TEST(intervals_that_bfd_cannot_keep_or_carry_are_refused)
{
	assert_false(client_ask(rig->client, "set.bfd", "'interval': '9ms'"));
	assert_non_null(strstr(client_refusal(rig->client), "give 10ms to"));
	assert_false(client_ask(rig->client, "set.bfd", "'interval': '61s'"));
	assert_false(client_ask(rig->client, "set.bfd", "'interval': '10.0005ms'"));
	assert_false(client_ask(rig->client, "set.bfd", "'multiplier': 0"));
	assert_false(client_ask(rig->client, "set.bfd", "'multiplier': 256"));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		RIG_TEST(a_session_that_is_not_up_sends_once_a_second),
		RIG_TEST(coming_up_polls_for_the_faster_rate_until_the_final),
		RIG_TEST(a_multiplier_of_one_keeps_clear_of_the_detection_time),
		RIG_TEST(the_slower_side_sets_the_rate_and_a_faster_one_counts_at_once),
		RIG_TEST(a_poll_is_answered_at_once_in_any_state),
		RIG_TEST(we_slow_down_only_after_the_final),
		RIG_TEST(a_longer_detection_time_counts_at_once),
		RIG_TEST(a_shorter_detection_time_counts_only_after_the_final),
		RIG_TEST(a_second_change_waits_until_no_final_can_be_mistaken),
		RIG_TEST(a_neighbor_in_demand_mode_gets_only_polls),
		RIG_TEST(a_neighbor_that_wants_no_packets_gets_none_until_it_falls_silent),
		RIG_TEST(intervals_that_bfd_cannot_keep_or_carry_are_refused),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
