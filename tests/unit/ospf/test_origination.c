/* Sections 12.1.6, 12.4 and 13.4, and what OSPF offers to other protocols. */
#include "tests/unit/ospf/fixture.h"

enum { OPAQUE_TYPE = 200 };

static const struct lsa_key router = {LSA_ROUTER, 0, SELF, SELF};
static const struct lsa_key opaque = {LSA_OPAQUE_AREA, 0, IPV4(OPAQUE_TYPE, 0, 0, 1), SELF};

static void originate(const char *text)
{
	ospf_originate_opaque(rig.node, OPAQUE_TYPE, 1, text, text ? strlen(text) : 0);
	rig_wait(MOMENT);
}

TEST(changes_within_min_ls_interval_make_one_instance_at_its_end)
{
	originate("one.");
	originate("two.");
	originate("last");
	rig_wait(4 * SECOND);
	assert_int_equal(rig_lsa(opaque)->header.sequence, FIRST_SEQUENCE);
	rig_wait(MOMENT);
	assert_int_equal(last_update(WEST, opaque).sequence, FIRST_SEQUENCE + 1);
	assert_true(lsa_holds(rig_lsa(opaque), reader_of("last", 4)));
}

TEST(the_same_contents_wait_for_the_refresh)
{
	originate("same");
	rig_settle();
	originate("same");
	rig_wait((LSA_REFRESH_TIME - 12) * SECOND);
	assert_int_equal(updates(WEST, opaque), 0);
	rig_wait(2 * SECOND);
	assert_int_equal(last_update(WEST, opaque).sequence, FIRST_SEQUENCE + 1);
}

TEST(a_withdrawn_lsa_is_flushed_and_then_forgotten)
{
	originate("gone");
	rig_settle();
	originate(NULL);
	assert_int_equal(last_update(WEST, opaque).age, LSA_MAX_AGE);
	rig_settle();
	assert_null(rig_lsa(opaque));
}

TEST(an_earlier_lifes_lsa_is_reissued_above_its_sequence)
{
	size_t length = rig_lsa(router)->header.length;

	rig_hear_lsa(WEST, (struct lsa_header){router, 77}, WORDS(0));
	rig_wait(MOMENT);
	assert_int_equal(last_update(WEST, router).sequence, 78);
	assert_int_equal(last_update(WEST, router).length, length);
}

TEST(an_earlier_lifes_lsa_is_flushed_unless_it_is_soon_wanted)
{
	hear(WEST, opaque, 77, 0);
	hear(WEST, (struct lsa_key){LSA_SUMMARY, 0, 1, SELF}, 77, 0);
	originate("back");
	rig_wait(LSA_MIN_INTERVAL * SECOND);
	assert_int_equal(last_update(WEST, opaque).sequence, 78);
	assert_int_equal(last_update(WEST, (struct lsa_key){LSA_SUMMARY, 0, 1, SELF}).age,
	                 LSA_MAX_AGE);
}

TEST(a_network_lsa_from_under_an_earlier_router_id_is_flushed)
{
	struct lsa_key key = {LSA_NETWORK, 0, IPV4(10, 0, LAN, 1), FAR};

	hear(WEST, key, 1, 0);
	rig_wait(MOMENT);
	assert_int_equal(last_update(WEST, key).age, LSA_MAX_AGE);
}

TEST(the_sequence_wraps_only_when_every_neighbour_has_acknowledged_the_flush)
{
	rig_hear_lsa(WEST, (struct lsa_header){router, LSA_MAX_SEQUENCE - 1}, WORDS(0));
	rig_settle();
	assert_int_equal(rig_lsa(router)->header.sequence, LSA_MAX_SEQUENCE);
	rig_change("set.ospf", "'cost': 20");
	rig_wait(MOMENT);

	struct lsa_header flush = last_update(EAST, router);
	assert_true(flush.sequence == LSA_MAX_SEQUENCE && flush.age == LSA_MAX_AGE);
	rig_hear_acknowledgment(WEST, flush);
	rig_wait(20 * SECOND);
	assert_int_equal(last_update(EAST, router).age, LSA_MAX_AGE);

	rig.sent_count = 0; /* 13 (8): meanwhile a low sequence number gets no answer */
	rig_hear_lsa(WEST, (struct lsa_header){router, 1}, WORDS(0));
	assert_int_equal(updates(WEST, router) + acknowledgments(WEST, router), 0);

	rig_hear_acknowledgment(EAST, flush);
	rig_wait(SECOND);
	assert_int_equal(last_update(WEST, router).sequence, FIRST_SEQUENCE);
	assert_int_equal(last_update(WEST, router).age, 1);
}

