/* Contexts and holds that change under the entries that use them. Gold has 40M on east. */
#include "tests/unit/ctrl/fixture.h"

#define EAST "'via':'10.0.1.2'"

static void assert_ledger(json_int_t reserved_megabits, json_int_t held_megabits)
{
	assert_int_equal(number_at("ledger/gold/port east/reserved"), reserved_megabits * 1000000);
	assert_int_equal(number_at("ledger/gold/port east/held"), held_megabits * 1000000);
}

static void add_three_users_of_a_context(void)
{
	accepted(gold, "add.context", "'name':'c','bandwidth':'2M'");
	accepted(gold, "add.label", "'in':1000,'count':2,'context':'c'," EAST);
	accepted(gold, "add.filter", "'name':'f','context':'c'," EAST);
	assert_ledger(6, 0);
}

static void draw_10m_from_a_hold_of_30m(void)
{
	accepted(gold, "add.hold", "'name':'h','port':'east','bandwidth':'30M'");
	accepted(gold, "add.label", "'in':1500,'bandwidth':'10M','hold':'h'," EAST);
	assert_ledger(10, 20);
}

TEST(changing_a_context_changes_every_user)
{
	add_three_users_of_a_context();
	accepted(gold, "set.context", "'name':'c','bandwidth':'13M'");
	assert_ledger(39, 0);
	assert_int_equal(number_at("dataplane/label 1000/rate"), 13000000);
	assert_int_equal(number_at("dataplane/label 1001/rate"), 13000000);
	assert_int_equal(number_at("dataplane/filter f gold/rate"), 13000000);
}

TEST(a_context_cannot_grow_unless_all_its_users_fit)
{
	add_three_users_of_a_context();
	refused(gold, "set.context", "'name':'c','bandwidth':'14M'", "does not fit");
}

TEST(a_context_goes_only_with_its_users_in_whatever_order)
{
	add_three_users_of_a_context();
	refused(gold, "del.context", "'name':'c'", "context c");
	accepted(gold, "begin", "");
	accepted(gold, "del.context", "'name':'c'");
	accepted(gold, "del.label", "'in':1000,'count':2");
	accepted(gold, "set.filter", "'name':'f','context':null");
	accepted(gold, "commit", "");
	assert_ledger(0, 0);
}

TEST(the_operators_context_reaches_a_tenants_users_by_reload)
{
	accepted(admin, "add.context", "'switchlet':'gold','name':'c','bandwidth':'2M'");
	accepted(admin, "write", "");
	accepted(admin, "set.context", "'switchlet':'gold','name':'c','bandwidth':'5M'");
	accepted(gold, "add.label", "'in':1000,'context':'c'," EAST);
	accepted(admin, "reload", "");
	assert_int_equal(number_at("dataplane/label 1000/rate"), 2000000);
}

TEST(what_is_saved_cannot_use_a_tenants_context)
{
	accepted(gold, "add.context", "'name':'c','bandwidth':'2M'");
	refused(admin, "add.label", "'in':1000,'switchlet':'gold','context':'c'," EAST,
	        "not saved");
}

TEST(only_entries_that_name_a_hold_can_reserve_it)
{
	draw_10m_from_a_hold_of_30m();
	refused(gold, "add.label", "'in':1000,'bandwidth':'11M'," EAST, "does not fit");
	refused(gold, "add.label", "'in':1000,'bandwidth':'21M','hold':'h'," EAST, "has 20M left");
	accepted(gold, "add.label", "'in':1000,'bandwidth':'20M','hold':'h'," EAST);
	assert_ledger(30, 0);
	accepted(gold, "del.label", "'in':1500");
	assert_ledger(20, 10);
}

TEST(a_hold_cannot_leave_its_users_short)
{
	draw_10m_from_a_hold_of_30m();
	refused(gold, "set.hold", "'name':'h','bandwidth':'9M'", "does not fit");
	refused(gold, "set.hold", "'name':'h','port':'west'", "on port west");
	refused(gold, "del.hold", "'name':'h'", "hold h");
	accepted(gold, "set.hold", "'name':'h','bandwidth':'10M'");
	assert_ledger(10, 0);
}

TEST(a_switchlet_cannot_shrink_below_what_is_held)
{
	draw_10m_from_a_hold_of_30m();
	refused(admin, "set.switchlet", "'name':'gold','bandwidth':'29M'", "does not fit");
	accepted(admin, "set.switchlet", "'name':'gold','bandwidth':'30M'");
	assert_ledger(10, 20);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		FIXTURE_TEST(changing_a_context_changes_every_user),
		FIXTURE_TEST(a_context_cannot_grow_unless_all_its_users_fit),
		FIXTURE_TEST(a_context_goes_only_with_its_users_in_whatever_order),
		FIXTURE_TEST(the_operators_context_reaches_a_tenants_users_by_reload),
		FIXTURE_TEST(what_is_saved_cannot_use_a_tenants_context),
		FIXTURE_TEST(only_entries_that_name_a_hold_can_reserve_it),
		FIXTURE_TEST(a_hold_cannot_leave_its_users_short),
		FIXTURE_TEST(a_switchlet_cannot_shrink_below_what_is_held),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
