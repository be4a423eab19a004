/* Signalled labels and bandwidth. On east, gold has 40M and labels 1000-1999, and default 30M. */
#include "ctrl/forwarding/signalled.h"
#include "tests/unit/ctrl/fixture.h"

#define MEGA 1000000ull
#define LSP_TEST(name) cmocka_unit_test_setup_teardown(name, set_up, stop)

static struct error error;

static int stop(void **state __attribute__((unused)))
{
	client_close(gold);
	client_close(admin);
	testbed_stop(node);
	return 0;
}

static unsigned port(const char *name)
{
	return layout_port_named(node->layout, name, NULL);
}

static struct signalled_entry swap(uint32_t out)
{
	return (struct signalled_entry){{port("east"), 0x0a000102}, out, 5 * MEGA};
}

/* Zeroed if it is refused. */
static struct signalled_label take(const char *switchlet, const char *from, uint32_t wanted)
{
	struct signalled_entry entry = swap(77);
	struct signalled_label label = {0};

	signalled_label_take(node, signalled_switchlet(node, switchlet), port(from), wanted, &entry,
	                     &label, &error);
	return label;
}

static bool book(struct signalled_booking *booking, unsigned priority, uint64_t megabits)
{
	return signalled_book(node, booking, signalled_switchlet(node, "gold"), port("east"),
	                      priority, megabits * MEGA, &error);
}

static uint64_t available(unsigned priority)
{
	return signalled_available(node, signalled_switchlet(node, "gold"), port("east"),
	                           priority) /
	       MEGA;
}

TEST(a_released_label_comes_back_only_after_all_others)
{
	accepted(admin, "set.switchlet", "'name':'gold','labels':'1000-1003'");
	accepted(gold, "add.label", "'in':1002");

	struct signalled_label first = take("gold", "west", 0);
	assert_int_equal(first.value, 1000);
	signalled_label_release(node, &first);
	accepted(admin, "set.switchlet", "'name':'blue','bandwidth':'20M'");
	assert_int_equal(take("gold", "west", 0).value, 1001);
	assert_int_equal(take("gold", "west", 0).value, 1003);
	assert_int_equal(take("gold", "west", 0).value, 1000);
	assert_int_equal(take("gold", "west", 0).value, 0);
	assert_non_null(strstr(error.message, "no free label"));
}

TEST(the_default_switchlet_passes_over_the_ranges_of_others)
{
	accepted(admin, "set.switchlet", "'name':'blue','labels':'500001-500009'");
	assert_int_equal(take("", "west", 0).value, 500000);
	assert_int_equal(take("", "west", 0).value, 500010);
	assert_int_equal(take("", "north", 0).value, 500000); /* in a space of its own */
}

TEST(a_given_label_is_taken_only_if_it_is_free_and_the_switchlets)
{
	assert_int_equal(take("gold", "west", 1500).value, 1500);
	assert_int_equal(take("gold", "west", 1500).value, 0);
	assert_int_equal(take("gold", "west", 2500).value, 0);
	assert_int_equal(take("", "west", 100).value, 0);
	assert_int_equal(take("", "west", 3).value, 0);
}

TEST(a_signalled_label_is_out_of_the_operators_reach_and_outlives_a_reload)
{
	struct signalled_label label = take("gold", "west", 1500);

	refused(admin, "add.label", "'in':1500,'switchlet':'gold'", "as rsvp");
	refused(admin, "del.label", "'in':1500", "it is rsvp");
	refused(admin, "set.switchlet", "'name':'gold','labels':'1000-1499'", "label 1500");
	accepted(admin, "reload", "");
	assert_true(signalled_label_stands(node, &label));
}

TEST(an_entry_is_policed_and_books_nothing)
{
	struct signalled_label label = take("gold", "west", 1500);
	struct signalled_entry larger = swap(LABEL_IMPLICIT_NULL);

	assert_int_equal(number_at("dataplane/label 1500/rate"), 5 * MEGA);
	larger.rate = 40 * MEGA;
	assert_true(signalled_label_change(node, &label, &larger, &error));
	assert_int_equal(number_at("dataplane/label 1500/rate"), 40 * MEGA);
	assert_int_equal(available(7), 40);
}

TEST(weaker_bookings_are_available_to_a_stronger_priority)
{
	struct signalled_booking strong = {0}, weak = {0}, late = {0};

	accepted(gold, "add.label", "'in':1000,'via':'10.0.1.2','bandwidth':'5M'");
	assert_true(book(&strong, 2, 10) && book(&weak, 6, 20));
	assert_int_equal(available(1), 35);
	assert_int_equal(available(2), 25);
	assert_int_equal(available(5), 25);
	assert_int_equal(available(6), 5);
	assert_false(book(&late, 0, 6));
	assert_true(book(&weak, 6, 25));
	assert_false(book(&weak, 6, 26));
	signalled_unbook(node, &weak);
	assert_int_equal(available(7), 25);
}

TEST(bookings_outlive_a_new_layout_and_keep_others_out)
{
	struct signalled_booking booking = {0};

	assert_true(book(&booking, 7, 30));
	accepted(admin, "set.switchlet", "'name':'gold','bandwidth':'35M'");
	assert_true(signalled_booking_stands(node, &booking));
	assert_int_equal(number_at("ledger/gold/port east/reserved"), 30 * MEGA);
	refused(admin, "set.switchlet", "'name':'gold','bandwidth':'29M'",
	        "LSPs have reserved 30M");
	refused(gold, "add.label", "'in':1000,'via':'10.0.1.2','bandwidth':'6M'", "does not fit");
}

TEST(what_was_signalled_goes_with_its_port_and_does_not_return_with_it)
{
	struct signalled_label label = take("gold", "west", 1500), other = take("blue", "west", 0);
	struct signalled_booking booking = {0};

	assert_true(book(&booking, 7, 30));
	accepted(admin, "set.switchlet", "'name':'gold','ports':['west']");
	accepted(admin, "set.switchlet", "'name':'gold','ports':['west','east']");
	assert_false(signalled_label_stands(node, &label));
	assert_false(signalled_booking_stands(node, &booking));
	assert_true(signalled_label_stands(node, &other));
	assert_int_equal(number_at("dataplane/label 1500/rate"), -1);
	signalled_unbook(node, &booking);
	assert_int_equal(number_at("ledger/gold/port east/reserved"), 0);
	accepted(admin, "del.switchlet", "'name':'blue'");
	assert_false(signalled_label_stands(node, &other));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		LSP_TEST(a_released_label_comes_back_only_after_all_others),
		LSP_TEST(the_default_switchlet_passes_over_the_ranges_of_others),
		LSP_TEST(a_given_label_is_taken_only_if_it_is_free_and_the_switchlets),
		LSP_TEST(a_signalled_label_is_out_of_the_operators_reach_and_outlives_a_reload),
		LSP_TEST(an_entry_is_policed_and_books_nothing),
		LSP_TEST(weaker_bookings_are_available_to_a_stronger_priority),
		LSP_TEST(bookings_outlive_a_new_layout_and_keep_others_out),
		LSP_TEST(what_was_signalled_goes_with_its_port_and_does_not_return_with_it),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
