/* Sharing, priorities and switchlets. The default switchlet has 80M on the way out. */
#include "tests/unit/rsvp/cases.h"

static struct rsvp_message ranked(uint16_t tunnel_id, uint64_t megabits, uint8_t priority)
{
	struct rsvp_message path = rig_path(tunnel_id, megabits * MEGABIT);

	path.attribute.setup_priority = path.attribute.holding_priority = priority;
	return path;
}

static void signal_ranked(struct rsvp_rig *rig, uint16_t tunnel_id, uint64_t megabits,
                          uint8_t priority)
{
	struct rsvp_message path = ranked(tunnel_id, megabits, priority);

	rig_signal(rig, &path);
}

RIG_TEST(shared_explicit_lsps_of_a_session_count_once_and_go_in_one_resv)
{
	struct rsvp_message old = ranked(1, 70, 7), new = ranked(1, 60, 7);

	new.sender.lsp_id = 2;
	rig_signal(rig, &old);
	rig_forget(rig);
	rig_signal(rig, &new);
	assert_holds(rig, 2, 70);

	struct rsvp_message resv = rig_take(rig, WEST, RSVP_RESV);
	assert_true(resv.flow_count == 2 && resv.flows[0].flowspec.rate == old.tspec.rate);
	assert_int_not_equal(resv.flows[0].label.value, resv.flows[1].label.value);
	old.header.type = RSVP_PATH_TEAR;
	rig_hear(rig, WEST, &old);
	assert_holds(rig, 1, 60);
	assert_int_equal(rig_take(rig, WEST, RSVP_RESV).flow_count, 1);
}

RIG_TEST(fixed_filter_lsps_share_nothing)
{
	struct rsvp_message path = ranked(1, 30, 7);

	path.attribute.flags = 0;
	for (; path.sender.lsp_id <= 3; path.sender.lsp_id++)
		rig_signal(rig, &path);
	assert_error(rig, WEST, RSVP_ADMISSION_FAILURE, RSVP_BANDWIDTH_UNAVAILABLE);
	assert_holds(rig, 2, 60);
}

RIG_TEST(the_weakest_is_preempted_and_only_once_the_resv_comes)
{
	struct rsvp_message strong = ranked(4, 30, 2), resv = rig_resv(&strong, 500);

	signal_ranked(rig, 1, 25, 5);
	signal_ranked(rig, 2, 25, 6);
	signal_ranked(rig, 3, 25, 4);
	rig_hear(rig, WEST, &strong);
	assert_holds(rig, 3, 75);
	rig_hear(rig, EAST, &resv);
	assert_holds(rig, 3, 80);
	assert_error(rig, WEST, RSVP_POLICY_FAILURE, RSVP_PREEMPTED);
	assert_error(rig, EAST, RSVP_POLICY_FAILURE, RSVP_PREEMPTED);
	assert_int_equal(rig_take(rig, EAST, RSVP_PATH_TEAR).session.tunnel_id, 2);
}

RIG_TEST(neither_an_equal_nor_a_static_guarantee_is_preempted)
{
	rig_ask(rig, "add.label", "'in': 99, 'out': [99], 'via': '10.0.2.2', 'bandwidth': '40M'");
	signal_ranked(rig, 1, 30, 3);
	signal_ranked(rig, 2, 30, 3);
	signal_ranked(rig, 3, 41, 0);
	assert_int_equal(rig_drain(rig, WEST, RSVP_PATH_ERROR), 2);
	assert_int_equal(rig_drain(rig, WEST, RSVP_RESV_TEAR), 0);
	assert_holds(rig, 2, 70);
}

