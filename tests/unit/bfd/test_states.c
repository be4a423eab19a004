/* The state machine and the life of a session, against RFC 5880 sections 6.2 and 6.8. */
#include "base/memory.h"
#include "tests/unit/bfd/fixture.h"

static void assert_last(enum bfd_state state, enum bfd_diagnostic diagnostic)
{
	assert_int_equal(rig_last(rig)->state, state);
	assert_int_equal(rig_last(rig)->diagnostic, diagnostic);
}

static const char *text_of(const json_t *object, const char *key)
{
	return json_string_value(json_object_get(object, key)) ?: "";
}

static json_t *rows(void)
{
	assert_true(client_ask(rig->client, "show.bfd.sessions", ""));
	return json_object_get(json_object_get(rig->client->answer, "result"), "rows");
}

static const char *shown(const char *key)
{
	return text_of(json_array_get(rows(), 0), key);
}

TEST(a_new_session_takes_the_active_role)
{
	assert_int_equal(rig->sent_count, 1);
	assert_last(BFD_DOWN, BFD_NO_DIAGNOSTIC);
	assert_int_equal(rig_last(rig)->your_discriminator, 0);
	assert_false(rig_last(rig)->poll);
	assert_string_equal(shown("state"), "down");
	assert_string_equal(shown("reason"), "nothing heard from the neighbour yet");
}

TEST(every_arc_of_the_diagram_is_followed_and_told_at_once)
{
	static const enum bfd_state next[][4] = {
		/* on hearing AdminDown, Down, Init and Up */
		[BFD_DOWN] = {BFD_DOWN, BFD_INIT, BFD_UP, BFD_DOWN},
		[BFD_INIT] = {BFD_DOWN, BFD_INIT, BFD_UP, BFD_UP},
		[BFD_UP] = {BFD_DOWN, BFD_DOWN, BFD_UP, BFD_UP},
	};

	for (enum bfd_state from = BFD_DOWN; from <= BFD_UP; from++) {
		for (enum bfd_state heard = BFD_ADMIN_DOWN; heard <= BFD_UP; heard++) {
			rig_hear(rig, BFD_ADMIN_DOWN);
			rig_hear(rig, from - 1);
			assert_int_equal(rig->session->state, from);
			rig->downs = 0;
			rig_hear(rig, heard);
			assert_int_equal(rig_last(rig)->state, next[from][heard]);
			assert_int_equal(rig->downs, from == BFD_UP && heard == BFD_DOWN);
			if (from != BFD_DOWN && next[from][heard] == BFD_DOWN)
				assert_last(BFD_DOWN, BFD_NEIGHBOR_SIGNALED_DOWN);
		}
	}
}

TEST(silence_is_a_failure_after_the_neighbors_multiplier_of_the_slower_interval)
{
	rig->theirs.multiplier = 7;
	rig->theirs.desired_transmit = 200000;
	rig_bring_up(rig);
	rig_wait(rig, 1400 * MILLISECOND - 1);
	assert_int_equal(rig->downs, 0);
	rig_wait(rig, 1);
	assert_int_equal(rig->downs, 1);
	assert_last(BFD_DOWN, BFD_DETECTION_TIME_EXPIRED);
	assert_int_equal(rig_last(rig)->your_discriminator, 0);
	assert_string_equal(shown("reason"), "the neighbour fell silent");
}

TEST(silence_in_init_is_no_failure_to_report)
{
	rig_hear(rig, BFD_DOWN);
	rig_wait(rig, 300 * MILLISECOND);
	assert_last(BFD_DOWN, BFD_DETECTION_TIME_EXPIRED);
	assert_int_equal(rig->downs, 0);
}

TEST(our_own_stall_is_not_held_against_the_neighbor)
{
	rig_bring_up(rig);
	for (int round = 0; round < 10; round++) {
		rig_stall(rig, SECOND);
		rig_converse(rig, 50 * MILLISECOND);
	}
	assert_int_equal(rig->downs, 0);
}

TEST(nor_is_a_stall_that_ends_just_before_the_detection_time)
{
	rig_bring_up(rig);
	rig_stall(rig, 299 * MILLISECOND);
	rig_converse(rig, SECOND);
	assert_int_equal(rig->downs, 0);
}

TEST(a_neighbor_that_died_during_a_stall_is_found_one_interval_later)
{
	rig_bring_up(rig);
	rig_stall(rig, SECOND);
	rig_wait(rig, 100 * MILLISECOND);
	assert_int_equal(rig->downs, 1);
}

TEST(a_router_that_is_always_late_still_finds_a_failure)
{
	rig_bring_up(rig);
	for (int round = 0; round < 4; round++)
		rig_stall(rig, SECOND);
	assert_int_equal(rig->downs, 1);
}

TEST(we_take_the_blame_when_the_neighbor_gave_up_on_our_stall)
{
	rig_bring_up(rig);
	rig_stall(rig, SECOND);
	rig_hear(rig, BFD_DOWN);
	assert_string_equal(shown("reason"), "this router was held up, and sent too late");

	rig_wait(rig, 10 * SECOND);
	rig_bring_up(rig);
	rig->node->host->now += SECOND; /* and this time the packet comes before the timers */
	rig_hear(rig, BFD_DOWN);
	assert_string_equal(shown("reason"), "this router was held up, and sent too late");

	rig_wait(rig, 10 * SECOND);
	rig_bring_up(rig);
	rig_hear(rig, BFD_DOWN);
	assert_string_equal(shown("reason"), "the neighbour signalled down");
}

