/* What may be configured as an LSP, and what may name one. */
#include "tests/unit/ctrl/fixture.h"

#define TO "'to':'10.255.0.4'"

static bool exists(const char *name)
{
	return store_find_named(&node->store, KIND_LSP, name);
}

TEST(count_counts_up_the_number_that_ends_the_name)
{
	accepted(admin, "add.lsp", "'name':'a-98','count':3," TO);
	accepted(admin, "add.lsp", "'name':'b009','count':2," TO);
	assert_true(exists("a-98") && exists("a-99") && exists("a-100") && exists("b010"));
	accepted(admin, "del.lsp", "'name':'a-99','count':2");
	assert_int_equal(node->store.counts[KIND_LSP], 3);
	refused(admin, "add.lsp", "'name':'plain','count':2," TO, "must end in a number");
}

TEST(an_lsp_holds_at_least_as_strongly_as_it_sets_up)
{
	refused(admin, "add.lsp", "'name':'a','setup-priority':2,'holding-priority':3," TO,
	        "weaker");
	accepted(admin, "add.lsp", "'name':'a','setup-priority':2," TO);
}

TEST(a_given_path_takes_no_constraint_that_only_cspf_could_keep)
{
	refused(admin, "add.lsp", "'name':'a','path':['10.0.1.2'],'hop-limit':3," TO,
	        "not computed");
	refused(admin, "add.lsp", "'name':'a','path':['10.0.1.2'],'loose':['10.0.9.9']," TO,
	        "not in path");
	refused(admin, "add.lsp", "'name':'a','path':['10.0.1.2','10.0.1.2']," TO, "each once");
}

TEST(an_lsp_needs_another_router_and_its_switchlet)
{
	refused(admin, "add.lsp", "'name':'a','to':'10.255.0.1'", "is this router");
	accepted(admin, "add.lsp", "'name':'a','switchlet':'blue'," TO);
	refused(admin, "del.switchlet", "'name':'blue'", "would break lsp a");
}

TEST(an_lsp_that_a_route_names_cannot_go_without_it)
{
	refused(admin, "add.route", "'prefix':'10.9.0.0/16','lsp':'a'", "no LSP a");
	accepted(admin, "add.lsp", "'name':'a'," TO);
	refused(admin, "add.route", "'prefix':'10.9.0.0/16','lsp':'a','via':'10.0.1.2'",
	        "own next hop");
	refused(admin, "add.route", "'prefix':'10.9.0.0/16','lsp':'a','bandwidth':'1M'",
	        "own bandwidth");
	accepted(admin, "add.route", "'prefix':'10.9.0.0/16','lsp':'a'");
	refused(admin, "del.lsp", "'name':'a'", "would break route 10.9.0.0/16");
	accepted(admin, "reload", "");
	assert_false(exists("a"));
}

TEST(a_tenant_may_use_only_the_lsps_of_its_switchlet_and_cannot_pin_them)
{
	accepted(admin, "add.lsp", "'name':'theirs','switchlet':'blue'," TO);
	accepted(admin, "add.lsp", "'name':'ours','switchlet':'gold'," TO);
	assert_false(client_ask(gold, "add.lsp", "'name':'mine'," TO));
	refused(gold, "add.filter", "'name':'f','lsp':'theirs'", "no LSP theirs");
	accepted(gold, "add.filter", "'name':'f','lsp':'ours'");
	accepted(admin, "del.lsp", "'name':'ours'");
	accepted(gold, "del.filter", "'name':'f'");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		FIXTURE_TEST(count_counts_up_the_number_that_ends_the_name),
		FIXTURE_TEST(an_lsp_holds_at_least_as_strongly_as_it_sets_up),
		FIXTURE_TEST(a_given_path_takes_no_constraint_that_only_cspf_could_keep),
		FIXTURE_TEST(an_lsp_needs_another_router_and_its_switchlet),
		FIXTURE_TEST(an_lsp_that_a_route_names_cannot_go_without_it),
		FIXTURE_TEST(a_tenant_may_use_only_the_lsps_of_its_switchlet_and_cannot_pin_them),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
