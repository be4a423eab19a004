/* Section 13, and RFC 5250 section 3.1. */
#include "tests/unit/ospf/fixture.h"

TEST(a_new_lsa_goes_on_a_second_older_and_is_acknowledged_later)
{
	hear(WEST, sample(1), 1, 10);
	assert_int_equal(acknowledgments(WEST, sample(1)), 0);
	rig_wait(MOMENT);
	assert_int_equal(acknowledgments(WEST, sample(1)), 1);
	assert_int_equal(updates(WEST, sample(1)), 0);
	assert_int_equal(last_update(EAST, sample(1)).age, 11);
}

TEST(it_is_retransmitted_until_that_very_instance_is_acknowledged)
{
	struct lsa_header header = hear(WEST, sample(1), 2, 0);

	rig_hear_acknowledgment(EAST, (struct lsa_header){sample(1), 1});
	rig_wait(11 * SECOND);
	assert_int_equal(updates(EAST, sample(1)), 3);
	rig_hear_acknowledgment(EAST, header);
	rig_wait(60 * SECOND);
	assert_int_equal(updates(EAST, sample(1)), 3);
}

TEST(a_duplicate_is_an_implied_acknowledgment_or_else_gets_a_direct_one)
{
	hear(WEST, sample(1), 1, 0);
	hear(EAST, sample(1), 1, 0);
	rig_wait(20 * SECOND);
	assert_int_equal(updates(EAST, sample(1)), 1);
	assert_int_equal(acknowledgments(EAST, sample(1)), 0);
	hear(EAST, sample(1), 1, 0);
	assert_int_equal(acknowledgments(EAST, sample(1)), 1);
}

TEST(an_instance_within_min_ls_arrival_is_dropped_unacknowledged)
{
	hear(WEST, sample(1), 1, 0);
	rig_wait(SECOND - 1);
	hear(WEST, sample(1), 2, 0);
	rig_wait(MOMENT);
	assert_int_equal(rig_lsa(sample(1))->header.sequence, 1);
	assert_int_equal(acknowledgments(WEST, sample(1)), 1);
	hear(WEST, sample(1), 2, 0);
	assert_int_equal(rig_lsa(sample(1))->header.sequence, 2);
}

TEST(an_older_instance_is_answered_with_ours_once_a_second)
{
	hear(WEST, sample(1), 2, 0);
	rig_settle();
	hear(WEST, sample(1), 1, 0);
	hear(WEST, sample(1), 1, 0);
	rig_wait(20 * SECOND);
	assert_int_equal(updates(WEST, sample(1)), 1);
	assert_int_equal(last_update(WEST, sample(1)).sequence, 2);
	assert_int_equal(acknowledgments(WEST, sample(1)), 0);
}

TEST(the_flush_of_an_unknown_lsa_is_acknowledged_and_goes_no_further)
{
	hear(WEST, sample(1), 1, LSA_MAX_AGE);
	assert_int_equal(acknowledgments(WEST, sample(1)), 1);
	rig_wait(OSPF_STRAGGLING + SECOND);
	assert_int_equal(updates(EAST, sample(1)), 0);
	assert_null(rig_lsa(sample(1)));
}

TEST(a_flush_that_overtakes_its_lsa_still_removes_it)
{
	hear(WEST, sample(1), 1, LSA_MAX_AGE);
	rig_wait(OSPF_STRAGGLING - 100 * MILLISECOND);
	hear(WEST, sample(1), 1, 0);
	rig_wait(2 * SECOND);
	assert_null(rig_lsa(sample(1)));
}

TEST(a_backup_acknowledges_the_designated_router_and_does_not_flood_back)
{
	struct lsa_key key = sample(1);

	rig_adjoin(LAN, RIG_OPTIONS);
	assert_int_equal(rig.ospf->ports[LAN]->state, OSPF_PORT_BACKUP);
	hear(LAN, key, 1, 0);
	rig_wait(MOMENT);
	assert_int_equal(rig_last(LAN, OSPF_ACKNOWLEDGMENT, &key)->destination, OSPF_ALL_ROUTERS);
	assert_int_equal(updates(LAN, key), 0);
}

TEST(others_flood_to_the_designated_routers_and_retransmit_directly)
{
	struct lsa_key key = sample(1);

	rig_change("set.ospf", "'priority': 0");
	rig_adjoin(LAN, RIG_OPTIONS);
	hear(WEST, key, 1, 0);
	rig_wait(MOMENT);
	assert_int_equal(rig_last(LAN, OSPF_UPDATE, &key)->destination, OSPF_ALL_DESIGNATED);
	rig_wait(5 * SECOND);
	assert_int_equal(rig_last(LAN, OSPF_UPDATE, &key)->destination, PEER_ADDRESS(LAN));
}

static unsigned packets(unsigned port, enum ospf_packet_type type)
{
	unsigned count = 0;

	for (size_t i = 0; i < rig.sent_count; i++)
		count += rig.sent[i].port == port && rig.sent[i].type == type &&
		         (!i || rig.sent[i].packet != rig.sent[i - 1].packet);
	return count;
}

/* 51 of these LSAs, or 72 headers, fit in 1500 bytes. */
TEST(updates_and_acknowledgments_are_packed_to_the_mtu)
{
	for (unsigned i = 0; i < 510; i++)
		hear(WEST, sample(i), 1, 0);
	rig_wait(MOMENT);
	assert_int_equal(rig_count(EAST, OSPF_UPDATE, NULL), 510);
	assert_int_equal(packets(EAST, OSPF_UPDATE), 10);
	assert_int_equal(packets(WEST, OSPF_ACKNOWLEDGMENT), 8);
	rig_wait(5 * SECOND);
	assert_int_equal(rig_count(EAST, OSPF_UPDATE, NULL), 2 * 510);
}

