/* What is malformed is counted; what cannot be met gets the RFC's error and reserves nothing. */
#include "tests/unit/rsvp/cases.h"

static void assert_refused(struct rsvp_rig *rig, struct rsvp_message *path, unsigned code,
                           unsigned value)
{
	rig_hear(rig, WEST, path);
	assert_error(rig, WEST, code, value);
	assert_int_equal(rig_drain(rig, EAST, RSVP_PATH), 0);
	assert_holds(rig, 0, 0);
	*path = rig_path(path->session.tunnel_id + 1, MEGABIT);
}

static void add_object(struct rsvp_message *message, uint8_t class_number, uint8_t c_type)
{
	uint8_t object[] = {0, 8, class_number, c_type, 1, 2, 3, 4};

	memcpy(&message->opaque[message->opaque_length], object, sizeof object);
	message->opaque_length += sizeof object;
}

RIG_TEST(each_fault_of_an_explicit_route_has_its_own_error)
{
	static const uint8_t autonomous_system[] = {1, 8, 10, 0, 1, 2, 32, 0, 32, 4, 0, 1};
	struct rsvp_message path = rig_path(1, MEGABIT);
	struct rsvp_hop many[RSVP_MAX_HOPS + 2] = {0};

	path.explicit_route = rig_route((struct rsvp_hop[]){{NEXT}, {0}});
	assert_refused(rig, &path, RSVP_ROUTING_PROBLEM, RSVP_BAD_INITIAL_SUBOBJECT);
	path.explicit_route = rig_route((struct rsvp_hop[]){{SELF}, {TAIL}, {0}});
	assert_refused(rig, &path, RSVP_ROUTING_PROBLEM, RSVP_BAD_STRICT_NODE);
	path.explicit_route =
		rig_route((struct rsvp_hop[]){{SELF}, {TAIL + 1, .loose = true}, {0}});
	assert_refused(rig, &path, RSVP_ROUTING_PROBLEM, RSVP_BAD_LOOSE_NODE);
	path.explicit_route = rig_route((struct rsvp_hop[]){{SELF}, {0}});
	path.session.endpoint = TAIL + 1;
	assert_refused(rig, &path, RSVP_ROUTING_PROBLEM, RSVP_NO_ROUTE);
	path.explicit_route.left = 0;
	assert_refused(rig, &path, RSVP_ROUTING_PROBLEM, RSVP_BAD_EXPLICIT_ROUTE);
	path.explicit_route = reader_of(autonomous_system, sizeof autonomous_system);
	assert_refused(rig, &path, RSVP_ROUTING_PROBLEM, RSVP_BAD_EXPLICIT_ROUTE);
	for (unsigned i = 0; i <= RSVP_MAX_HOPS; i++)
		many[i].address = i ? NEXT : SELF;
	path.explicit_route = rig_route(many);
	assert_refused(rig, &path, RSVP_ROUTING_PROBLEM, RSVP_BAD_EXPLICIT_ROUTE);
}

RIG_TEST(a_path_that_cannot_be_met_is_refused)
{
	struct rsvp_message path = rig_path(1, 81 * MEGABIT);

	assert_refused(rig, &path, RSVP_ADMISSION_FAILURE, RSVP_BANDWIDTH_UNAVAILABLE);
	path.tspec.rate = __builtin_nanf("");
	assert_refused(rig, &path, RSVP_TRAFFIC_CONTROL_ERROR, RSVP_BAD_TSPEC);
	path.record_route = rig_route((struct rsvp_hop[]){{PREVIOUS}, {OUR_EAST}, {0}});
	assert_refused(rig, &path, RSVP_ROUTING_PROBLEM, RSVP_ROUTING_LOOP);
	path.session.endpoint = SELF;
	path.label_request.payload = 0x86dd;
	assert_refused(rig, &path, RSVP_ROUTING_PROBLEM, RSVP_UNSUPPORTED_L3PID);
	path.label_request.c_type = RSVP_GENERALIZED_REQUEST;
	assert_refused(rig, &path, RSVP_UNKNOWN_C_TYPE, 19 << 8 | 4);
	path.parts |= RSVP_HAS_SWITCHLET;
	path.switchlet = name_of("silver");
	assert_refused(rig, &path, RSVP_POLICY_FAILURE, RSVP_POLICY_REJECTION);
}

RIG_TEST(unknown_objects_are_refused_dropped_or_passed_on_by_class)
{
	struct rsvp_message path = rig_path(1, MEGABIT);

	add_object(&path, 100, 1);
	assert_refused(rig, &path, RSVP_UNKNOWN_CLASS, 100 << 8 | 1);
	add_object(&path, RSVP_CLASS_TSPEC, 9);
	assert_refused(rig, &path, RSVP_UNKNOWN_C_TYPE, 12 << 8 | 9);
	add_object(&path, 240, 1);
	add_object(&path, RSVP_CLASS_PRIVATE, 1);
	add_object(&path, 150, 1);
	rig_hear(rig, WEST, &path);

	struct rsvp_message onward = rig_take(rig, EAST, RSVP_PATH);
	assert_int_equal(onward.opaque_length, 16);
	assert_memory_equal(onward.opaque, path.opaque, 16);
}

