/* "Did you mean". */
#include <string.h>

#include "base/memory.h"
#include "base/suggest.h"
#include "tests/support/testing.h"

static void suggests(const char *typed, const char *best, unsigned distance)
{
	static const char *const known[] = {"out", "mtu", "port", "ports", "bandwidth"};
	struct suggestion suggestion = {typed};

	for (size_t i = 0; i < ARRAY_SIZE(known); i++)
		suggestion_offer(&suggestion, known[i]);
	assert_string_equal(suggestion.best, best);
	assert_int_equal(suggestion.distance, distance);
}

TEST(a_missing_extra_wrong_or_swapped_letter_is_one_edit)
{
	suggests("bandwith", "bandwidth", 1);
	suggests("banddwidth", "bandwidth", 1);
	suggests("bendwidth", "bandwidth", 1);
	suggests("bandwidht", "bandwidth", 1);
}

TEST(letter_case_is_no_edit)
{
	suggests("PORTS", "ports", 0);
	suggests("BANDWIDHT", "bandwidth", 1);
}

TEST(the_first_of_equally_near_words_wins)
{
	suggests("portz", "port", 1);
	suggests("", "out", 3);
}

TEST(a_very_long_word_is_judged_by_its_start)
{
	char typed[1000] = "bandwidth";

	memset(typed + 9, '#', sizeof typed - 10);
	suggests(typed, "bandwidth", 48 - 9);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_missing_extra_wrong_or_swapped_letter_is_one_edit),
		cmocka_unit_test(letter_case_is_no_edit),
		cmocka_unit_test(the_first_of_equally_near_words_wins),
		cmocka_unit_test(a_very_long_word_is_judged_by_its_start),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
