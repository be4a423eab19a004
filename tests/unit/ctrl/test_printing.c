/* What `write` saves loads as the same router. */
#include "tests/unit/ctrl/fixture.h"
#include "tests/unit/ctrl/random_request.h"

static void assert_round_trip(void)
{
	char *printed = testbed_print(node);
	struct node *loaded = testbed_start(printed);
	char *reprinted = testbed_print(loaded);
	json_t *expected = testbed_state(node);

	assert_string_equal(reprinted, printed);
	assert_true(testbed_state_is(loaded, expected));
	json_decref(expected);
	testbed_stop(loaded);
	free(reprinted);
	free(printed);
}

static bool prints(const char *text)
{
	char *printed = testbed_print(node);
	bool found = strstr(printed, text);

	free(printed);
	return found;
}

TEST(any_configuration_that_the_api_made_loads_the_same)
{
	uint64_t seed = 1;

	for (int i = 1; i <= 1000; i++) {
		struct random_request request = random_change(&seed, "");

		client_ask(admin, request.method.text, request.keys);
		if (i % 20 == 0)
			assert_round_trip();
	}
}

TEST(quotes_comment_marks_and_accents_in_a_text_survive)
{
	accepted(admin, "add.port",
	         "'name':'m','type':'memif','device':'a\\'b\\\\c #d //e /*f é@include'");
	assert_round_trip();
}

TEST(values_beyond_32_bits_survive)
{
	accepted(admin, "add.context", "'name':'c','bandwidth':9999999999999,'burst':17179869183");
	accepted(admin, "add.classifier", "'name':'k','switchlet':'gold','priority':4000000000");
	assert_round_trip();
}

TEST(names_that_look_like_other_values_survive)
{
	accepted(admin, "add.context", "'name':'true','bandwidth':1");
	accepted(admin, "add.context", "'name':'007','bandwidth':1");
	accepted(admin, "add.context", "'name':'1e3','bandwidth':1");
	assert_round_trip();
}

TEST(a_run_is_folded_however_it_was_typed_and_split_where_it_differs)
{
	accepted(admin, "add.label", "'in':103,'out':[203],'via':'10.0.1.2'");
	accepted(admin, "add.label", "'in':102,'out':[202],'via':'10.0.1.2'");
	assert_true(prints("count = 4;"));
	accepted(admin, "set.label", "'in':103,'ttl':'pipe'");
	assert_true(prints("count = 3;"));
	assert_round_trip();
}

TEST(what_tenants_made_and_what_is_derived_are_not_saved)
{
	accepted(gold, "add.label", "'in':1234");
	assert_false(prints("1234"));
	assert_false(prints("10.0.1.0/24"));
	assert_false(prints("default"));
}

TEST(reloading_what_was_written_changes_nothing)
{
	int changed = -1;

	accepted(admin, "add.route", "'prefix':'11.0.0.0/25','via':'10.0.0.2','count':3");
	accepted(admin, "write", "");
	accepted(admin, "reload", "");
	json_unpack(admin->answer, "{s{si}}", "result", "changed", &changed);
	assert_int_equal(changed, 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		FIXTURE_TEST(any_configuration_that_the_api_made_loads_the_same),
		FIXTURE_TEST(quotes_comment_marks_and_accents_in_a_text_survive),
		FIXTURE_TEST(values_beyond_32_bits_survive),
		FIXTURE_TEST(names_that_look_like_other_values_survive),
		FIXTURE_TEST(a_run_is_folded_however_it_was_typed_and_split_where_it_differs),
		FIXTURE_TEST(what_tenants_made_and_what_is_derived_are_not_saved),
		FIXTURE_TEST(reloading_what_was_written_changes_nothing),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
