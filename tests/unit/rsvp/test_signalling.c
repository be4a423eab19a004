/* LSPs that come up and go down, in each role. */
#include "tests/unit/rsvp/cases.h"

RIG_TEST(a_transit_passes_the_path_on_and_answers_the_resv_with_its_own_label)
{
	struct rsvp_message path = rig_path(1, 10 * MEGABIT);
	struct rsvp_hop hops[RSVP_MAX_HOPS];

	rig_signal(rig, &path);
	path = rig_take(rig, EAST, RSVP_PATH);
	assert_true(rig->last->datagram.router_alert && rig->last->datagram.next_hop == NEXT);
	assert_true(rig->last->datagram.source == HEAD && rig->last->datagram.destination == TAIL);
	assert_true(path.hop.address == OUR_EAST && path.adspec.hops == 2 &&
	            path.adspec.mtu == 1400);
	assert_true(rsvp_route_hops(path.explicit_route, hops) == 1 && hops[0].address == NEXT);
	assert_true(rsvp_route_hops(path.record_route, hops) == 2 && hops[0].address == OUR_EAST);

	struct rsvp_message resv = rig_take(rig, WEST, RSVP_RESV);
	assert_true(resv.hop.address == OUR_WEST && resv.hop.handle == 9);
	assert_int_equal(rsvp_route_hops(resv.flows[0].record_route, hops), 2);
	assert_true(hops[0].address == OUR_WEST && hops[0].label == resv.flows[0].label.value);
	assert_holds(rig, 1, 10);
}

RIG_TEST(an_egress_gives_the_configured_label_and_the_path_mtu)
{
	struct rsvp_message path = rig_path(1, MEGABIT);

	path.session.endpoint = SELF;
	path.attribute.flags = 0;
	rig_hear(rig, WEST, &path);

	struct rsvp_message resv = rig_take(rig, WEST, RSVP_RESV);
	assert_true(resv.style == RSVP_FIXED_FILTER &&
	            resv.flows[0].label.value == LABEL_IMPLICIT_NULL);
	assert_int_equal(resv.flows[0].flowspec.max_packet, 1500);
	rig_ask(rig, "set.rsvp", "'egress-label': 'allocated'");
	assert_in_range(rig_take(rig, WEST, RSVP_RESV).flows[0].label.value, 16, LABEL_MAX);
	assert_holds(rig, 1, 0);
	rig_ask(rig, "set.rsvp", "'egress-label': 'explicit-null'");
	assert_int_equal(rig_take(rig, WEST, RSVP_RESV).flows[0].label.value, 0);
	assert_holds(rig, 0, 0);
}

RIG_TEST(a_path_without_an_explicit_route_follows_routing_as_it_changes)
{
	struct rsvp_message path = rig_path(1, MEGABIT);

	path.parts &= ~RSVP_HAS_EXPLICIT_ROUTE;
	rig_signal(rig, &path);
	rig_forget(rig);
	rig_ask(rig, "set.route", "'prefix': '10.255.0.3/32', 'via': '10.0.2.3'");
	rig_hear(rig, WEST, &path);
	rig_take(rig, EAST, RSVP_PATH_TEAR);
	assert_int_equal(rig->last->datagram.next_hop, NEXT);
	rig_take(rig, EAST, RSVP_PATH);
	assert_int_equal(rig->last->datagram.next_hop, NEXT + 1);
	assert_holds(rig, 0, 0);
}

RIG_TEST(tears_are_passed_on_and_only_from_the_right_neighbour)
{
	struct rsvp_message path = rig_path(1, MEGABIT), resv = rig_resv(&path, 500);

	rig_signal(rig, &path);
	resv.header.type = RSVP_RESV_TEAR;
	path.header.type = RSVP_PATH_TEAR;
	path.hop.address = resv.hop.address = PREVIOUS + 5;
	rig_hear(rig, WEST, &path);
	rig_hear(rig, WEST, &resv);
	assert_holds(rig, 1, 1);
	resv.hop.address = NEXT;
	rig_hear(rig, EAST, &resv);
	assert_int_equal(rig_drain(rig, WEST, RSVP_RESV_TEAR), 1);
	assert_holds(rig, 0, 0);
	path.hop.address = PREVIOUS;
	rig_hear(rig, WEST, &path);
	assert_true(rig_take(rig, EAST, RSVP_PATH_TEAR).parts & RSVP_HAS_ADSPEC);
	assert_int_equal(rig->node->rsvp->lsp_count, 0);
}

RIG_TEST(state_lasts_five_and_a_quarter_of_its_senders_periods)
{
	struct rsvp_message path = rig_path(1, MEGABIT);

	path.refresh_period = 40000;
	rig_signal(rig, &path);
	rig_wait(rig, 157 * SECOND);
	assert_holds(rig, 1, 1);
	rig_wait(rig, SECOND);
	assert_holds(rig, 0, 0);
	assert_int_equal(rig_drain(rig, WEST, RSVP_RESV_TEAR), 1);
	assert_non_null(strstr(rig_shown(rig, "sessions", "reason"), "stopped refreshing"));
	rig_wait(rig, 51 * SECOND);
	assert_int_equal(rig_drain(rig, EAST, RSVP_PATH_TEAR), 0);
	rig_wait(rig, 2 * SECOND);
	assert_int_equal(rig_drain(rig, EAST, RSVP_PATH_TEAR), 1);
}