RIG_TEST(a_resv_that_cannot_be_met_is_refused)
{
	struct rsvp_message path = rig_path(1, MEGABIT), resv = rig_resv(&path, 5);

	rig_hear(rig, EAST, &resv);
	assert_error(rig, EAST, RSVP_NO_PATH, 0);
	rig_hear(rig, WEST, &path);
	resv.flows[0].filter.lsp_id++;
	rig_hear(rig, EAST, &resv);
	assert_error(rig, EAST, RSVP_NO_SENDER, 0);
	resv.style = 0x11;
	rig_hear(rig, EAST, &resv);
	assert_error(rig, EAST, RSVP_UNKNOWN_STYLE, 0);
	resv = rig_resv(&path, 5);
	rig_hear(rig, EAST, &resv);
	assert_error(rig, EAST, RSVP_ROUTING_PROBLEM, RSVP_UNACCEPTABLE_LABEL);
	assert_holds(rig, 0, 0);
}

RIG_TEST(sessions_from_one_neighbour_are_limited)
{
	rig_ask(rig, "set.rsvp", "'max-sessions': 2");
	for (uint16_t tunnel = 0; tunnel < 6; tunnel++) {
		struct rsvp_message path = rig_path(tunnel % 3, 0);
		rig_hear(rig, WEST, &path);
	}
	assert_error(rig, WEST, RSVP_SYSTEM_ERROR, RSVP_TOO_MANY_SESSIONS);
	assert_int_equal(rig_drain(rig, WEST, RSVP_PATH_ERROR), 1);
	assert_int_equal(rig->node->rsvp->lsp_count, 2);
}

RIG_TEST(a_record_that_is_too_long_is_dropped_and_the_path_goes_on)
{
	struct rsvp_message path = rig_path(1, MEGABIT);
	struct rsvp_hop many[RSVP_MAX_HOPS + 1] = {0};

	for (unsigned i = 0; i < RSVP_MAX_HOPS; i++)
		many[i].address = 0x0b000001 + i;
	path.record_route = rig_route(many);
	rig_hear(rig, WEST, &path);
	assert_error(rig, WEST, RSVP_NOTIFY_ERROR, RSVP_RECORD_TOO_LARGE);
	assert_false(rig_take(rig, EAST, RSVP_PATH).parts & RSVP_HAS_RECORD_ROUTE);
}

RIG_TEST(bad_messages_are_counted_and_not_answered)
{
	struct rsvp_message path = rig_path(1, MEGABIT);
	uint8_t bytes[512];
	struct writer writer = writer_of(bytes, sizeof bytes);

	rig_encode(rig, &writer, &path);
	rig_hear_bytes(rig, WEST, reader_of(bytes, writer.length - 4));
	bytes[20]++;
	rig_hear_bytes(rig, WEST, reader_of(bytes, writer.length));
	rig_hear(rig, EAST, &path);
	path.parts &= ~RSVP_HAS_TIME;
	rig_hear(rig, WEST, &path);
	path.header.type = 10;
	rig_hear(rig, WEST, &path);
	assert_int_equal(rig_rejected(rig, "rsvp-malformed"), 2);
	assert_int_equal(rig_rejected(rig, "rsvp-bad-checksum"), 1);
	assert_int_equal(rig_rejected(rig, "rsvp-not-a-neighbor"), 1);
	assert_int_equal(rig->packets, 0);
}

RIG_TEST(another_neighbour_cannot_take_an_lsp_out_of_its_switchlet)
{
	struct rsvp_message path = rig_path(1, MEGABIT);

	rig_signal(rig, &path);
	path.hop.address = PREVIOUS + 5;
	path.parts |= RSVP_HAS_SWITCHLET;
	path.switchlet = name_of("silver");
	rig_hear(rig, WEST, &path);
	assert_error(rig, WEST, RSVP_POLICY_FAILURE, RSVP_POLICY_REJECTION);
	assert_holds(rig, 1, 1);
	path.parts &= ~RSVP_HAS_SWITCHLET;
	rig_ask(rig, "add.rsvp-key", "'id': 1, 'port': 'west', 'secret': 'sesame'");
	path.hop.address = NEXT;
	rig_hear(rig, EAST, &path);
	assert_int_equal(rig_take(rig, EAST, RSVP_PATH_ERROR).error.node, OUR_EAST);
	assert_string_equal(rig_shown(rig, "sessions", "previous-hop"), "10.0.1.1");
}

RIG_TEST(a_switchlet_that_lacks_the_way_in_names_that_link)
{
	struct rsvp_message path = rig_path(1, MEGABIT);

	rig_ask(rig, "set.switchlet", "'name': 'gold', 'ports': ['east']");
	path.parts |= RSVP_HAS_SWITCHLET;
	path.switchlet = name_of("gold");
	rig_hear(rig, WEST, &path);
	assert_int_equal(rig_take(rig, WEST, RSVP_PATH_ERROR).error.node, OUR_WEST);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_fault_of_an_explicit_route_has_its_own_error),
		cmocka_unit_test(a_path_that_cannot_be_met_is_refused),
		cmocka_unit_test(unknown_objects_are_refused_dropped_or_passed_on_by_class),
		cmocka_unit_test(a_resv_that_cannot_be_met_is_refused),
		cmocka_unit_test(sessions_from_one_neighbour_are_limited),
		cmocka_unit_test(a_record_that_is_too_long_is_dropped_and_the_path_goes_on),
		cmocka_unit_test(bad_messages_are_counted_and_not_answered),
		cmocka_unit_test(another_neighbour_cannot_take_an_lsp_out_of_its_switchlet),
		cmocka_unit_test(a_switchlet_that_lacks_the_way_in_names_that_link),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
