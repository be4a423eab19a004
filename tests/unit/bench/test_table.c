#include <math.h>
#include <stdlib.h>

#include "bench/report/table.h"
#include "tests/unit/cli/testing.h"

static void assert_printed(bool markdown, const char *expected)
{
	static const struct column columns[] = {
		{"name", "Name", TABLE_TEXT}, {"count", "N", 0}, {"rate", "Rate", 2}, {0}};
	struct bench bench = {.tables = json_array()};
	json_t *table = table_create(&bench, "sample", "Title", columns);
	char *text;
	size_t size;
	FILE *output = open_memstream(&text, &size);

	TABLE_ADD(table, {.text = "first"}, {1000}, {1.234});
	TABLE_ADD(table, {.text = "b"}, {2}, {INFINITY});
	table_print(output, table, markdown);
	fclose(output);
	assert_string_equal(text, expected);
	free(text);
	json_decref(bench.tables);
}

TEST(text_is_aligned)
{
	assert_printed(false, "\nTitle:\n\n"
	                      "  Name      N  Rate\n"
	                      "  first  1000  1.23\n"
	                      "  b         2     -\n");
}

TEST(markdown_has_rules)
{
	assert_printed(true, "\nTitle:\n\n"
	                     "| Name  |    N | Rate |\n"
	                     "|-------|-----:|-----:|\n"
	                     "| first | 1000 | 1.23 |\n"
	                     "| b     |    2 |    - |\n");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(text_is_aligned),
		cmocka_unit_test(markdown_has_rules),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