RIG_TEST(of_two_paths_that_race_the_later_resv_loses_and_is_torn_down)
{
	struct rsvp_message slow = ranked(1, 50, 7), resv = rig_resv(&slow, 500);

	rig_hear(rig, WEST, &slow);
	signal_ranked(rig, 2, 50, 7);
	rig_hear(rig, EAST, &resv);
	assert_error(rig, EAST, RSVP_ADMISSION_FAILURE, RSVP_BANDWIDTH_UNAVAILABLE);
	assert_error(rig, WEST, RSVP_ADMISSION_FAILURE, RSVP_BANDWIDTH_UNAVAILABLE);
	assert_int_equal(rig_take(rig, EAST, RSVP_PATH_TEAR).session.tunnel_id, 1);
	assert_holds(rig, 1, 50);
}

RIG_TEST(an_lsp_takes_labels_and_bandwidth_from_its_switchlet_while_that_lasts)
{
	struct rsvp_message path = ranked(1, 5, 7);

	path.parts |= RSVP_HAS_SWITCHLET;
	path.switchlet = name_of("gold");
	for (; path.session.tunnel_id <= 3; path.session.tunnel_id++)
		rig_signal(rig, &path);
	assert_string_equal(rig_take(rig, EAST, RSVP_PATH).switchlet.text, "gold");
	assert_in_range(rig_take(rig, WEST, RSVP_RESV).flows[0].label.value, 1000, 1001);
	assert_error(rig, WEST, RSVP_ROUTING_PROBLEM, RSVP_LABEL_ALLOCATION_FAILURE);
	assert_int_equal(rig_booked(rig, "gold"), 10 * MEGABIT);
	assert_holds(rig, 2, 0);
	rig_ask(rig, "del.switchlet", "'name': 'gold'");
	assert_error(rig, WEST, RSVP_POLICY_FAILURE, RSVP_POLICY_REJECTION);
	assert_int_equal(rig_drain(rig, WEST, RSVP_RESV_TEAR), 2);
	assert_holds(rig, 0, 0);
}

RIG_TEST(an_increase_that_is_refused_leaves_the_reservation_in_place)
{
	struct rsvp_message path = ranked(1, 90, 7), resv;

	signal_ranked(rig, 1, 10, 7);
	rig_hear(rig, WEST, &path);
	assert_error(rig, WEST, RSVP_ADMISSION_FAILURE, RSVP_BANDWIDTH_UNAVAILABLE);
	assert_holds(rig, 1, 10);
	path = ranked(1, 50, 7);
	resv = rig_resv(&path, 500);
	rig_hear(rig, WEST, &path);
	signal_ranked(rig, 2, 50, 7);
	rig_forget(rig);
	rig_hear(rig, EAST, &resv);
	assert_int_equal(rig_take(rig, EAST, RSVP_RESV_ERROR).error.flags, RSVP_IN_PLACE);
	assert_true(rig_take(rig, WEST, RSVP_RESV).flows[0].flowspec.rate == 1250000);
	assert_holds(rig, 2, 60);
}

RIG_TEST(a_victim_that_turns_out_needless_is_spared)
{
	signal_ranked(rig, 1, 40, 7);
	signal_ranked(rig, 2, 5, 7);
	signal_ranked(rig, 3, 70, 0);
	assert_int_equal(rig_take(rig, EAST, RSVP_PATH_TEAR).session.tunnel_id, 1);
	assert_holds(rig, 2, 75);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(shared_explicit_lsps_of_a_session_count_once_and_go_in_one_resv),
		cmocka_unit_test(fixed_filter_lsps_share_nothing),
		cmocka_unit_test(the_weakest_is_preempted_and_only_once_the_resv_comes),
		cmocka_unit_test(neither_an_equal_nor_a_static_guarantee_is_preempted),
		cmocka_unit_test(of_two_paths_that_race_the_later_resv_loses_and_is_torn_down),
		cmocka_unit_test(
			an_lsp_takes_labels_and_bandwidth_from_its_switchlet_while_that_lasts),
		cmocka_unit_test(an_increase_that_is_refused_leaves_the_reservation_in_place),
		cmocka_unit_test(a_victim_that_turns_out_needless_is_spared),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
