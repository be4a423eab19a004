/* Sections 10.6 to 10.9, with the peer as master. */
#include "tests/unit/ospf/fixture.h"

static void describe(uint8_t flags, unsigned step, const struct lsa_header *header)
{
	rig_hear_description(
		LAN, (struct ospf_description){1500, RIG_OPTIONS, flags, RIG_SEQUENCE + step},
		header);
}

static void open_exchange(void)
{
	rig_hear_hello(LAN);
	describe(DESCRIPTION_FLAGS, 0, NULL);
	assert_int_equal(rig_neighbor(LAN)->state, OSPF_EXCHANGE);
}

TEST(the_first_description_is_repeated_until_it_is_answered)
{
	rig_hear_hello(LAN);
	rig_wait(11 * SECOND);
	assert_int_equal(rig_count(LAN, OSPF_DESCRIPTION, NULL), 3);

	const struct rig_sent *sent = rig_last(LAN, OSPF_DESCRIPTION, NULL);
	assert_int_equal(sent->destination, PEER_ADDRESS(LAN));
	assert_int_equal(sent->description.flags, DESCRIPTION_FLAGS);
	assert_int_equal(sent->description.options, RIG_OPTIONS);
}

TEST(a_slave_repeats_itself_only_for_a_duplicate_even_when_full)
{
	open_exchange();
	describe(DESCRIPTION_MASTER, 1, NULL);
	rig.sent_count = 0;
	rig_wait(20 * SECOND);
	assert_int_equal(rig_count(LAN, OSPF_DESCRIPTION, NULL), 0);
	describe(DESCRIPTION_MASTER, 1, NULL);
	assert_int_equal(rig_last(LAN, OSPF_DESCRIPTION, NULL)->description.sequence,
	                 RIG_SEQUENCE + 1);
	assert_int_equal(rig_neighbor(LAN)->state, OSPF_FULL);
}

TEST(each_kind_of_mismatch_starts_the_exchange_over)
{
	static const struct ospf_description wrong[] = {
		{1500, RIG_OPTIONS, DESCRIPTION_MASTER, RIG_SEQUENCE + 2},
		{1500, RIG_OPTIONS, 0, RIG_SEQUENCE + 1},
		{1500, RIG_OPTIONS, DESCRIPTION_FLAGS, RIG_SEQUENCE + 1},
		{1500, OSPF_OPTION_EXTERNAL, DESCRIPTION_MASTER, RIG_SEQUENCE + 1},
	};

	for (size_t i = 0; i < sizeof wrong / sizeof *wrong; i++) {
		open_exchange();
		rig_hear_description(LAN, wrong[i], NULL);
		assert_int_equal(rig_neighbor(LAN)->state, OSPF_EXSTART);
	}
	open_exchange();
	describe(DESCRIPTION_MASTER, 1, &(struct lsa_header){{.type = 7}});
	assert_int_equal(rig_neighbor(LAN)->state, OSPF_EXSTART);
}

TEST(a_request_is_repeated_until_the_lsa_comes)
{
	open_exchange();
	describe(DESCRIPTION_MASTER, 1, &(struct lsa_header){sample(1), 5});
	rig_wait(6 * SECOND);
	assert_int_equal(rig_neighbor(LAN)->state, OSPF_LOADING);
	assert_int_equal(rig_count(LAN, OSPF_REQUEST, NULL), 2);
	hear(LAN, sample(1), 5, 0);
	assert_int_equal(rig_neighbor(LAN)->state, OSPF_FULL);
}

TEST(what_we_hold_already_is_not_requested)
{
	struct lsa_header header = hear(WEST, sample(1), 5, 0);

	open_exchange();
	describe(DESCRIPTION_MASTER, 1, &header);
	assert_int_equal(rig_neighbor(LAN)->state, OSPF_FULL);
	assert_int_equal(rig_count(LAN, OSPF_REQUEST, NULL), 0);
}

TEST(flooding_from_elsewhere_satisfies_a_request)
{
	open_exchange();
	describe(DESCRIPTION_MASTER, 1, &(struct lsa_header){sample(1), 5});
	hear(WEST, sample(1), 6, 0);
	assert_int_equal(rig_neighbor(LAN)->state, OSPF_FULL);
}

TEST(an_answer_older_than_was_described_starts_over)
{
	hear(WEST, sample(1), 4, 0);
	open_exchange();
	describe(DESCRIPTION_MASTER, 1, &(struct lsa_header){sample(1), 5});
	hear(LAN, sample(1), 4, 0);
	assert_int_equal(rig_neighbor(LAN)->state, OSPF_EXSTART);
}

TEST(a_request_is_answered_once_or_starts_over_if_we_lack_it)
{
	struct lsa_key own = {LSA_ROUTER, 0, SELF, SELF}, missing = sample(1);
	uint8_t bytes[2 * OSPF_REQUEST_BYTES];
	struct writer body = writer_of(bytes, sizeof bytes);

	ospf_request_write(&body, &own);
	rig_hear(WEST, OSPF_REQUEST, reader_of(bytes, body.length));
	rig_wait(20 * SECOND);
	assert_int_equal(updates(WEST, own), 1);
	ospf_request_write(&body, &missing);
	rig_hear(WEST, OSPF_REQUEST, reader_of(bytes, body.length));
	assert_int_equal(rig_neighbor(WEST)->state, OSPF_EXSTART);
}

