#include <utstring.h>

#include "tests/unit/cli/sample_grammar.h"
#include "tests/unit/cli/testing.h"

typedef void describer(UT_string *text, const char *line, const struct completion *completion);

static void expect(describer *describe, const char *line, const char *expected)
{
	struct grammar *grammar = sample_grammar();
	struct tokens tokens = {0};
	struct completion completion;
	struct error error;
	UT_string text;

	utstring_init(&text);
	tokens_split(&tokens, line, strlen(line));
	if (completion_at_end(&completion, grammar, &tokens, sample_source, &error))
		describe(&text, line, &completion);
	else
		utstring_printf(&text, "%s", error.message);
	assert_string_equal(utstring_body(&text), expected);
	utstring_done(&text);
	completion_release(&completion);
	tokens_release(&tokens);
	grammar_destroy(grammar);
}

static void listed(UT_string *text, const char *line, const struct completion *completion)
{
	(void)line;
	for (size_t i = 0; i < completion->count; i++)
		utstring_printf(text, "%s%s", i ? " " : "", completion->items[i].word);
}

static void after_tab(UT_string *text, const char *line, const struct completion *completion)
{
	char *replacement = completion_replacement(completion);

	utstring_printf(text, "%.*s%s", (int)(strlen(line) - strlen(completion->typed)), line,
	                replacement ? replacement : completion->typed);
	free(replacement);
}

TEST(the_words_of_commands_are_listed_once_each_in_order)
{
	expect(listed, "", "add del exit help quit set show trace traceroute");
	expect(listed, "show r", "router routes");
	expect(listed, "sh ospf ", "database neighbors area | <Enter>");
	expect(listed, "help show l", "labels");
}

TEST(keys_that_are_given_are_not_offered_again)
{
	expect(listed, "add label ", "<number> in out via bandwidth burst mtu ttl");
	expect(listed, "add label in 1 out 2, 3 bandwidth 4 M ", "via burst mtu ttl <Enter>");
	expect(listed, "set switchlet gold burst 1 no ", "bandwidth shaped ports");
}

TEST(a_value_has_a_hint_and_its_choices)
{
	expect(listed, "add label via ", "<address>");
	expect(listed, "add label ttl ", "<choice> uniform pipe");
	expect(listed, "set switchlet gold shaped ", "<boolean> true false");
	expect(listed, "set switchlet gold ports west, ", "<name>,... east west west2");
}

TEST(a_wrong_line_gets_its_error)
{
	expect(listed, "shwo ", "'shwo' is not a command; did you mean 'show'?");
	expect(listed, "trace sorce ", "'sorce' is not a key of 'trace'; did you mean 'source'?");
}

TEST(tab_completes_a_word_or_what_the_candidates_share)
{
	expect(after_tab, "SH", "show ");
	expect(after_tab, "show r", "show route");
	expect(after_tab, "s", "s");
	expect(after_tab, "add label via ", "add label via ");
	expect(after_tab, "add label ttl U", "add label ttl uniform ");
	expect(after_tab, "show labels |i", "show labels |include ");
}

TEST(tab_prefers_a_live_name_to_a_key)
{
	expect(after_tab, "set switchlet ", "set switchlet gold ");
	expect(after_tab, "set switchlet n", "set switchlet name ");
	expect(after_tab, "set switchlet name ", "set switchlet name gold ");
}

TEST(tab_completes_the_last_item_of_a_list)
{
	expect(after_tab, "set switchlet gold ports west,e", "set switchlet gold ports west,east");
	expect(after_tab, "set switchlet gold ports w", "set switchlet gold ports west");
}

TEST(tab_does_not_guess_from_part_of_a_table)
{
	expect(listed, "show labels in 1", "<number> 100");
	expect(after_tab, "show labels in 1", "show labels in 1");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_words_of_commands_are_listed_once_each_in_order),
		cmocka_unit_test(keys_that_are_given_are_not_offered_again),
		cmocka_unit_test(a_value_has_a_hint_and_its_choices),
		cmocka_unit_test(a_wrong_line_gets_its_error),
		cmocka_unit_test(tab_completes_a_word_or_what_the_candidates_share),
		cmocka_unit_test(tab_prefers_a_live_name_to_a_key),
		cmocka_unit_test(tab_completes_the_last_item_of_a_list),
		cmocka_unit_test(tab_does_not_guess_from_part_of_a_table),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