RIG_TEST(refreshes_are_jittered_and_are_not_passed_on)
{
	struct rsvp_message path = rig_path(1, MEGABIT);
	uint64_t least = NEVER, most = 0, last = 0;

	for (unsigned i = 0; i < 300; i++) {
		rig_signal(rig, &path);
		rig_wait(rig, 10 * SECOND);
	}
	for (unsigned i = 0; i < 60; i++, last = rig->last->time) {
		rig_take(rig, EAST, RSVP_PATH);
		least = i && rig->last->time - last < least ? rig->last->time - last : least;
		most = i && rig->last->time - last > most ? rig->last->time - last : most;
	}
	assert_in_range(least, 15 * SECOND, 20 * SECOND);
	assert_in_range(most, 40 * SECOND, 45 * SECOND);
}

RIG_TEST(a_link_that_fails_is_named_and_the_path_resumes_when_it_is_back)
{
	struct rsvp_message path = rig_path(1, MEGABIT);

	rig_signal(rig, &path);
	rig_forget(rig);
	rig_set_link(rig, EAST, false);
	assert_int_equal(rig_take(rig, WEST, RSVP_PATH_ERROR).error.node, OUR_EAST);
	assert_string_equal(rig_shown(rig, "sessions", "reason"),
	                    "at 10.255.0.2: port east is down");
	assert_holds(rig, 0, 0);
	rig_set_link(rig, EAST, true);
	assert_int_equal(rig_drain(rig, EAST, RSVP_PATH), 1);
	rig_set_link(rig, WEST, false);
	assert_int_equal(rig_drain(rig, EAST, RSVP_PATH_TEAR), 1);
}

RIG_TEST(switching_rsvp_off_tells_both_neighbours)
{
	struct rsvp_message path = rig_path(1, MEGABIT);

	rig_signal(rig, &path);
	rig_ask(rig, "del.rsvp", "");
	assert_int_equal(rig_drain(rig, WEST, RSVP_RESV_TEAR), 1);
	assert_int_equal(rig_drain(rig, EAST, RSVP_PATH_TEAR), 1);
	assert_holds(rig, 0, 0);
}

static void remember(void *context, const struct rsvp_status *status)
{
	*(struct rsvp_status *)context = *status;
}

RIG_TEST(an_ingress_hears_of_each_change_and_confirms_on_request)
{
	struct rsvp_request request = {TAIL, 4, 1, .bandwidth = 5 * MEGABIT, .name = "ours"};
	struct rsvp_status status = {0};
	struct error error;
	struct rsvp_lsp *lsp = rsvp_lsp_start(rig->node, &request, remember, &status, &error);

	assert_null(rsvp_lsp_start(rig->node, &request, remember, &status, &error));
	rig_wait(rig, 0);

	struct rsvp_message path = rig_take(rig, EAST, RSVP_PATH), resv = rig_resv(&path, 500);
	resv.parts |= RSVP_HAS_CONFIRM;
	resv.confirm = TAIL;
	rig_hear(rig, EAST, &resv);
	assert_true(status.up && status.label == 500 && status.next_hop.via == NEXT);
	assert_int_equal(rig_take(rig, EAST, RSVP_RESV_CONFIRM).confirm, TAIL);
	assert_holds(rig, 0, 5);
	path.header.type = RSVP_PATH_ERROR;
	path.parts = RSVP_HAS_SESSION | RSVP_HAS_ERROR | RSVP_HAS_SENDER;
	path.error = (struct rsvp_error){TAIL, 0, RSVP_POLICY_FAILURE, RSVP_PREEMPTED};
	rig_hear(rig, EAST, &path);
	assert_true(!status.up && status.value == RSVP_PREEMPTED && status.node == TAIL);
	assert_holds(rig, 0, 0);
	request.bandwidth = 200 * MEGABIT;
	rsvp_lsp_change(lsp, &request);
	assert_int_equal(status.node, TAIL);
	rig_wait(rig, 0);
	assert_true(status.code == RSVP_ADMISSION_FAILURE && status.node == OUR_EAST);
	rsvp_lsp_stop(lsp);
}

RIG_TEST(sessions_are_shown_in_pages_and_with_printable_names)
{
	for (uint16_t tunnel = 1; tunnel <= 5; tunnel++) {
		struct rsvp_message path = rig_path(tunnel, 0);
		path.attribute.name = reader_of("a\033\377", 3);
		rig_signal(rig, &path);
	}
	assert_string_equal(rig_shown(rig, "sessions", "name"), "a??");
	assert_int_equal(json_array_size(rig_ask(rig, "show.rsvp.sessions", "'state': 'down'")), 0);
	assert_int_equal(json_array_size(rig_ask(rig, "show.rsvp.sessions", "'limit': 3")), 3);

	json_t *next = json_object_get(json_object_get(rig->client->answer, "result"), "next");
	json_t *rest = rig_ask(rig, "show.rsvp.sessions",
	                       short_text("'after': '%s'", json_string_value(next)).text);
	assert_int_equal(json_array_size(rest), 2);
	assert_false(client_ask(rig->client, "show.rsvp.sessions", "'after': '12'"));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(
			a_transit_passes_the_path_on_and_answers_the_resv_with_its_own_label),
		cmocka_unit_test(an_egress_gives_the_configured_label_and_the_path_mtu),
		cmocka_unit_test(a_path_without_an_explicit_route_follows_routing_as_it_changes),
		cmocka_unit_test(tears_are_passed_on_and_only_from_the_right_neighbour),
		cmocka_unit_test(state_lasts_five_and_a_quarter_of_its_senders_periods),
		cmocka_unit_test(refreshes_are_jittered_and_are_not_passed_on),
		cmocka_unit_test(a_link_that_fails_is_named_and_the_path_resumes_when_it_is_back),
		cmocka_unit_test(switching_rsvp_off_tells_both_neighbours),
		cmocka_unit_test(an_ingress_hears_of_each_change_and_confirms_on_request),
		cmocka_unit_test(sessions_are_shown_in_pages_and_with_printable_names),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
