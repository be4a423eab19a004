/* The addresses, routes and configurations that follow from a lab file. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>
#undef fail /* cmocka's; base/error.h has its own */

#include "ctrl/model/syntax.h"
#include "lab/plan/drawing.h"
#include "lab/plan/file.h"
#include "lab/plan/names.h"
#include "lab/plan/router.h"

/* h1 - p1 = p2 - p3 - h2, with two links from p1 to p2. */
#define CHAIN(top, p1_keys) \
	"hosts = (\"h1\", { name = \"h2\"; aliases = [\"www\", \"mail\"]; });\n" \
	"links = ([\"h1\", \"p1\"], [\"p1\", \"p2\"], [\"p2\", \"p3\"], [\"p3\", \"h2\"],\n" \
	"  { ends = [\"p2\", \"p1\"]; subnet = \"192.0.2.0/31\"; mtu = 9000; });\n" top "\n" \
	"routers = ({ name = \"p1\";\n" p1_keys "}, \"p2\", \"p3\");\n"

static struct lab_topology *topology;
static struct lab_config config; /* of the first router */

static void plan(const char *text)
{
	struct error error = {0};

	topology = lab_parse(text, &error);
	assert_string_equal(error.message, "");
	assert_true(lab_router_config(topology, topology->nodes, &config, &error));
}

static int forget(void **state)
{
	(void)state;
	lab_config_free(&config);
	lab_topology_free(topology);
	topology = NULL;
	return 0;
}

static void assert_holds(const char *text, const char *part)
{
	if (!strstr(text, part))
		assert_string_equal(text, part);
}

static uint32_t origin_of(const char *part)
{
	unsigned long line = 1;

	assert_holds(config.text, part);
	for (const char *at = config.text; at < strstr(config.text, part); at++)
		line += *at == '\n';
	return lab_config_origin(&config, line, 0);
}

static void ports_are_named_after_peers_and_numbered_by_link(void **state)
{
	(void)state;
	plan(CHAIN("", ""));
	assert_holds(config.text, "hostname = \"p1\";\nrouter-id = \"10.255.0.1\";");
	assert_holds(config.text, "{ name = \"h1\"; type = \"af_xdp\"; device = \"eth0\"; mac = "
	                          "\"02:00:00:00:01:02\"; address = \"10.0.1.1/24\"; }");
	assert_holds(config.text, "address = \"10.0.2.1/24\"; mpls-mtu = 1548;");
	assert_holds(config.text, "{ name = \"p2.2\"; type = \"af_packet\"; device = \"eth2\";");
	assert_holds(config.text, "address = \"192.0.2.1/31\"; mpls-mtu = 9048; mtu = 9000;");
}

static void routes_reach_all_that_is_not_connected(void **state)
{
	(void)state;
	plan(CHAIN("", ""));
	assert_holds(config.text, "routes = (\n"
	                          "  { prefix = \"10.255.0.2/32\"; via = \"10.0.2.2\"; },\n"
	                          "  { prefix = \"10.0.3.0/24\"; via = \"10.0.2.2\"; },\n"
	                          "  { prefix = \"10.255.0.3/32\"; via = \"10.0.2.2\"; },\n"
	                          "  { prefix = \"10.0.4.0/24\"; via = \"10.0.2.2\"; } );\n");
}

static void routes_take_the_short_way_and_never_cross_a_host(void **state)
{
	(void)state;
	plan("routers = (\"a\", \"b\", \"c\", \"d\", \"e\", \"far\"); hosts = (\"h\");"
	     "links = ([\"a\", \"b\"], [\"b\", \"c\"], [\"c\", \"d\"], [\"d\", \"e\"], [\"e\", "
	     "\"a\"],"
	     "[\"a\", \"h\"], [\"h\", \"far\"]);");
	assert_holds(config.text, "\"10.255.0.3/32\"; via = \"10.0.1.2\"");
	assert_holds(config.text, "\"10.255.0.4/32\"; via = \"10.0.5.1\"");
	assert_null(strstr(config.text, "10.255.0.6"));
}

static void given_routes_replace_the_static_ones(void **state)
{
	(void)state;
	plan(CHAIN("", "routes = ({ prefix = \"h2\"; out = [16]; via = \"p2.2\"; },"
	               "{ prefix = \"p2\"; via = \"p2.2\"; count = 2; });"));
	assert_holds(config.text,
	             "routes = (\n"
	             "  { prefix = \"10.0.4.0/24\"; out = [16]; via = \"192.0.2.0\"; },\n"
	             "  { prefix = \"10.255.0.2/32\"; via = \"192.0.2.0\"; count = 2; },\n"
	             "  { prefix = \"10.0.3.0/24\"; via = \"10.0.2.2\"; } );\n");
}

