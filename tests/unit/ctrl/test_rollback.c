/* A change applies whole or not at all, wherever it is refused. */
#include "ctrl/forwarding/neighbor.h"
#include "tests/unit/ctrl/fixture.h"

/*
 * Has the first call that can fail do so, then the second, and so on until the change gets through.
 * Returns how many there were. `queue`, unless NULL, opens a transaction first.
 */
static unsigned refuse_each_call(unsigned *refuse_in, void (*queue)(void), const char *method,
                                 const char *keys)
{
	json_t *before = testbed_state(node);
	unsigned calls = 0;

	accepted(admin, "subscribe", "");
	for (;; calls++) {
		if (queue)
			queue();
		*refuse_in = calls + 1;
		json_array_clear(admin->events);
		if (client_ask(admin, method, keys))
			break;
		assert_non_null(strstr(client_refusal(admin), "refused for the test"));
		if (!testbed_state_is(node, before))
			fail_msg("%s %s: call %u was refused", method, keys, calls + 1);
		for (size_t i = 0; i < json_array_size(admin->events); i++)
			assert_null(json_object_get(json_array_get(admin->events, i), "kind"));
	}
	assert_int_not_equal(*refuse_in, 0); /* or a refusal went unheeded */
	*refuse_in = 0;
	json_decref(before);
	return calls;
}

static void queue_wide_change(void)
{
	accepted(admin, "begin", "");
	accepted(admin, "add.label", "'in':3000,'switchlet':'red','via':'10.0.3.2'");
	accepted(admin, "add.switchlet",
	         "'name':'red','labels':'3000-3999','bandwidth':'1M','socket':'r'");
	accepted(admin, "add.port",
	         "'name':'south','type':'tap','device':'t2','address':'10.0.3.1/24'");
	accepted(admin, "del.port", "'name':'north'");
	accepted(admin, "set.port", "'name':'east','mtu':9000");
	accepted(admin, "del.switchlet", "'name':'gold'");
	accepted(admin, "set.router", "'router-id':'10.255.0.2'");
	accepted(admin, "del.label", "'in':100");
}

TEST(a_table_that_refuses_part_way_through_a_run_keeps_none_of_it)
{
	assert_int_equal(refuse_each_call(&node->dataplane->refuse_in, NULL, "add.label",
	                                  "'in':500,'count':5,'via':'10.0.1.2','bandwidth':'1M'"),
	                 5);
	assert_int_equal(number_at("ledger/default/port east/reserved"), 5000000);
}

TEST(users_get_their_old_context_back_when_a_table_refuses)
{
	accepted(admin, "add.context", "'name':'c','bandwidth':'1M'");
	accepted(admin, "add.label", "'in':500,'count':3,'via':'10.0.1.2','context':'c'");
	assert_int_equal(refuse_each_call(&node->dataplane->refuse_in, NULL, "set.context",
	                                  "'name':'c','bandwidth':'2M'"),
	                 3);
}

TEST(a_port_that_cannot_be_opened_anew_comes_back_with_its_routes)
{
	assert_true(refuse_each_call(&node->dataplane->refuse_in, NULL, "set.port",
	                             "'name':'east','device':'t9'") > 2);
}

TEST(a_port_that_cannot_take_a_new_role_stays_open)
{
	assert_true(refuse_each_call(&node->dataplane->refuse_in, NULL, "set.port",
	                             "'name':'east','shape':true") > 0);
}

TEST(a_refused_neighbor_leaves_the_learned_one_to_arp)
{
	neighbor_learn(node, layout_port_named(node->layout, "west", NULL), 0x0a000002,
	               &(struct mac){{2, 0, 0, 0, 0, 9}});
	assert_int_equal(refuse_each_call(&node->dataplane->refuse_in, NULL, "add.neighbor",
	                                  "'address':'10.0.0.2','mac':'02:00:00:00:00:01'"),
	                 1);
}

TEST(a_wide_change_is_undone_wherever_the_dataplane_refuses)
{
	accepted(gold, "add.context", "'name':'c','bandwidth':'1M'");
	accepted(gold, "add.filter", "'name':'f','via':'10.0.1.2','context':'c'");
	assert_true(refuse_each_call(&node->dataplane->refuse_in, queue_wide_change, "commit", "") >
	            10);
}

TEST(a_wide_change_is_undone_wherever_the_host_refuses)
{
	accepted(gold, "add.label", "'in':1000,'via':'10.0.1.2','bandwidth':'1M'");
	assert_true(refuse_each_call(&node->host->refuse_in, queue_wide_change, "commit", "") >= 4);
}

TEST(a_reload_is_undone_wherever_the_dataplane_refuses)
{
	queue_wide_change();
	accepted(admin, "commit", "");
	assert_true(refuse_each_call(&node->dataplane->refuse_in, NULL, "reload", "") > 10);
}

TEST(a_run_that_overdraws_at_its_last_entry_adds_none)
{
	refused(gold, "add.label", "'in':1000,'count':5,'via':'10.0.1.2','bandwidth':'9M'",
	        "does not fit");
}

TEST(a_refused_commit_names_the_change_at_fault)
{
	int position = 0;

	accepted(admin, "begin", "");
	accepted(admin, "del.label", "'in':100");
	accepted(admin, "add.label", "'in':500,'via':'10.9.9.9'");
	accepted(admin, "add.label", "'in':501");
	refused(admin, "commit", "", "no port's subnet");
	json_unpack(admin->answer, "{s{s{si}}}", "error", "data", "change", &position);
	assert_int_equal(position, 2);
}

TEST(a_malformed_change_spoils_its_transaction)
{
	accepted(admin, "begin", "");
	accepted(admin, "add.label", "'in':500");
	refused(admin, "add.label", "'inn':501", "did you mean");
	refused(admin, "commit", "", "none is applied");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		FIXTURE_TEST(a_table_that_refuses_part_way_through_a_run_keeps_none_of_it),
		FIXTURE_TEST(users_get_their_old_context_back_when_a_table_refuses),
		FIXTURE_TEST(a_port_that_cannot_be_opened_anew_comes_back_with_its_routes),
		FIXTURE_TEST(a_port_that_cannot_take_a_new_role_stays_open),
		FIXTURE_TEST(a_refused_neighbor_leaves_the_learned_one_to_arp),
		FIXTURE_TEST(a_wide_change_is_undone_wherever_the_dataplane_refuses),
		FIXTURE_TEST(a_wide_change_is_undone_wherever_the_host_refuses),
		FIXTURE_TEST(a_reload_is_undone_wherever_the_dataplane_refuses),
		FIXTURE_TEST(a_run_that_overdraws_at_its_last_entry_adds_none),
		FIXTURE_TEST(a_refused_commit_names_the_change_at_fault),
		FIXTURE_TEST(a_malformed_change_spoils_its_transaction),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
