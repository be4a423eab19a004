/* RFC 2961. */
#include "tests/unit/rsvp/cases.h"

/* Leaves the next hop known to be capable, and unwatched. */
static struct rsvp_message introduce(struct rsvp_rig *rig)
{
	struct rsvp_message hello = rig_hello(1, 0, 0), path = rig_path(1, MEGABIT);

	rig_ask(rig, "set.rsvp", "'hello-interval': 0");
	rig->capable = true;
	rig_hear(rig, EAST, &hello);
	rig_number(&path, 10);
	return path;
}

static void assert_acknowledged(struct rsvp_rig *rig, uint8_t c_type, uint32_t number)
{
	struct reader objects = rig_take(rig, WEST, RSVP_ACK).objects;
	struct rsvp_object ack;
	uint8_t flags;

	assert_true(rsvp_object_next(&objects, &ack));
	assert_int_equal(ack.c_type, c_type);
	assert_int_equal(rsvp_id_read(&ack.body, &flags).number, number);
}

RIG_TEST(a_message_is_sent_seven_times_with_doubling_waits)
{
	struct rsvp_message path = introduce(rig);

	rig_ask(rig, "set.rsvp", "'refresh-interval': 600");
	rig_hear(rig, WEST, &path);

	uint64_t start = node_now(rig->node);
	rig_wait(rig, 100 * SECOND);
	for (unsigned try = 0; try < 7; try++) {
		assert_true(rig_take(rig, EAST, RSVP_PATH).wants_ack);
		assert_int_equal(rig->last->time - start, ((1u << try) - 1) * SECOND / 2);
	}
	assert_int_equal(rig_drain(rig, EAST, RSVP_PATH), 0);
}

RIG_TEST(acknowledged_state_is_refreshed_in_summary_until_a_nack)
{
	struct rsvp_message path = introduce(rig);

	rig_hear(rig, WEST, &path);

	struct rsvp_message_id id = rig_take(rig, EAST, RSVP_PATH).id;
	rig_hear_id(rig, EAST, RSVP_CLASS_ACK, RSVP_PLAIN, id);
	rig_wait(rig, 45 * SECOND);
	assert_int_equal(rig_drain(rig, EAST, RSVP_PATH), 0);
	assert_true(rig_drain(rig, EAST, RSVP_SUMMARY));
	rig_hear_id(rig, EAST, RSVP_CLASS_ACK, RSVP_NACK, id);
	assert_true(rig_take(rig, EAST, RSVP_PATH).id.number > id.number);
}

RIG_TEST(a_summary_keeps_state_and_an_unknown_id_gets_a_nack)
{
	struct rsvp_message path = introduce(rig);

	rig_hear(rig, WEST, &path);
	assert_acknowledged(rig, RSVP_PLAIN, 10);
	for (unsigned i = 0; i < 5; i++) {
		rig_wait(rig, 100 * SECOND);
		rig_hear_id(rig, WEST, RSVP_CLASS_ID_LIST, RSVP_PLAIN, path.id);
	}
	assert_int_equal(rig->node->rsvp->lsp_count, 1);
	path.id.epoch++;
	rig_hear_id(rig, WEST, RSVP_CLASS_ID_LIST, RSVP_PLAIN, path.id);
	assert_acknowledged(rig, RSVP_NACK, 10);
}

RIG_TEST(an_older_message_is_ignored_unless_the_epoch_has_changed)
{
	struct rsvp_message path = introduce(rig);

	rig_hear(rig, WEST, &path);
	path.header.type = RSVP_PATH_TEAR;
	path.id.number--;
	rig_hear(rig, WEST, &path);
	assert_int_equal(rig->node->rsvp->lsp_count, 1);
	path.id.epoch++;
	rig_hear(rig, WEST, &path);
	assert_int_equal(rig->node->rsvp->lsp_count, 0);
}