TEST(a_cancelled_session_says_admin_down_for_a_detection_time_and_goes)
{
	rig_bring_up(rig);
	bfd_cancel(rig->watch);
	rig_converse(rig, 2950 * MILLISECOND);
	assert_in_range(rig->sent_count, 3, 4);
	assert_last(BFD_ADMIN_DOWN, BFD_ADMINISTRATIVELY_DOWN);
	assert_string_equal(shown("state"), "admin-down");
	rig_wait(rig, 50 * MILLISECOND);
	assert_int_equal(json_array_size(rows()), 0);
	assert_true(timers_next(&rig->node->timers) == NEVER);
}

TEST(a_leaving_session_can_be_taken_up_again)
{
	rig_bring_up(rig);
	bfd_cancel(rig->watch);
	rig_wait(rig, SECOND);
	assert_non_null(bfd_watch(rig->node, LAN, NEIGHBOR, rig_count_down, rig));
	rig_bring_up(rig);
	rig_converse(rig, 10 * SECOND);
	assert_string_equal(shown("state"), "up");
}

static void cancel_both(void *context)
{
	struct bfd_watch **watches = context;

	rig->downs++;
	bfd_cancel(watches[0]);
	bfd_cancel(watches[1]);
}

TEST(a_failure_is_still_told_as_one_when_it_cancels_every_watch)
{
	struct bfd_watch *watches[2];

	for (size_t i = 0; i < ARRAY_SIZE(watches); i++)
		watches[i] = bfd_watch(rig->node, LAN, NEIGHBOR, cancel_both, watches);
	bfd_cancel(rig->watch);
	rig_bring_up(rig);
	rig_wait(rig, 2 * SECOND);
	rig_hear(rig, BFD_INIT);
	assert_int_equal(rig->downs, 1);
	assert_last(BFD_DOWN, BFD_DETECTION_TIME_EXPIRED);
}

TEST(watches_share_a_session_and_each_hears_of_its_failure)
{
	assert_non_null(bfd_watch(rig->node, LAN, NEIGHBOR, rig_count_down, rig));
	assert_int_equal(json_array_size(rows()), 1);
	rig_bring_up(rig);
	rig_hear(rig, BFD_DOWN);
	assert_int_equal(rig->downs, 2);
}

TEST(a_clean_stop_says_admin_down_without_waiting_for_a_timer)
{
	rig_bring_up(rig);
	node_farewell(rig->node);
	assert_last(BFD_ADMIN_DOWN, BFD_ADMINISTRATIVELY_DOWN);
}

TEST(subscribers_hear_of_each_change)
{
	assert_true(client_ask(rig->client, "subscribe", ""));
	rig_bring_up(rig);
	rig_hear(rig, BFD_ADMIN_DOWN);
	assert_int_equal(json_array_size(rig->client->events), 2);

	const json_t *event = json_array_get(rig->client->events, 1);
	assert_string_equal(text_of(event, "event"), "bfd");
	assert_string_equal(text_of(event, "address"), "10.0.0.2");
	assert_string_equal(text_of(event, "port"), "lan");
	assert_string_equal(text_of(event, "state"), "down");
	assert_string_equal(text_of(event, "reason"), "the neighbour has disabled it");
}

TEST(the_limit_refuses_new_neighbors_alone)
{
	for (uint32_t i = 1; i < BFD_MAX_SESSIONS; i++)
		assert_non_null(bfd_watch(rig->node, LAN, NEIGHBOR + i, rig_count_down, rig));
	assert_null(bfd_watch(rig->node, LINK, NEIGHBOR, rig_count_down, rig));
	assert_non_null(bfd_watch(rig->node, LAN, NEIGHBOR, rig_count_down, rig));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		RIG_TEST(a_new_session_takes_the_active_role),
		RIG_TEST(every_arc_of_the_diagram_is_followed_and_told_at_once),
		RIG_TEST(
			silence_is_a_failure_after_the_neighbors_multiplier_of_the_slower_interval),
		RIG_TEST(silence_in_init_is_no_failure_to_report),
		RIG_TEST(our_own_stall_is_not_held_against_the_neighbor),
		RIG_TEST(nor_is_a_stall_that_ends_just_before_the_detection_time),
		RIG_TEST(a_neighbor_that_died_during_a_stall_is_found_one_interval_later),
		RIG_TEST(a_router_that_is_always_late_still_finds_a_failure),
		RIG_TEST(we_take_the_blame_when_the_neighbor_gave_up_on_our_stall),
		RIG_TEST(a_cancelled_session_says_admin_down_for_a_detection_time_and_goes),
		RIG_TEST(a_leaving_session_can_be_taken_up_again),
		RIG_TEST(a_failure_is_still_told_as_one_when_it_cancels_every_watch),
		RIG_TEST(watches_share_a_session_and_each_hears_of_its_failure),
		RIG_TEST(a_clean_stop_says_admin_down_without_waiting_for_a_timer),
		RIG_TEST(subscribers_hear_of_each_change),
		RIG_TEST(the_limit_refuses_new_neighbors_alone),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