TEST(a_large_database_is_described_in_packets_that_fit_with_their_digest)
{
	size_t described = 0;

	rig_change("add.ospf-key", "'id': 1, 'algorithm': 'hmac-sha-512', 'secret': 'x'");
	for (unsigned i = 0; i < 500; i++)
		hear(WEST, sample(i), 1, 0);
	rig_adjoin(LAN, RIG_OPTIONS);
	for (size_t i = 0; i < rig.sent_count; i++) {
		assert_in_range(rig.sent[i].packet_length, 1, 1480);
		described += rig.sent[i].description.headers.left / LSA_HEADER_BYTES;
	}
	assert_int_equal(described, 501);
	assert_int_equal(rig_count(LAN, OSPF_DESCRIPTION, NULL),
	                 2 + 8); /* two openings list none */
}

TEST(a_flushed_lsa_is_sent_not_described_and_outlasts_the_exchange)
{
	hear(WEST, sample(1), 1, 0);
	rig_settle();
	hear(WEST, sample(1), 1, LSA_MAX_AGE);
	open_exchange();
	describe(DESCRIPTION_MASTER | DESCRIPTION_MORE, 1, NULL);
	assert_int_equal(rig_last(LAN, OSPF_DESCRIPTION, NULL)->description.headers.left,
	                 LSA_HEADER_BYTES);
	rig_wait(6 * SECOND);
	assert_int_equal(last_update(LAN, sample(1)).age, LSA_MAX_AGE);
	rig_settle();
	assert_non_null(rig_lsa(sample(1)));
	describe(DESCRIPTION_MASTER, 2, NULL);
	rig_wait(SECOND);
	assert_null(rig_lsa(sample(1)));
}

TEST(the_answer_to_an_opening_lists_nothing)
{
	open_exchange();

	const struct rig_sent *answer = rig_last(LAN, OSPF_DESCRIPTION, NULL);
	assert_int_equal(answer->description.headers.left, 0);
	assert_int_equal(answer->description.flags, DESCRIPTION_MORE);
}

TEST(a_new_neighbours_flush_of_its_own_lsa_is_sent_back)
{
	struct lsa_key key = sample(1);

	rig_adjoin(LAN, RIG_OPTIONS);
	key.router = rig_neighbor(LAN)->id;
	hear(LAN, key, 1, 0);
	rig_wait(2 * SECOND);
	rig.sent_count = 0;
	hear(LAN, key, 1, LSA_MAX_AGE);
	rig_wait(6 * SECOND);
	assert_int_equal(updates(LAN, key), 1);
	assert_int_equal(last_update(LAN, key).age, LSA_MAX_AGE);
}

TEST(an_answer_has_each_lsa_once_and_is_bounded)
{
	static const uint32_t words[2000];
	uint8_t bytes[100 * OSPF_REQUEST_BYTES];
	struct writer body = writer_of(bytes, sizeof bytes);
	struct lsa_key key = {LSA_OPAQUE_AS, .router = FAR};

	for (key.id = 50; key.id--;) {
		rig_hear_lsa(WEST, (struct lsa_header){key}, words, 2000);
		ospf_request_write(&body, &key);
		ospf_request_write(&body, &key);
	}
	rig_settle();
	key.id = 49;
	for (unsigned round = 1; round <= 2; round++) {
		rig_hear(WEST, OSPF_REQUEST, reader_of(bytes, body.length));
		assert_int_equal(updates(WEST, key), round);
		assert_int_equal(rig_count(WEST, OSPF_UPDATE, NULL), round * (256 * 1024 / 8020));
	}
}

TEST(an_exchange_starts_over_after_a_dead_interval_without_progress)
{
	open_exchange();
	for (unsigned step = 1; step <= 4; step++) {
		rig_wait(rig.ospf->ports[LAN]->settings.dead_interval / 2 + SECOND);
		assert_int_equal(rig_neighbor(LAN)->state, step < 4 ? OSPF_EXCHANGE : OSPF_EXSTART);
		rig_hear_hello(LAN);
		if (step < 4) /* the third is a duplicate */
			describe(DESCRIPTION_MASTER | DESCRIPTION_MORE, step < 3 ? step : 2, NULL);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		ALONE_TEST(the_first_description_is_repeated_until_it_is_answered),
		ALONE_TEST(a_slave_repeats_itself_only_for_a_duplicate_even_when_full),
		ALONE_TEST(each_kind_of_mismatch_starts_the_exchange_over),
		ALONE_TEST(a_request_is_repeated_until_the_lsa_comes),
		ALONE_TEST(the_answer_to_an_opening_lists_nothing),
		ALONE_TEST(a_new_neighbours_flush_of_its_own_lsa_is_sent_back),
		ADJACENT_TEST(what_we_hold_already_is_not_requested),
		ADJACENT_TEST(flooding_from_elsewhere_satisfies_a_request),
		ADJACENT_TEST(an_answer_older_than_was_described_starts_over),
		ADJACENT_TEST(a_request_is_answered_once_or_starts_over_if_we_lack_it),
		ADJACENT_TEST(a_large_database_is_described_in_packets_that_fit_with_their_digest),
		ADJACENT_TEST(a_flushed_lsa_is_sent_not_described_and_outlasts_the_exchange),
		ADJACENT_TEST(an_answer_has_each_lsa_once_and_is_bounded),
		ALONE_TEST(an_exchange_starts_over_after_a_dead_interval_without_progress),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