RIG_TEST(a_neighbour_that_drops_the_flag_gets_whole_messages_again)
{
	struct rsvp_message path = introduce(rig), resv = rig_resv(&path, 500);

	rig_hear(rig, WEST, &path);
	rig_hear_id(rig, EAST, RSVP_CLASS_ACK, RSVP_PLAIN, rig_take(rig, EAST, RSVP_PATH).id);
	rig->capable = false;
	rig_hear(rig, EAST, &resv);
	rig_wait(rig, 100 * SECOND);
	assert_false(rig_take(rig, EAST, RSVP_PATH).parts & RSVP_HAS_ID);
	assert_true(rig_drain(rig, EAST, RSVP_PATH) >= 2);
	assert_int_equal(rig_drain(rig, EAST, RSVP_SUMMARY), 0);
}

RIG_TEST(a_plain_neighbour_that_repeats_its_path_early_gets_the_resv_again)
{
	struct rsvp_message path = rig_path(1, MEGABIT);

	rig_signal(rig, &path);
	rig_wait(rig, SECOND);
	rig_hear(rig, WEST, &path);
	assert_int_equal(rig_drain(rig, WEST, RSVP_RESV), 2);
	rig_wait(rig, 10 * SECOND);
	rig_hear(rig, WEST, &path);
	assert_int_equal(rig_drain(rig, WEST, RSVP_RESV), 0);
}

static void start_many(struct rsvp_rig *rig, unsigned count)
{
	struct error error;

	for (unsigned i = 0; i < count; i++)
		assert_non_null(rsvp_lsp_start(rig->node, &(struct rsvp_request){TAIL, i, 1}, NULL,
		                               NULL, &error));
}

RIG_TEST(a_burst_is_bundled_and_waits_for_acknowledgements)
{
	introduce(rig);
	rig_forget(rig);
	start_many(rig, 1000);
	rig_wait(rig, 400 * MILLISECOND);
	assert_in_range(rig->packets, 10, 30);
	assert_int_equal(rig->bundles, rig->packets);
	rig_hear_id(rig, EAST, RSVP_CLASS_ACK, RSVP_PLAIN, rig_take(rig, EAST, RSVP_PATH).id);
	assert_int_equal(rig_drain(rig, EAST, RSVP_PATH), 128);
}

RIG_TEST(a_burst_to_a_plain_neighbour_is_paced)
{
	start_many(rig, 1000);
	rig_wait(rig, 100 * MILLISECOND);
	assert_in_range(rig_drain(rig, EAST, RSVP_PATH), 500, 532);
	assert_int_equal(rig->bundles, 0);
}

RIG_TEST(a_refused_path_is_tried_once_however_often_a_summary_repeats_it)
{
	struct rsvp_message path = introduce(rig);

	path.tspec.rate *= 1000;
	rig_hear(rig, WEST, &path);
	rig_hear_id(rig, WEST, RSVP_CLASS_ACK, RSVP_PLAIN, rig_take(rig, WEST, RSVP_PATH_ERROR).id);
	rig_wait(rig, 20 * SECOND);
	for (unsigned i = 0; i < 50; i++)
		rig_hear_id(rig, WEST, RSVP_CLASS_ID_LIST, RSVP_PLAIN, path.id);
	assert_int_equal(rig_drain(rig, WEST, RSVP_PATH_ERROR), 1);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_message_is_sent_seven_times_with_doubling_waits),
		cmocka_unit_test(acknowledged_state_is_refreshed_in_summary_until_a_nack),
		cmocka_unit_test(a_summary_keeps_state_and_an_unknown_id_gets_a_nack),
		cmocka_unit_test(an_older_message_is_ignored_unless_the_epoch_has_changed),
		cmocka_unit_test(a_neighbour_that_drops_the_flag_gets_whole_messages_again),
		cmocka_unit_test(a_plain_neighbour_that_repeats_its_path_early_gets_the_resv_again),
		cmocka_unit_test(a_burst_is_bundled_and_waits_for_acknowledgements),
		cmocka_unit_test(a_burst_to_a_plain_neighbour_is_paced),
		cmocka_unit_test(a_refused_path_is_tried_once_however_often_a_summary_repeats_it),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
