#include "cli/cell.h"
#include "cli/statement.h"
#include "tests/unit/cli/sample_grammar.h"
#include "tests/unit/cli/testing.h"

static void describe(UT_string *text, const struct statement *statement)
{
	const char *key;
	json_t *value;

	utstring_printf(text, "%s", statement->node->command->method);
	json_object_foreach(statement->parameters, key, value)
		utstring_printf(text, " %s=%s", key,
		                json_is_null(value) ? "(null)" : json_string_value(value));
	for (size_t i = 0; i < statement->filters.count; i++)
		utstring_printf(text, " %c/%s/", statement->filters.items[i].excludes ? '-' : '+',
		                statement->filters.items[i].pattern);
}

/* Compares with "method key=value +/pattern/", or with the error. */
static void expect(const char *line, const char *expected)
{
	struct grammar *grammar = sample_grammar();
	struct tokens tokens = {0};
	struct statement statement;
	struct error error;
	UT_string text;

	utstring_init(&text);
	tokens_split(&tokens, line, strlen(line));
	if (statement_read(&statement, grammar, &tokens, &error)) {
		describe(&text, &statement);
		statement_release(&statement);
	} else {
		utstring_printf(&text, "%s", error.message);
	}
	assert_string_equal(utstring_body(&text), expected);
	utstring_done(&text);
	tokens_release(&tokens);
	grammar_destroy(grammar);
}

TEST(keywords_take_any_case_and_abbreviation_and_values_stay_as_typed)
{
	expect("ADD Label IN 0x64 TTL Pipe", "add.label in=0x64 ttl=Pipe");
	expect("a l i 100 o 300,201 v 192.0.2.6", "add.label in=100 out=300,201 via=192.0.2.6");
}

TEST(a_whole_word_wins_and_then_a_plural)
{
	expect("trace", "trace");
	expect("tracer l one", "traceroute.lsp name=one");
	expect("show route", "show.routes");
}

TEST(an_ambiguous_word_lists_what_it_could_be)
{
	expect("sh rou", "'rou' is ambiguous; it could be router or routes");
	expect("add label in 1 b 5", "'b' is ambiguous; it could be bandwidth or burst");
}

TEST(an_unknown_word_suggests_the_nearest_or_lists_all)
{
	expect("shwo labels", "'shwo' is not a command; did you mean 'show'?");
	expect("add label in 1 vai 2", "'vai' is not a key of 'add label'; did you mean 'via'?");
	expect("add label inn 1", "'inn' is not a key of 'add label'; did you mean 'in'?");
	expect("show xyz", "'xyz' is not known after 'show'; give labels, router, routes or ospf");
	expect("show router now", "'now' is not a key of 'show router', which has none; remove it");
}

TEST(a_command_may_begin_a_longer_one)
{
	expect("show ospf", "show.ospf");
	expect("show ospf a 0", "show.ospf area=0");
	expect("sh o n", "show.ospf.neighbors");
}

TEST(what_is_missing_is_named)
{
	expect("add", "'add' is incomplete; follow it with label");
	expect("add label", "'add label' needs the key 'in' (The incoming label)");
	expect("add label in", "'in' needs a value (The incoming label)");
	expect("set switchlet bandwidth 30M", "'set switchlet' needs the key 'name' (Its name)");
	expect("set switchlet gold bandwidth", "'bandwidth' needs a value (Its rate)");
	expect("del switchlet 'go", "the quotation mark before 'go' is never closed; add a '");
}

TEST(a_positional_key_may_be_named_or_not)
{
	expect("set switchlet gold bandwidth 30M", "set.switchlet name=gold bandwidth=30M");
	expect("set switchlet name gold ba 30M", "set.switchlet name=gold bandwidth=30M");
	expect("set switchlet ba 30M n gold", "set.switchlet bandwidth=30M name=gold");
}

TEST(a_name_may_look_like_a_key)
{
	expect("set switchlet ports ports ports", "set.switchlet name=ports ports=ports");
	expect("set switchlet name burst 1k", "set.switchlet name=name burst=1k");
	expect("set switchlet name burst burst 1k", "set.switchlet name=burst burst=1k");
	expect("set switchlet b ba 40 M", "set.switchlet name=b bandwidth=40 M");
	expect("set switchlet no no burst", "set.switchlet name=no burst=(null)");
	expect("del switchlet name", "del.switchlet name=name");
	expect("del switchlet n", "del.switchlet name=n");
}

TEST(a_unit_may_be_a_word_of_its_own)
{
	expect("add label bandwidth 40 Mbit/s in 1", "add.label bandwidth=40 Mbit/s in=1");
	expect("add label in 1 bandwidth 40 MB/s", "add.label in=1 bandwidth=40 MB/s");
	expect("add label in 1 bandwidth 40 m mtu 9", "add.label in=1 bandwidth=40 m mtu=9");
	expect("add label in 1 bandwidth 40 m 9", "add.label in=1 bandwidth=40 mtu=9");
	expect("trace timeout 5 s", "trace timeout=5 s");
	expect("trace timeout 5 s 10.0.0.1", "trace timeout=5 source=10.0.0.1");
}

TEST(a_list_may_have_spaces_at_its_commas)
{
	expect("add label out 1, 2 , 3 ,4 in 1", "add.label out=1,2,3,4 in=1");
	expect("set switchlet a ports west, burst", "set.switchlet name=a ports=west,burst");
}

TEST(no_clears_a_key_in_set_only)
{
	expect("set switchlet gold NO band burst 1k",
	       "set.switchlet name=gold bandwidth=(null) burst=1k");
	expect("set switchlet gold no", "'no' needs a key after it, to put back to its default");
	expect("trace no timeout", "'no' is not a key of 'trace'; give timeout or source");
}

TEST(a_key_is_given_once)
{
	expect("add label in 1 i 2", "'in' is given twice; give it once");
	expect("set switchlet gold name tin", "'name' is given twice; give it once");
	expect("set switchlet gold burst 1 no burst", "'burst' is given twice; give it once");
}

TEST(a_value_must_be_utf8)
{
	expect("del switchlet caf\xe9", "the value of 'name' is not UTF-8; type it again");
}

TEST(filters_chain)
{
	expect("show labels | i 100 200 | EX 'a b' | c", "show.labels +/100 +200/ -/a b/");
	expect("show labels |", "'|' needs a filter after it; give include, exclude or count");
	expect("show labels | include", "'include' needs the text to look for after it");
	expect("show labels | count | include 1", "nothing can follow 'count'; put it last");
	expect("| count", "'|' needs a command before it");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(keywords_take_any_case_and_abbreviation_and_values_stay_as_typed),
		cmocka_unit_test(a_whole_word_wins_and_then_a_plural),
		cmocka_unit_test(an_ambiguous_word_lists_what_it_could_be),
		cmocka_unit_test(an_unknown_word_suggests_the_nearest_or_lists_all),
		cmocka_unit_test(a_command_may_begin_a_longer_one),
		cmocka_unit_test(what_is_missing_is_named),
		cmocka_unit_test(a_positional_key_may_be_named_or_not),
		cmocka_unit_test(a_name_may_look_like_a_key),
		cmocka_unit_test(a_unit_may_be_a_word_of_its_own),
		cmocka_unit_test(a_list_may_have_spaces_at_its_commas),
		cmocka_unit_test(no_clears_a_key_in_set_only),
		cmocka_unit_test(a_key_is_given_once),
		cmocka_unit_test(a_value_must_be_utf8),
		cmocka_unit_test(filters_chain),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