TEST(an_unknown_opaque_lsa_of_any_size_goes_on_untouched)
{
	static const uint32_t words[1000] = {1, 2, [999] = 3};

	for (unsigned type = LSA_OPAQUE_AREA; type <= LSA_OPAQUE_AS; type++) {
		struct lsa_header sent = {{type, 0, IPV4(200, 0, 0, 1), FAR}, 1, .options = 0x42};
		sent = rig_hear_lsa(WEST, sent, words, 1000);
		assert_false(timer_is_running(&rig.ospf->routing));
		rig_wait(MOMENT);

		struct lsa_header got = last_update(EAST, sent.key);
		assert_true(got.checksum == sent.checksum && got.length == 4020 &&
		            got.options == 0x42);
	}
}

TEST(a_link_scope_lsa_stays_on_its_link_and_goes_with_it)
{
	struct lsa_key key = {LSA_OPAQUE_LINK, WEST, IPV4(1, 0, 0, 7), PEER(WEST)};
	struct reader body;

	hear(WEST, key, 1, 0);
	rig_wait(20 * SECOND);
	assert_int_equal(updates(EAST, key), 0);
	assert_false(ospf_find_link_opaque(rig.node, EAST, PEER(WEST), 1, 7, &body));
	assert_true(ospf_find_link_opaque(rig.node, WEST, PEER(WEST), 1, 7, &body));
	assert_int_equal(read_u32(&body), MASK_24);
	rig.node->dataplane->down |= PORT_BIT(WEST);
	node_tick(rig.node);
	assert_null(rig_lsa(key));
}

TEST(a_neighbour_without_the_o_bit_gets_no_opaque_lsas)
{
	struct lsa_key key = {LSA_OPAQUE_AREA, 0, IPV4(1, 0, 0, 1), FAR};

	hear(WEST, key, 1, 0);
	rig_adjoin(LAN, OSPF_OPTION_EXTERNAL);
	for (size_t i = 0; i < rig.sent_count; i++)
		assert_in_range(rig.sent[i].description.headers.left, 0, LSA_HEADER_BYTES);
	rig_wait(2 * SECOND);
	hear(WEST, key, 2, 0);
	rig_wait(20 * SECOND);
	assert_int_equal(updates(LAN, key), 0);
	assert_int_equal(last_update(EAST, key).sequence, 2);
}

TEST(a_stub_area_refuses_lsas_of_the_whole_system)
{
	rig_change("set.ospf", "'area': 7, 'stub': true");
	rig_adjoin(WEST, OSPF_OPTION_OPAQUE);
	rig_hear_lsa(WEST, (struct lsa_header){{LSA_EXTERNAL, 0, 0, FAR}}, WORDS(0, 1, 0, 0));
	hear(WEST, (struct lsa_key){LSA_OPAQUE_AS, 0, 1, FAR}, 1, 0);
	assert_int_equal(rig_drops("ospf-bad-lsa-type"), 2);
	assert_int_equal(rig.ospf->database.count, 1);
}

TEST(a_malformed_lsa_is_counted_and_goes_no_further)
{
	rig_hear_lsa(WEST, (struct lsa_header){{LSA_ROUTER, 0, FAR, FAR}}, WORDS(2, 0, 0, 0));
	rig_hear_lsa(WEST, (struct lsa_header){{LSA_ROUTER, 0, 1, FAR}}, WORDS(0));
	hear(WEST, sample(1), LSA_NO_SEQUENCE, 0);
	rig_wait(MOMENT);
	assert_int_equal(rig_drops("ospf-bad-lsa"), 3);
	assert_int_equal(rig_count(EAST, OSPF_UPDATE, NULL), 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		ADJACENT_TEST(a_new_lsa_goes_on_a_second_older_and_is_acknowledged_later),
		ADJACENT_TEST(it_is_retransmitted_until_that_very_instance_is_acknowledged),
		ADJACENT_TEST(a_duplicate_is_an_implied_acknowledgment_or_else_gets_a_direct_one),
		ADJACENT_TEST(an_instance_within_min_ls_arrival_is_dropped_unacknowledged),
		ADJACENT_TEST(an_older_instance_is_answered_with_ours_once_a_second),
		ADJACENT_TEST(the_flush_of_an_unknown_lsa_is_acknowledged_and_goes_no_further),
		ADJACENT_TEST(a_flush_that_overtakes_its_lsa_still_removes_it),
		ADJACENT_TEST(a_backup_acknowledges_the_designated_router_and_does_not_flood_back),
		ADJACENT_TEST(others_flood_to_the_designated_routers_and_retransmit_directly),
		ADJACENT_TEST(updates_and_acknowledgments_are_packed_to_the_mtu),
		ADJACENT_TEST(an_unknown_opaque_lsa_of_any_size_goes_on_untouched),
		ADJACENT_TEST(a_link_scope_lsa_stays_on_its_link_and_goes_with_it),
		ADJACENT_TEST(a_neighbour_without_the_o_bit_gets_no_opaque_lsas),
		ALONE_TEST(a_stub_area_refuses_lsas_of_the_whole_system),
		ADJACENT_TEST(a_malformed_lsa_is_counted_and_goes_no_further),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
