/* UTF-8, hexadecimal, and messages that are safe to print. */
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "tests/support/testing.h"

TEST(only_the_shortest_form_of_a_real_character_is_utf8)
{
	static const char *const good[] = {"\xc2\x80", "\xe0\xa0\x80", "\xed\x9f\xbf",
	                                   "\xf4\x8f\xbf\xbf"};
	static const char *const bad[] = {"\x80",         "\xc1\xbf", "\xe0\x9f\xbf",
	                                  "\xed\xa0\x80", "\xe2\x82", "\xf4\x90\x80\x80"};

	for (size_t i = 0; i < ARRAY_SIZE(good); i++)
		assert_true(text_is_utf8(good[i], strlen(good[i])));
	for (size_t i = 0; i < ARRAY_SIZE(bad); i++)
		assert_false(text_is_utf8(bad[i], strlen(bad[i])));
}

TEST(a_message_holds_no_control_characters)
{
	struct error error;

	error_set(&error, "%s", "é\x1b[0m\n\x7f\xc2\x9b\xff");
	assert_string_equal(error.message, "é?[0m?????");
}

TEST(a_message_that_is_cut_short_stays_utf8)
{
	struct error error;

	error_set(&error, "%*s€", (int)sizeof error.message - 3, "");
	assert_int_equal(strlen(error.message), sizeof error.message - 1);
	assert_true(text_is_printable(error.message));
}

TEST(a_located_error_starts_with_its_file_and_line)
{
	struct error error = {"why", 7}, lineless = {"why"};

	error_locate(&error, "f");
	error_locate(&lineless, "f");
	assert_string_equal(error.message, "f:7: why");
	assert_string_equal(lineless.message, "f: why");
}

TEST(hexadecimal_is_whole_bytes_that_fit)
{
	uint8_t bytes[2];
	size_t count;

	assert_true(hex_parse("0aFf", bytes, sizeof bytes, &count));
	assert_int_equal(count, 2);
	assert_memory_equal(bytes, "\x0a\xff", 2);
	assert_false(hex_parse("0aF", bytes, sizeof bytes, &count));
	assert_false(hex_parse("0x0a", bytes, sizeof bytes, &count));
	assert_false(hex_parse("000000", bytes, sizeof bytes, &count));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(only_the_shortest_form_of_a_real_character_is_utf8),
		cmocka_unit_test(a_message_holds_no_control_characters),
		cmocka_unit_test(a_message_that_is_cut_short_stays_utf8),
		cmocka_unit_test(a_located_error_starts_with_its_file_and_line),
		cmocka_unit_test(hexadecimal_is_whole_bytes_that_fit),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
