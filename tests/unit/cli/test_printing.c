#include <locale.h>
#include <stdlib.h>
#include <string.h>

#include "cli/report.h"
#include "cli/table.h"
#include "tests/unit/cli/testing.h"

struct capture {
	struct output output;
	struct filters filters;
	char *text;
	size_t length;
};

static void capture_start(struct capture *capture, const char *pipes)
{
	struct tokens tokens = {0};
	struct error error;

	*capture = (struct capture){.output.filters = &capture->filters};
	capture->output.file = open_memstream(&capture->text, &capture->length);
	tokens_split(&tokens, pipes, strlen(pipes));
	assert_true(filters_read(&capture->filters, tokens_all(&tokens), &error));
	assert_true(filters_compile(&capture->filters, &error));
	tokens_release(&tokens);
}

static void capture_expect(struct capture *capture, const char *expected)
{
	struct error error;

	assert_true(output_finish(&capture->output, &error));
	fclose(capture->output.file);
	assert_string_equal(capture->text, expected);
	free(capture->text);
	filters_release(&capture->filters);
}

static void expect_table(json_t *rows, const char *pipes, const char *expected)
{
	json_t *columns = json_pack("[{ss} {ss ss} {ss ss} {ss ss} {ss}]", "name", "name", "name",
	                            "rate", "type", "rate", "name", "burst", "type", "size", "name",
	                            "wait", "type", "duration", "name", "out");
	struct capture capture;

	capture_start(&capture, pipes);
	struct table *table = table_create(columns, &capture.output);
	for (size_t i = 0; i < json_array_size(rows); i++)
		table_add(table, json_array_get(rows, i));
	assert_int_equal(table_finish(table), json_array_size(rows));
	capture_expect(&capture, expected);
	json_decref(columns);
	json_decref(rows);
}

static json_t *two_rows(void)
{
	return json_pack("[{s[ii] ss} {ss si}]", "out", 300, 201, "name", "platinum", "name", "tin",
	                 "rate", 2500000);
}

TEST(columns_align_in_their_order_and_unused_ones_are_left_out)
{
	expect_table(two_rows(), "",
	             "NAME      RATE  OUT\n"
	             "platinum  -     300,201\n"
	             "tin       2.5M  -\n");
}

TEST(quantities_have_units_and_undeclared_keys_go_last)
{
	expect_table(json_pack("[{sb si sf s[]}]", "new", 1, "burst", 65536, "wait", 0.01, "out"),
	             "",
	             "BURST  WAIT  NEW\n"
	             "64k    10ms  true\n");
}

TEST(width_is_counted_in_columns_of_the_terminal)
{
	expect_table(json_pack("[{ss si} {ss si}]", "name", "日本語", "out", 1, "name", "Zürich",
	                       "out", 2),
	             "",
	             "NAME    OUT\n"
	             "日本語  1\n"
	             "Zürich  2\n");
}

TEST(control_characters_do_not_reach_the_terminal)
{
	struct capture capture;

	expect_table(json_pack("[{ss}]", "name", "a\x1b[2Jb\nc"), "", "NAME\na?[2Jb?c\n");
	capture_start(&capture, "");
	output_text(&capture.output, "a\ab\n\n\tc\n");
	capture_expect(&capture, "a?b\n\n c\n");
}

TEST(filters_keep_the_header_and_count_leaves_it_out)
{
	expect_table(two_rows(), "| include ^t.n", "NAME      RATE  OUT\ntin       2.5M  -\n");
	expect_table(two_rows(), "| exclude tin", "NAME      RATE  OUT\n");
	expect_table(two_rows(), "| include tin | exclude M | count", "1\n");
}

TEST(a_later_block_with_a_new_column_gets_a_new_header)
{
	json_t *rows = json_pack("[{ss}]", "name", "first");

	for (int i = 1; i < TABLE_BLOCK_ROWS; i++)
		json_array_append_new(rows, json_pack("{ss}", "name", "x"));
	json_array_append_new(rows, json_pack("{ss si}", "name", "last", "rate", 1000));
	expect_table(rows, "| exclude x", "NAME\nfirst\n\nNAME   RATE\nlast   1k\n");
}

static void expect_event(json_t *event, bool json, const char *expected)
{
	struct capture capture;

	capture_start(&capture, "");
	report_event(&capture.output, event, json);
	capture_expect(&capture, expected);
	json_decref(event);
}

TEST(a_traced_packet_lists_its_steps)
{
	expect_event(json_pack("{ss si ss si s[ss]}", "event", "trace", "worker", 0, "port", "west",
	                       "length", 64, "steps", "swap", "send"),
	             false, "Packet of 64 bytes from west, worker 0\n  1. swap\n  2. send\n");
}

TEST(any_other_event_takes_one_line)
{
	json_t *event = json_pack("{ss si sf}", "event", "reply", "hop", 2, "time", 0.1);

	expect_event(json_incref(event), false, "reply:  hop 2  time 0.1\n");
	expect_event(event, true, "{\"event\": \"reply\", \"hop\": 2, \"time\": 0.1}\n");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(columns_align_in_their_order_and_unused_ones_are_left_out),
		cmocka_unit_test(quantities_have_units_and_undeclared_keys_go_last),
		cmocka_unit_test(width_is_counted_in_columns_of_the_terminal),
		cmocka_unit_test(control_characters_do_not_reach_the_terminal),
		cmocka_unit_test(filters_keep_the_header_and_count_leaves_it_out),
		cmocka_unit_test(a_later_block_with_a_new_column_gets_a_new_header),
		cmocka_unit_test(a_traced_packet_lists_its_steps),
		cmocka_unit_test(any_other_event_takes_one_line),
	};

	setlocale(LC_CTYPE, "C.UTF-8");
	return cmocka_run_group_tests(tests, NULL, NULL);
}
