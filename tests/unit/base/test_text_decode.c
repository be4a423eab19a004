/* The forms in which editors save a file. */
#include <stdlib.h>
#include <string.h>

#include "base/text_file.h"
#include "tests/support/testing.h"

#define DECODES(bytes, expected) decodes(bytes, sizeof(bytes) - 1, expected)
#define REFUSED_AT(bytes) refused_at(bytes, sizeof(bytes) - 1)

static void decodes(const char *bytes, size_t length, const char *expected)
{
	struct error error = {0};
	char *text = text_decode(bytes, length, &error);

	assert_string_equal(text ?: error.message, expected);
	free(text);
}

static uint32_t refused_at(const char *bytes, size_t length)
{
	struct error error = {0};

	assert_null(text_decode(bytes, length, &error));
	assert_non_null(strstr(error.message, "save it as UTF-8"));
	return error.line;
}

TEST(text_always_ends_in_one_added_or_given_newline)
{
	DECODES("", "\n");
	DECODES("x", "x\n");
	DECODES("x\n", "x\n");
	DECODES("x\n\n", "x\n\n");
}

TEST(every_kind_of_line_end_becomes_one_newline)
{
	DECODES("a\r\nb\rc\nd\r\r\ne", "a\nb\nc\nd\ne\n");
	DECODES("a\r\n\r\nb\r\rc", "a\n\nb\n\nc\n");
}

TEST(utf8_is_kept_and_its_marks_are_dropped)
{
	DECODES("é€😀", "é€😀\n");
	DECODES("\xef\xbb\xbfx\n\xef\xbb\xbfy", "x\ny\n");
}

TEST(utf16_is_read_in_either_order_with_or_without_a_mark)
{
	DECODES("\xff\xfex\0\xe9\0\r\0\n\0", "xé\n");
	DECODES("\xfe\xff\0x\0\xe9", "xé\n");
	DECODES("x\0\xac\x20", "x€\n");
	DECODES("\0x\xd8\x3d\xde\0", "x😀\n");
}

TEST(utf32_is_read_in_either_order_with_or_without_a_mark)
{
	DECODES("\xff\xfe\0\0x\0\0\0", "x\n");
	DECODES("\0\0\xfe\xff\0\0\0x", "x\n");
	DECODES("x\0\0\0\0\xf6\1\0", "x😀\n");
	DECODES("\0\0\0x", "x\n");
}

TEST(bytes_that_are_not_utf8_are_latin1)
{
	DECODES("\xe9t\xe9 é", "été é\n");
	DECODES("\xc0\xaf", "À¯\n");
	DECODES("x\xc3", "xÃ\n");
}

TEST(no_break_spaces_and_the_end_mark_of_dos_do_no_harm)
{
	DECODES("x\xc2\xa0=\xa0y\r\n\x1a", "x = y\n");
}

TEST(broken_utf16_is_refused)
{
	assert_int_equal(REFUSED_AT("\xff\xfex\0y"), 1);
	assert_int_equal(REFUSED_AT("\xff\xfe\x3d\xd8x\0"), 1);
}

TEST(a_zero_byte_is_refused_at_its_line_whatever_the_line_ends)
{
	assert_int_equal(REFUSED_AT("xx\ny\nz\0"), 3);
	assert_int_equal(REFUSED_AT("xx\r\ny\r\nz\0"), 3);
	assert_int_equal(REFUSED_AT("xx\ry\rz\0"), 3);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(text_always_ends_in_one_added_or_given_newline),
		cmocka_unit_test(every_kind_of_line_end_becomes_one_newline),
		cmocka_unit_test(utf8_is_kept_and_its_marks_are_dropped),
		cmocka_unit_test(utf16_is_read_in_either_order_with_or_without_a_mark),
		cmocka_unit_test(utf32_is_read_in_either_order_with_or_without_a_mark),
		cmocka_unit_test(bytes_that_are_not_utf8_are_latin1),
		cmocka_unit_test(no_break_spaces_and_the_end_mark_of_dos_do_no_harm),
		cmocka_unit_test(broken_utf16_is_refused),
		cmocka_unit_test(a_zero_byte_is_refused_at_its_line_whatever_the_line_ends),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
