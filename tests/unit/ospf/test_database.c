/* Ageing (section 14), the limit, and paging. */
#include "ctrl/protocol.h"
#include "tests/unit/ospf/fixture.h"

TEST(an_lsa_is_flooded_at_max_age_and_removed_once_acknowledged)
{
	hear(WEST, sample(1), 1, 3000);
	rig_settle();
	rig_wait(589 * SECOND);
	assert_int_equal(updates(WEST, sample(1)), 0);
	rig_wait(2 * SECOND);
	assert_int_equal(last_update(WEST, sample(1)).age, LSA_MAX_AGE);
	rig_hear_acknowledgment(WEST, last_update(WEST, sample(1)));
	rig_wait(OSPF_STRAGGLING + SECOND);
	assert_non_null(rig_lsa(sample(1)));
	rig_hear_acknowledgment(EAST, last_update(EAST, sample(1)));
	rig_wait(SECOND);
	assert_null(rig_lsa(sample(1)));
}

static unsigned errors_logged;

void __real_host_log(struct host *host, enum log_level level, const char *message);
void __wrap_host_log(struct host *host, enum log_level level, const char *message);

void __wrap_host_log(struct host *host, enum log_level level, const char *message)
{
	if (strstr(message, "corrupted"))
		errors_logged++;
	else
		__real_host_log(host, level, message);
}

TEST(corruption_in_memory_is_found_within_check_age)
{
	hear(WEST, sample(1), 1, 0);
	rig_settle();
	rig_lsa(sample(1))->body[0] ^= 1;
	rig_wait(LSA_CHECK_AGE * SECOND);
	assert_int_equal(errors_logged, 1);
	assert_null(rig_lsa(sample(1)));
	rig_adjoin(WEST, RIG_OPTIONS);
}

static void overflow(void)
{
	rig_change("set.ospf", "'max-lsas': 100");
	for (unsigned i = 0; i < 100; i++)
		hear(WEST, sample(i), 1, 0);
	rig_settle();
}

TEST(the_limit_keeps_a_tenth_for_the_topology_and_the_adjacency_up)
{
	overflow();
	assert_int_equal(rig.ospf->database.count, 90);
	assert_int_equal(rig_drops("ospf-database-full"), 11);
	hear(WEST, sample(0), 2, 0);
	assert_int_equal(rig_lsa(sample(0))->header.sequence, 2);
	for (uint32_t id = FAR; id < FAR + 20; id++)
		rig_hear_lsa(WEST, (struct lsa_header){{LSA_ROUTER, 0, id, id}}, WORDS(0));
	assert_int_equal(rig.ospf->database.count, 100);
	assert_int_equal(rig_neighbor(WEST)->state, OSPF_FULL);
}

TEST(the_limit_bounds_bytes_too)
{
	static const uint32_t words[2000];

	rig_change("set.ospf", "'max-lsas': 100");
	for (uint32_t id = 0; id < 20; id++)
		rig_hear_lsa(WEST, (struct lsa_header){{LSA_OPAQUE_AS, 0, id, FAR}}, words, 2000);
	assert_int_equal(rig.ospf->database.count, 1 + 90 * 1024 / 8020);
}

TEST(room_made_by_flushing_brings_a_new_exchange_with_that_neighbour)
{
	overflow();
	for (unsigned i = 0; i < 30; i++)
		hear(WEST, sample(i), 1, LSA_MAX_AGE);
	rig_settle();
	assert_int_equal(rig_neighbor(WEST)->state, OSPF_EXSTART);
	assert_int_equal(rig_neighbor(EAST)->state, OSPF_FULL);
}

TEST(pages_give_every_lsa_once_and_in_order)
{
	struct short_text keys = short_text("'type': 'summary', 'limit': 7");
	unsigned seen = 0;

	for (unsigned i = 0; i < 100; i++)
		hear(WEST, sample(i * 37 % 100), 1, 0);
	for (const char *next = ""; next;) {
		assert_true(client_ask(rig.client, "show.ospf.database", keys.text));

		json_t *page = json_object_get(rig.client->answer, "result"), *row;
		size_t i;
		json_array_foreach(json_object_get(page, "rows"), i, row)
			assert_string_equal(json_string_value(json_object_get(row, "id")),
			                    ipv4_text(sample(seen++).id).text);
		next = json_string_value(json_object_get(page, "next"));
		assert_int_equal(i, next ? 7 : 2);
		keys = short_text("'limit': 7, 'after': '%s'", next ?: "");
	}
	assert_int_equal(seen, 100);
	assert_false(client_ask(rig.client, "show.ospf.database", "'after': 'nonsense'"));
}

TEST(keys_that_collide_on_one_router_do_not_on_another)
{
	struct lsa_hash_seed first = rig.ospf->hash_seed;
	struct node *other = node_create();
	unsigned still_colliding = 0;

	other->host = rig.node->host;
	ospf_protocol.start(other);
	for (struct lsa_key key = {LSA_SUMMARY, .router = FAR}; key.id < 256 * 256; key.id++)
		still_colliding += lsa_hash(&first, &key) % 256 == 0 &&
		                   lsa_hash(&other->ospf->hash_seed, &key) % 256 == 0;
	assert_in_range(still_colliding, 0, 10);
	ospf_protocol.destroy(other);
	node_destroy(other);
}

TEST(the_exchange_is_repeated_only_once_a_refused_lsa_would_fit)
{
	struct ospf_description description = {1500, RIG_OPTIONS, DESCRIPTION_FLAGS, RIG_SEQUENCE};
	static const uint32_t words[2000];

	rig_change("set.ospf", "'max-lsas': 100");
	for (uint32_t id = 0; id < 6; id++)
		rig_hear_lsa(WEST, (struct lsa_header){{LSA_OPAQUE_AS, 0, id, FAR}}, words, 2000);
	rig_hear_hello(LAN);
	rig_hear_description(LAN, description, NULL);
	description.flags = DESCRIPTION_MASTER;
	description.sequence++;
	rig_hear_description(LAN, description,
	                     &(struct lsa_header){{LSA_OPAQUE_AS, 0, 9, FAR}, .length = 60000});
	rig_wait(LSA_CHECK_AGE * SECOND);
	assert_int_equal(rig_drops("ospf-database-full"), 1);
	assert_int_equal(rig_neighbor(LAN)->state, OSPF_FULL);
	rig_change("set.ospf", "'max-lsas': 200");
	rig_wait(SECOND);
	assert_int_equal(rig_neighbor(LAN)->state, OSPF_EXSTART);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		ADJACENT_TEST(an_lsa_is_flooded_at_max_age_and_removed_once_acknowledged),
		ADJACENT_TEST(corruption_in_memory_is_found_within_check_age),
		ADJACENT_TEST(the_limit_keeps_a_tenth_for_the_topology_and_the_adjacency_up),
		ADJACENT_TEST(the_limit_bounds_bytes_too),
		ADJACENT_TEST(room_made_by_flushing_brings_a_new_exchange_with_that_neighbour),
		ADJACENT_TEST(pages_give_every_lsa_once_and_in_order),
		ALONE_TEST(keys_that_collide_on_one_router_do_not_on_another),
		ADJACENT_TEST(the_exchange_is_repeated_only_once_a_refused_lsa_would_fit),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
