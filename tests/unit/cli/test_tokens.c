#include <utstring.h>

#include "cli/tokens.h"
#include "tests/unit/cli/testing.h"

/* Compares with the words in brackets and the pipes bare, and releases the tokens. */
static void expect_tokens(struct tokens *tokens, const char *expected)
{
	UT_string text;

	utstring_init(&text);
	for (size_t i = 0; i < tokens->count; i++)
		utstring_printf(&text, tokens->items[i].pipe ? "%s" : "[%s]",
		                tokens->items[i].text);
	assert_string_equal(utstring_body(&text), expected);
	utstring_done(&text);
	tokens_release(tokens);
}

static struct tokens split(const char *line)
{
	struct tokens tokens = {0};

	tokens_split(&tokens, line, strlen(line));
	return tokens;
}

static void expect_split(const char *line, const char *expected)
{
	struct tokens tokens = split(line);

	expect_tokens(&tokens, expected);
}

TEST(any_white_space_separates_words)
{
	expect_split(" \tshow   labels\r", "[show][labels]");
	expect_split("  ", "");
}

TEST(quotes_group_and_hide_each_other)
{
	expect_split("a \"b c\" 'd \"e\"' \"\"", "[a][b c][d \"e\"][]");
	expect_split("a\"b c\"d '|' \"#\"", "[ab cd][|][#]");
}

TEST(a_comment_starts_only_at_the_start_of_a_word)
{
	expect_split("a b#c # it's | over", "[a][b#c]");
	expect_split("#all", "");
}

TEST(a_pattern_keeps_its_bars_and_backslashes)
{
	expect_split("show labels|include 1\\.0|200 |count",
	             "[show][labels]|[include][1\\.0|200]|[count]");
}

TEST(the_end_of_the_line_is_described)
{
	struct tokens word = split("show la"), space = split("show "), quote = split("a 'b ");

	assert_true(word.in_word);
	assert_false(space.in_word);
	assert_int_equal(word.open_quote, 0);
	assert_int_equal(quote.open_quote, '\'');
	expect_tokens(&word, "[show][la]");
	expect_tokens(&space, "[show]");
	expect_tokens(&quote, "[a][b ]");
}

TEST(only_a_command_or_a_filter_in_one_argument_is_split_again)
{
	char *arguments[] = {"set port", "device", "it's #1", "| include a", "|", "count"};
	struct tokens tokens = {0};

	tokens_from_arguments(&tokens, arguments, 6);
	expect_tokens(&tokens, "[set][port][device][it's #1]|[include][a]|[count]");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(any_white_space_separates_words),
		cmocka_unit_test(quotes_group_and_hide_each_other),
		cmocka_unit_test(a_comment_starts_only_at_the_start_of_a_word),
		cmocka_unit_test(a_pattern_keeps_its_bars_and_backslashes),
		cmocka_unit_test(the_end_of_the_line_is_described),
		cmocka_unit_test(only_a_command_or_a_filter_in_one_argument_is_split_again),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
