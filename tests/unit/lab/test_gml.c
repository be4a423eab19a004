/* The lab that a GML topology gives, and how each mistake in one is reported. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <string.h>

#include <cmocka.h>
#undef fail /* cmocka's; base/error.h has its own */

#include "base/memory.h"
#include "lab/plan/file.h"
#include "lab/plan/setting.h"
#include "lab/plan/writer.h"

#define TWO_NODES "graph [ node [ id 1 ] node [ id 2 ]\n"

static struct lab_topology *topology;

static void plan(const char *text)
{
	struct error error = {0};

	topology = lab_parse(text, &error);
	assert_string_equal(error.message, "");
}

static int forget(void **state)
{
	(void)state;
	lab_topology_free(topology);
	topology = NULL;
	return 0;
}

static void labels_become_valid_unique_names(void **state)
{
	static const char *const names[] = {
		"st-louis",     "st-louis_2",   "n7", "zrich", "n3rd-street", "lo_6",
		"llanfairpwll", "llanfairpw_8", "n",  "a-b",   "kln-at-t"};

	(void)state;
	plan("graph [ node [ id 1 label \"St. Louis\" ] node [ id 2 label \"ST LOUIS\" ]\n"
	     "node [ id 7 ] node [ id 4 label \"Z\xc3\xbcrich\" ] node [ id 5 label \" 3rd "
	     "Street\" ]\n"
	     "node [ id 6 label \"lo\" ] node [ id 8 label \"Llanfairpwllgwyngyll\" ]\n"
	     "node [ id 9 label \"Llanfairpwll 2\" ] node [ id 10 label \"?\" ]\n"
	     "node [ id 11 label \"a [#] b\" ] node [ id 12 label \"K&#246;ln AT&T\" ] ]");
	assert_int_equal(topology->router_count, ARRAY_SIZE(names));
	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		assert_string_equal(topology->nodes[i].name, names[i]);
	assert_int_equal(topology->nodes[5].line, 3);
}

static void parallel_edges_and_lone_nodes_stay_and_self_loops_go(void **state)
{
	(void)state;
	plan("# a comment\nCreator \"yEd\" Version 2.2\n"
	     "Graph [ edge [ source 2 target 1 ] node [ id 1 graphics [ id 9 label \"x\" ] ]\n"
	     "node [ id 2 ] node [ id 3 ] edge [ source 2 target 2 ] edge [ source 1 target 2 ] ]");
	assert_int_equal(topology->link_count, 2);
	assert_string_equal(topology->links[1].ends[0].port, "n2.2");
	assert_int_equal(topology->links[1].line, 4);
	assert_int_equal(topology->nodes[2].end_count, 0);
}

static void opposite_edges_of_a_directed_graph_are_one_link(void **state)
{
	(void)state;
	plan(TWO_NODES "directed 1 edge [ source 1 target 2 ] edge [ source 2 target 1 ]"
	               "edge [ source 2 target 1 ] ]");
	assert_int_equal(topology->link_count, 2);
}

static void an_edge_gives_its_speed(void **state)
{
	(void)state;
	plan(TWO_NODES
	     "edge [ source 1 target 2 LinkSpeedRaw 1.55E8 ] edge [ source 1 target 2 ] ]");
	assert_string_equal(lab_member_text(topology->links[0].settings, "bandwidth"), "155M");
	assert_string_equal(lab_member_text(topology->links[1].settings, "bandwidth"), "10G");
}

static const struct {
	const char *text;
	uint32_t line;
	const char *says;
} mistakes[] = {
	{"\ngraph [ ]", 2, "no nodes"},
	{"graph", 1, "has no value"},
	{TWO_NODES, 1, "never closed"},
	{TWO_NODES "] ]", 2, "']' is not a key"},
	{TWO_NODES "] node [ id 3 ]", 2, "outside the graph"},
	{TWO_NODES "] graph [ ]", 2, "second graph"},
	{TWO_NODES "node [ id 3\nnode [ id 4 ] ]", 2, "still open at the node on line 3"},
	{TWO_NODES "node [ label \"a ] ]", 2, "string is never closed"},
	{TWO_NODES "node [ id ] ]", 2, "id has no value"},
	{TWO_NODES "node [ label \"a\" ] ]", 2, "has no id"},
	{TWO_NODES "node [ id 1 ] ]", 2, "the one on line 1"},
	{TWO_NODES "edge [ source 1 ] ]", 2, "has no target"},
	{TWO_NODES "edge [ source 5 target 1 ] ]", 2, "source is 5, and no node"},
	{TWO_NODES "edge [ source 1 target 2 LinkSpeedRaw \"fast\" ] ]", 2, "is no rate"},
	{TWO_NODES "edge [ source 1 target 2 LinkSpeedRaw 1e30 ] ]", 2, "is no rate"},
};

static void assert_refused(const char *text, uint32_t line, const char *says)
{
	struct error error = {0};

	assert_null(lab_parse(text, &error));
	if (!strstr(error.message, says))
		assert_string_equal(error.message, says);
	assert_int_equal(error.line, line);
}

static void each_mistake_names_its_line_and_remedy(void **state)
{
	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(mistakes); i++)
		assert_refused(mistakes[i].text, mistakes[i].line, mistakes[i].says);
}

static void assert_too_many(const char *line, unsigned limit, const char *says)
{
	struct lab_writer writer;
	FILE *out = lab_writer_open(&writer);

	fputs("graph [\n", out);
	for (unsigned i = 0; i <= limit; i++)
		fprintf(out, "%s\n", line);
	char *text = lab_writer_finish(&writer);
	assert_refused(text, limit + 2, says);
	free(text);
}

static void the_limits_are_stated(void **state)
{
	(void)state;
	assert_too_many("node [ ]", LAB_MAX_NODES, "at most 1024 nodes");
	assert_too_many("edge [ ]", LAB_MAX_LINKS, "at most 4096 edges");
	assert_too_many("list [", 31, "more than 32 deep");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_teardown(labels_become_valid_unique_names, forget),
		cmocka_unit_test_teardown(parallel_edges_and_lone_nodes_stay_and_self_loops_go,
	                                  forget),
		cmocka_unit_test_teardown(opposite_edges_of_a_directed_graph_are_one_link, forget),
		cmocka_unit_test_teardown(an_edge_gives_its_speed, forget),
		cmocka_unit_test(each_mistake_names_its_line_and_remedy),
		cmocka_unit_test(the_limits_are_stated),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
