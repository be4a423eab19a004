/* Which route a prefix has, as tunnels, OSPF and the operator come and go. */
#include "ctrl/forwarding/rib.h"
#include "ctrl/forwarding/route.h"
#include "tests/unit/ctrl/fixture.h"

#define PREFIX "'prefix':'10.9.0.0/16'"

static struct prefix prefix = {0x0a090000, 16};
static struct tunnel first, second;

static void bring_up(struct tunnel *tunnel, const char *name)
{
	struct tunnel_way way = {{0, 0x0a000002}, 77, 1400, .switchlet = {DEFAULT_SWITCHLET}};
	struct error error;

	way.next_hop.port = layout_port_named(node->layout, "west", NULL);
	*tunnel = (struct tunnel){0};
	tunnel_open(node, tunnel, name_of(name));
	assert_true(tunnel_bring_up(node, tunnel, &way, (struct list){&prefix, 1}, &error));
}

/* With a metric of 0, OSPF has no route. */
static void learn(uint32_t metric)
{
	struct learned_route route = {
		prefix,
		ROUTE_INTRA_AREA,
		metric,
		1,
		{{layout_port_named(node->layout, "east", NULL), 0x0a000102}}};

	rib_replace(node, ORIGIN_OSPF, &route, metric != 0);
}

static void assert_route(enum origin origin, const char *lsp, uint32_t metric)
{
	const struct record *record = route_find(&node->store, prefix);
	struct draft draft;

	assert_non_null(record);

	const struct route_object *route = record_unpack(record, &draft);
	assert_int_equal(record->origin, origin);
	assert_string_equal(route->forwarding.lsp.text, lsp);
	assert_int_equal(route->metric, metric);
}

static json_int_t host_mtu(void)
{
	json_t *routes = json_object_get(node->host->state, "routes");

	return json_integer_value(json_object_get(json_object_get(routes, "10.9.0.0/16"), "mtu"));
}

TEST(a_prefix_falls_back_to_what_ospf_has_by_then)
{
	learn(10);
	bring_up(&first, "a");
	learn(20);
	assert_route(ORIGIN_LSP, "a", 0);
	assert_int_equal(host_mtu(), 1400);
	tunnel_close(node, &first);
	assert_route(ORIGIN_OSPF, "", 20);
	assert_int_equal(host_mtu(), 0);
	learn(0);
}

TEST(a_route_that_ospf_has_withdrawn_does_not_come_back)
{
	learn(10);
	bring_up(&first, "a");
	learn(0);
	tunnel_close(node, &first);
	assert_null(route_find(&node->store, prefix));
}

TEST(the_first_lsp_by_name_has_a_prefix_whichever_came_up_first)
{
	bring_up(&second, "b");
	bring_up(&first, "a");
	assert_route(ORIGIN_LSP, "a", 0);
	tunnel_close(node, &first);
	assert_route(ORIGIN_LSP, "b", 0);
	tunnel_close(node, &second);
}

TEST(a_configured_route_wins_over_an_lsps)
{
	bring_up(&first, "a");
	accepted(admin, "add.route", PREFIX ",'via':'10.0.1.2'");
	bring_up(&second, "b");
	tunnel_close(node, &first);
	assert_route(ORIGIN_CONFIGURED, "", 0);
	tunnel_close(node, &second);
}

TEST(toward_follows_the_route_that_an_lsp_has_displaced)
{
	struct entry_action action = {0};

	learn(10);
	bring_up(&first, "a");
	route_resolve(node, prefix.address + 1, ALL_PORTS, &action);
	assert_int_equal(action.path_count, 1);
	assert_int_equal(action.paths[0].via, 0x0a000102);
	tunnel_close(node, &first);
	learn(0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		FIXTURE_TEST(a_prefix_falls_back_to_what_ospf_has_by_then),
		FIXTURE_TEST(a_route_that_ospf_has_withdrawn_does_not_come_back),
		FIXTURE_TEST(the_first_lsp_by_name_has_a_prefix_whichever_came_up_first),
		FIXTURE_TEST(a_configured_route_wins_over_an_lsps),
		FIXTURE_TEST(toward_follows_the_route_that_an_lsp_has_displaced),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
