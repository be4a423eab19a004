/* RFC 3209 section 5, and RFC 3473 section 9. */
#include "tests/unit/rsvp/cases.h"

static void greet(struct rsvp_rig *rig, unsigned port, uint32_t instance, uint32_t restart_time,
                  uint32_t recovery_time)
{
	struct rsvp_message hello = rig_hello(instance, restart_time, recovery_time);

	rig_hear(rig, port, &hello);
}

static struct rsvp_message bring_up(struct rsvp_rig *rig, unsigned port, uint32_t restart_time)
{
	struct rsvp_message path = rig_path(1, MEGABIT);

	greet(rig, port, 1, restart_time, 0);
	rig_signal(rig, &path);
	rig_forget(rig);
	return path;
}

RIG_TEST(a_request_is_answered_with_its_instance)
{
	greet(rig, WEST, 7, 0, 0);

	struct rsvp_hello ack = rig_take(rig, WEST, RSVP_HELLO).hello;
	assert_true(ack.is_ack && ack.source_instance && ack.destination_instance == 7);
	assert_true(rig->last->datagram.ttl == 1 && !ack.recovery_time);
}

RIG_TEST(only_a_neighbour_that_has_answered_is_lost_by_silence)
{
	bring_up(rig, EAST, 0);
	rig_wait(rig, 10400 * MILLISECOND);
	assert_holds(rig, 1, 1);

	uint32_t instance = rig_take(rig, EAST, RSVP_HELLO).hello.source_instance;
	rig_forget(rig);
	rig_wait(rig, 3 * SECOND);
	assert_error(rig, WEST, RSVP_ROUTING_PROBLEM, RSVP_NO_ROUTE);
	assert_int_not_equal(rig_take(rig, EAST, RSVP_HELLO).hello.source_instance, instance);
	assert_string_equal(rig_shown(rig, "neighbors", "state"), "down");
	assert_holds(rig, 0, 0);
	assert_int_equal(rig->node->rsvp->lsp_count, 1);
	rig_forget(rig);
	greet(rig, EAST, 2, 0, 0);
	assert_int_equal(rig_drain(rig, EAST, RSVP_PATH), 1);
}

RIG_TEST(a_new_instance_without_recovery_ends_the_neighbours_state)
{
	bring_up(rig, WEST, 60000);
	greet(rig, WEST, 2, 60000, 0);
	assert_int_equal(rig_drain(rig, EAST, RSVP_PATH_TEAR), 1);
	assert_holds(rig, 0, 0);
}

RIG_TEST(a_restarting_next_hop_gets_its_label_back)
{
	struct rsvp_message path = bring_up(rig, EAST, 60000), resv = rig_resv(&path, 500);

	rig_wait(rig, 11 * SECOND);
	rig_forget(rig);
	rig_wait(rig, 50 * SECOND);
	assert_string_equal(rig_shown(rig, "neighbors", "state"), "restarting");
	assert_int_equal(rig_take(rig, EAST, RSVP_HELLO).hello.destination_instance, 0);
	assert_int_equal(rig_drain(rig, EAST, RSVP_PATH), 0);
	greet(rig, EAST, 2, 60000, 5000);
	assert_int_equal(rig_take(rig, EAST, RSVP_PATH).recovery_label.value, 500);
	rig_hear(rig, EAST, &resv);
	rig_wait(rig, 6 * SECOND);
	assert_holds(rig, 1, 1);
	assert_int_equal(rig_drain(rig, WEST, RSVP_PATH_ERROR), 0);
}

RIG_TEST(a_restarted_previous_hop_gets_a_resv_only_for_what_it_recovers)
{
	struct rsvp_message path = bring_up(rig, WEST, 60000), forgotten = rig_path(2, MEGABIT);

	rig_signal(rig, &forgotten);
	rig_forget(rig);
	greet(rig, WEST, 2, 60000, 50000);
	rig_wait(rig, 49 * SECOND);
	greet(rig, WEST, 2, 60000, 50000);
	assert_int_equal(rig_drain(rig, WEST, RSVP_RESV), 0);
	rig_hear(rig, WEST, &path);
	assert_int_equal(rig_drain(rig, WEST, RSVP_RESV), 1);
	assert_holds(rig, 2, 2);
	rig_wait(rig, 2 * SECOND);
	assert_holds(rig, 1, 1);
}

RIG_TEST(an_endless_restart_outlasts_soft_state_but_not_our_limit)
{
	struct rsvp_message path = bring_up(rig, EAST, UINT32_MAX);

	for (unsigned i = 0; i < 2; i++) {
		rig_wait(rig, 95 * SECOND);
		rig_hear(rig, WEST, &path);
	}
	assert_holds(rig, 1, 1);
	rig_wait(rig, SECOND);
	assert_holds(rig, 0, 0);
}

RIG_TEST(our_own_hello_sent_back_is_no_restart)
{
	bring_up(rig, WEST, 0);
	rig_wait(rig, 3 * SECOND);
	rig_take(rig, WEST, RSVP_HELLO);
	rig_hear_bytes(rig, WEST, rsvp_bytes_reader(rig->last->bytes));
	assert_int_equal(rig_rejected(rig, "rsvp-replayed"), 1);
	assert_holds(rig, 1, 1);
}

RIG_TEST(recovery_begins_even_if_the_first_hello_reflects_a_wrong_instance)
{
	struct rsvp_message hello = rig_hello(2, 60000, 5000);

	bring_up(rig, EAST, 60000);
	hello.hello.destination_instance = 12345;
	rig_hear(rig, EAST, &hello);
	assert_int_equal(rig_take(rig, EAST, RSVP_PATH).recovery_label.value, 500);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_request_is_answered_with_its_instance),
		cmocka_unit_test(only_a_neighbour_that_has_answered_is_lost_by_silence),
		cmocka_unit_test(a_new_instance_without_recovery_ends_the_neighbours_state),
		cmocka_unit_test(a_restarting_next_hop_gets_its_label_back),
		cmocka_unit_test(a_restarted_previous_hop_gets_a_resv_only_for_what_it_recovers),
		cmocka_unit_test(an_endless_restart_outlasts_soft_state_but_not_our_limit),
		cmocka_unit_test(our_own_hello_sent_back_is_no_restart),
		cmocka_unit_test(recovery_begins_even_if_the_first_hello_reflects_a_wrong_instance),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
