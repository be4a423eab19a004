/* What a lab file may say, and how each mistake in one is reported. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <string.h>

#include <cmocka.h>
#undef fail /* cmocka's; base/error.h has its own */

#include "base/memory.h"
#include "lab/plan/file.h"
#include "lab/plan/router.h"
#include "lab/plan/writer.h"

#define NODES "routers = (\"p1\", \"p2\"); hosts = (\"h1\", \"h2\");\n"
#define P1(keys) \
	"links = ([\"p1\", \"p2\"], { ends = [\"p1\", \"h1\"]; subnet = \"none\"; });\n" \
	"hosts = (\"h1\"); routers = (\"p2\", { name = \"p1\";\n" keys " });"
#define LINK(keys) NODES "links = ({ ends = [\"p1\", \"p2\"];\n" keys " });"
#define SEGMENT(keys) NODES "links = ({ ends = [\"p1\", \"p2\", \"h1\"];\n" keys " });"

static const struct {
	const char *text;
	uint32_t line;
	const char *says;
} mistakes[] = {
	{"", 1, "the lab is empty"},
	{"\nversion = 2;", 2, "reads version = 1"},
	{NODES "link = ();", 2, "did you mean 'links'"},
	{NODES "Hosts = ();", 2, "given twice"},
	{NODES "routing = \"rip\";", 2, "\"static\" or \"none\""},
	{NODES "defaults = 3;", 2, "is a group"},
	{NODES "defaults = { router-id = \"1.1.1.1\"; };", 2, "cannot be a default"},
	{"routers = \"p1\";", 1, "is a list"},
	{"routers = (\n{ ttl = \"pipe\"; });", 2, "has no name"},
	{"routers = (\"1st\");", 1, "cannot be a name"},
	{"routers = (\"a\\\"b\");", 1, "cannot be a name"},
	{"routers = (\"sixteen-letters-\");", 1, "cannot be a name"},
	{"routers = (\"eth0\");", 1, "has a meaning in Linux"},
	{"routers = (\"p1\");\nhosts = (\"P1\");", 2, "also used on line 1"},
	{"hosts = ({ name = \"h1\";\nalias = []; });", 2, "did you mean 'aliases'"},
	{"hosts = ({ name = \"h1\";\naliases = [\"www\"]; });", 2, "no link with a subnet"},
	{"hosts = (\"h1\", { name = \"h2\"; aliases = [\"www\"]; });\n"
         "links = ({ ends = [\"h1\", \"h2\"]; subnet = \"192.0.2.0/30\"; });",
         1, "no address left"},
	{NODES "links = ([\"p1\", \"p22\"]);", 2, "did you mean 'p2'"},
	{NODES "links = ([\"p1\", \"p1\"]);", 2, "to itself"},
	{NODES "links = ([\"p1\"]);", 2, "joins two nodes"},
	{NODES "links = ([\"p1\", \"p2\", \"p1\"]);", 2, "to itself"},
	{SEGMENT("name = \"h2\";"), 3, "also used on line 1"},
	{SEGMENT("name = \"a b\";"), 3, "cannot be a name"},
	{SEGMENT("subnet = \"192.0.2.0/30\";"), 2, "no room for 3 ends"},
	{"routers = (\"a\", \"b\", \"lan1\");\nlinks = ([\"a\", \"b\", \"lan1\"]);", 2,
         "give it a name"},
	{SEGMENT("") "\ndefaults = { labels = ({ in = 16; via = \"lan1\"; }); };", 4,
         "is a segment"},
	{LINK("name = \"east\";"), 3, "assigned by the lab"},
	{NODES "sim = 3;", 2, "is a group"},
	{NODES "links = (\"p1\", \"p2\");", 2, "joins two nodes"},
	{NODES "links = ({ ends = [\"h1\", \"h2\"];\nbandwidth = 5; });", 3, "two hosts"},
	{"routers = (\"a\", \"fifteen-letters\");\nlinks = ([\"a\", \"fifteen-letters\"],\n"
         "[\"a\", \"fifteen-letters\"]);",
         3, "shorten"},
	{LINK("mtu = 4294968796;"), 3, "mtu: "},
	{LINK("mtu = [1500];"), 3, "takes one value"},
	{LINK("type = \"pci\";"), 3, "\"af_xdp\" or \"af_packet\""},
	{LINK("device = \"eno1\";"), 3, "assigned by the lab"},
	{LINK("subnet = \"192.0.2.1/24\";"), 3, "write 192.0.2.0/24"},
	{LINK("subnet = \"192.0.2.1/32\";"), 3, "/8 to /31"},
	{LINK("subnet = \"127.0.0.0/24\";"), 3, "unicast"},
	{LINK("subnet = \"10.255.0.0/24\";"), 1, "router ID 10.255.0.1 lies in the subnet"},
	{LINK("subnet = \"10.0.0.0/16\"; },\n{ ends = [\"p1\", \"h1\"];"), 4, "link on line 2"},
	{P1("router-id = \"10.255.0.1\";"), 3, "p2 and p1 both have"},
	{P1("router-id = \"p2\";"), 3, "not an IPv4 address"},
	{P1("labels = ({ in = 16; via = \"p9\"; });"), 3, "p1 has no link to 'p9'"},
	{P1("labels = ({ in = 16; via = \"h1\"; });"), 3, "has no subnet"},
	{P1("routes = ({ prefix = \"h11\"; via = \"p2\"; });"), 3, "did you mean 'h1'"},
	{P1("routes = ({ prefix = \"h1\"; via = \"p2\"; });"), 3, "h1 has no address"},
	{P1("ports = ({ name = \"p2\"; address = \"192.0.2.1/24\"; });"), 3, "assigned by the lab"},
	{P1("ports = ({ name = \"p22\"; mtu = 600; });"), 3, "such as 'p2', or give"},
	{P1("ports = (\"p2\");"), 3, "has no name"},
};