static void routing_can_be_turned_off(void **state)
{
	(void)state;
	plan(CHAIN("routing = \"none\";", ""));
	assert_null(strstr(config.text, "routes"));
}

static void names_stand_for_addresses_only_where_one_is_expected(void **state)
{
	(void)state;
	plan(CHAIN("", "lsps = ({ name = \"p3\"; to = \"p3\"; prefixes = [\"h2\", \"mail\"]; });"
	               "vlans = ({ port = \"h1\"; to = \"p2\"; });"));
	assert_holds(config.text, "{ name = \"p3\"; to = \"10.255.0.3\"; "
	                          "prefixes = [\"10.0.4.0/24\", \"10.0.4.4/32\"]; }");
	assert_holds(config.text, "{ port = \"h1\"; to = \"p2\"; }");
}

static void a_router_is_laid_over_the_defaults_and_keeps_its_lines(void **state)
{
	(void)state;
	plan(CHAIN(
		"defaults = { ttl = \"pipe\"; new = { a = 1; b = 2; }; labels = ({ in = 16; }); };"
		"link-defaults = { bandwidth = \"1G\"; };",
		"TTL = \"uniform\"; new = { B = 3; }; labels = ({ in = 17; });\n"
		"ports = ({ name = \"h1\"; bandwidth = \"5M\"; });"));
	assert_null(strstr(config.text, "pipe"));
	assert_null(strstr(config.text, "b = 2"));
	assert_int_equal(origin_of("ttl = \"uniform\";"), 6);
	assert_int_equal(origin_of("new = { a = 1;"), 4);
	assert_int_equal(origin_of("b = 3;"), 6);
	assert_int_equal(origin_of("in = 16"), 4);
	assert_int_equal(origin_of("in = 17"), 6);
	assert_int_equal(origin_of("mtu = 9000"), 3);
	assert_int_equal(origin_of("\"1G\""), 4);
	assert_holds(config.text, "\"10.0.1.1/24\";\n    bandwidth = \"5M\"; }");
}

static void values_pass_through_unchanged(void **state)
{
	struct error error = {0};
	config_t tree;

	(void)state;
	plan(CHAIN("", "odd = [\"a\\\"b\\\\c\\n\", 10000000000, \"\"];"));
	assert_true(syntax_parse(config.text, &tree, &error));
	const config_setting_t *odd = config_lookup(&tree, "odd");
	assert_string_equal(config_setting_get_string_elem(odd, 0), "a\"b\\c\n");
	assert_string_equal(config_setting_get_string_elem(odd, 1), "10000000000");
	assert_string_equal(config_setting_get_string_elem(odd, 2), "");
	config_destroy(&tree);
}

static void the_hosts_file_gives_a_router_its_id_first(void **state)
{
	(void)state;
	plan(CHAIN("", ""));
	char *hosts = lab_hosts_text(topology);
	assert_holds(hosts, "\n10.255.0.3 p3\n10.0.3.2 p3 p3.p2\n10.0.4.1 p3 p3.h2\n");
	assert_holds(hosts, "\n10.0.4.2 h2 h2.p3\n10.0.4.3 www\n10.0.4.4 mail\n");
	free(hosts);
}

static void the_drawing_quotes_names_and_marks_cuts(void **state)
{
	(void)state;
	plan("routers = (\"node\", \"a-b\"); links = ([\"node\", \"a-b\"]);");
	char *drawing = lab_drawing_text(topology, &(struct lab_view){(bool[]){true, true}});
	assert_holds(drawing, "\"node\" -- \"a-b\" [label=\"10.0.1.0/24\", style=dashed");
	free(drawing);
}

#define PLAN_TEST(test) cmocka_unit_test_teardown(test, forget)

int main(void)
{
	const struct CMUnitTest tests[] = {
		PLAN_TEST(ports_are_named_after_peers_and_numbered_by_link),
		PLAN_TEST(routes_reach_all_that_is_not_connected),
		PLAN_TEST(routes_take_the_short_way_and_never_cross_a_host),
		PLAN_TEST(given_routes_replace_the_static_ones),
		PLAN_TEST(routing_can_be_turned_off),
		PLAN_TEST(names_stand_for_addresses_only_where_one_is_expected),
		PLAN_TEST(a_router_is_laid_over_the_defaults_and_keeps_its_lines),
		PLAN_TEST(values_pass_through_unchanged),
		PLAN_TEST(the_hosts_file_gives_a_router_its_id_first),
		PLAN_TEST(the_drawing_quotes_names_and_marks_cuts),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