TEST(a_link_scope_lsa_of_ours_goes_out_of_its_port_alone)
{
	struct lsa_key key = {LSA_OPAQUE_LINK, WEST, opaque.id, SELF};

	ospf_originate_link_opaque(rig.node, WEST, OPAQUE_TYPE, 1, "odd", 3);
	rig_wait(MOMENT);
	assert_int_equal(last_update(WEST, key).length, LSA_HEADER_BYTES + 4);
	assert_int_equal(updates(EAST, key), 0);
}

static struct {
	unsigned changes, flushes, links;
} heard;

static void lsa_changed(struct node *node, uint32_t from, uint32_t id, const struct reader *body)
{
	assert_true(node == rig.node && from && id == 1);
	++*(body ? &heard.changes : &heard.flushes);
}

static void link_changed(struct node *node, unsigned port)
{
	assert_true(node == rig.node && port < RIG_PORTS);
	heard.links++;
}

TEST(a_listener_hears_of_changes_to_its_type_and_outlives_ospf)
{
	struct lsa_key theirs = {LSA_OPAQUE_AREA, 0, opaque.id, FAR};

	ospf_listen(rig.node, &(struct ospf_listener){OPAQUE_TYPE, lsa_changed, link_changed});
	originate("ours");
	hear(WEST, theirs, 1, 0);
	hear(WEST, (struct lsa_key){LSA_OPAQUE_AREA, 0, IPV4(201, 0, 0, 1), FAR}, 1, 0);
	rig_settle();
	hear(WEST, theirs, 2, 0); /* a refresh is no change */
	assert_true(heard.changes == 2 && !heard.flushes && !heard.links);

	rig_change("del.ospf", "");
	assert_true(heard.flushes == 2 && heard.links == 2);
	assert_int_equal(last_update(WEST, opaque).age, LSA_MAX_AGE);
	rig_change("set.ospf", "'cost': 1");
	assert_int_equal(heard.changes, 3);
	assert_true(lsa_holds(rig_lsa(opaque), reader_of("ours", 4)));
}

TEST(a_listener_hears_of_a_neighbours_link_scope_lsa)
{
	struct lsa_key key = {LSA_OPAQUE_LINK, WEST, opaque.id, PEER(WEST)};

	heard.links = 0;
	ospf_listen(rig.node, &(struct ospf_listener){.link_changed = link_changed});
	hear(WEST, key, 1, 0);
	assert_int_equal(heard.links, 1);
	rig_settle();
	hear(WEST, key, 1, LSA_MAX_AGE);
	assert_int_equal(heard.links, 2);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		ADJACENT_TEST(changes_within_min_ls_interval_make_one_instance_at_its_end),
		ADJACENT_TEST(the_same_contents_wait_for_the_refresh),
		ADJACENT_TEST(a_withdrawn_lsa_is_flushed_and_then_forgotten),
		ADJACENT_TEST(an_earlier_lifes_lsa_is_reissued_above_its_sequence),
		ADJACENT_TEST(an_earlier_lifes_lsa_is_flushed_unless_it_is_soon_wanted),
		ADJACENT_TEST(a_network_lsa_from_under_an_earlier_router_id_is_flushed),
		ADJACENT_TEST(
			the_sequence_wraps_only_when_every_neighbour_has_acknowledged_the_flush),
		ADJACENT_TEST(a_link_scope_lsa_of_ours_goes_out_of_its_port_alone),
		ADJACENT_TEST(a_listener_hears_of_changes_to_its_type_and_outlives_ospf),
		ADJACENT_TEST(a_listener_hears_of_a_neighbours_link_scope_lsa),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
