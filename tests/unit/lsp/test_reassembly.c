/* RSVP messages that came in IP fragments. */
#include <stdlib.h>
#include <string.h>

#include "base/timer.h"
#include "daemon/reassembly.h"
#include "tests/support/testing.h"

static const uint8_t message[] = "twenty-one bytes long";
static struct reassembly reassembly;

/* True if the fragment completes the message. */
static bool add(uint16_t id, size_t offset, size_t length, bool more, uint64_t now)
{
	struct fragment fragment = {
		1, 2, id, offset, length, more, message + offset % sizeof message};
	size_t whole_length = 0;
	uint8_t *whole = reassembly_add(&reassembly, &fragment, now, &whole_length);

	if (!whole)
		return false;
	assert_int_equal(whole_length, 21);
	assert_memory_equal(whole, message, 21);
	free(whole);
	return true;
}

TEST(fragments_may_come_in_any_order_twice_and_among_others)
{
	assert_false(add(1, 16, 5, false, 0));
	assert_false(add(2, 8, 8, true, 0));
	assert_false(add(1, 0, 8, true, 0));
	assert_false(add(1, 0, 8, true, 0));
	assert_true(add(1, 8, 8, true, 0));
	reassembly_clear(&reassembly);
}

TEST(bytes_past_the_end_do_not_make_up_for_a_hole)
{
	assert_false(add(1, 0, 8, true, 0));
	assert_false(add(1, 24, 8, true, 0));
	assert_false(add(1, 16, 5, false, 0));
	assert_false(add(2, 65528, 8, false, 0));
	reassembly_clear(&reassembly);
}

TEST(an_old_start_is_given_up_for_time_or_for_room)
{
	assert_false(add(1, 0, 16, true, 0));
	assert_false(add(1, 16, 5, false, 4 * SECOND));
	for (unsigned i = 1; i <= REASSEMBLIES_AT_ONCE; i++)
		assert_false(add(1 + i, 0, 16, true, 4 * SECOND + i));
	assert_true(add(2, 16, 5, false, 5 * SECOND));
	assert_false(add(1, 0, 16, true, 5 * SECOND));
	reassembly_clear(&reassembly);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(fragments_may_come_in_any_order_twice_and_among_others),
		cmocka_unit_test(bytes_past_the_end_do_not_make_up_for_a_hole),
		cmocka_unit_test(an_old_start_is_given_up_for_time_or_for_room),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