static bool is_accepted(const char *text, struct error *error)
{
	struct lab_topology *topology = lab_parse(text, error);
	bool accepted = topology;

	for (size_t i = 0; accepted && i < topology->router_count; i++) {
		struct lab_config config = {0};
		accepted = lab_router_config(topology, &topology->nodes[i], &config, error);
		lab_config_free(&config);
	}
	lab_topology_free(topology);
	return accepted;
}

static void each_mistake_names_its_line_and_remedy(void **state)
{
	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(mistakes); i++) {
		struct error error = {0};
		bool reported = !is_accepted(mistakes[i].text, &error) &&
		                error.line == mistakes[i].line &&
		                strstr(error.message, mistakes[i].says);
		if (!reported)
			print_error("%s\ngave %u: %s\n", mistakes[i].text, error.line,
			            error.message);
		assert_true(reported);
	}
}

static void keys_and_keywords_take_any_case_and_lists_either_bracket(void **state)
{
	struct error error = {0};

	(void)state;
	assert_true(
		is_accepted("ROUTERS = [\"p1\", \"p2\",]; Routing = \"None\"; LINKS = ("
	                    "(\"p1\", \"p2\"), { ENDS = [\"p1\", \"p2\"]; Type = \"AF_XDP\"; });",
	                    &error));
}

static bool chain_parses(unsigned routers, unsigned links, struct error *error)
{
	struct lab_writer writer;
	FILE *out = lab_writer_open(&writer);

	fputs("routers = (", out);
	for (unsigned i = 0; i < routers; i++)
		fprintf(out, "\"p%u\",", i);
	fputs(");\nlinks = (", out);
	for (unsigned i = 0; i < links; i++)
		fprintf(out, "[\"p%u\", \"p%u\"],", i % routers, (i + 1) % routers);
	fputs(");\n", out);
	char *text = lab_writer_finish(&writer);
	struct lab_topology *topology = lab_parse(text, error);
	bool parsed = topology;

	lab_topology_free(topology);
	free(text);
	return parsed;
}

static void the_limits_are_reached_and_not_passed(void **state)
{
	struct error error = {0};

	(void)state;
	assert_true(chain_parses(LAB_MAX_NODES, LAB_MAX_LINKS, &error));
	assert_false(chain_parses(LAB_MAX_NODES + 1, 0, &error));
	assert_non_null(strstr(error.message, "at most 1024 routers and hosts"));
	assert_false(chain_parses(LAB_MAX_NODES, LAB_MAX_LINKS + 1, &error));
	assert_non_null(strstr(error.message, "at most 4096 links"));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_mistake_names_its_line_and_remedy),
		cmocka_unit_test(keys_and_keywords_take_any_case_and_lists_either_bracket),
		cmocka_unit_test(the_limits_are_reached_and_not_passed),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
