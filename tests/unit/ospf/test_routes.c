/* Section 16, above all for the LSAs that only other makes of router originate. */
#include "ctrl/forwarding/rib.h"
#include "ctrl/forwarding/route.h"
#include "ctrl/ospf/spf.h"
#include "tests/unit/ospf/fixture.h"

#define TARGET IPV4(192, 0, 2, 0)
#define TYPE_2 0x80000000u
#define LINK(id, data, type, metric) id, data, (type) << 24 | (metric)

enum { BOTH = ROUTER_IS_BORDER | ROUTER_IS_BOUNDARY };

/* Each is newer than any before it, and has had its effect on return. */
static void flood(enum lsa_type type, uint32_t id, uint32_t router, const uint32_t *words,
                  size_t count)
{
	static int32_t sequence;

	rig_hear_lsa(WEST, (struct lsa_header){{type, 0, id, router}, ++sequence}, words, count);
	rig_wait(2 * SECOND);
}

/* The peer has a link back to us, and 10.9.N.0/24 at a cost of 1. */
static void peer(unsigned port, uint32_t flags)
{
	flood(LSA_ROUTER, PEER(port), PEER(port),
	      WORDS(flags << 24 | 2, LINK(SELF, PEER_ADDRESS(port), LINK_POINT_TO_POINT, 99),
	            LINK(IPV4(10, 9, port, 0), MASK_24, LINK_STUB, 1)));
}

static void summary(unsigned port, uint32_t metric)
{
	flood(LSA_SUMMARY, TARGET, PEER(port), WORDS(MASK_24, metric));
}

static void external(uint32_t router, uint32_t metric, uint32_t forwarding_address)
{
	flood(LSA_EXTERNAL, TARGET | 255, router, WORDS(MASK_24, metric, forwarding_address, 0));
}

/* Such as "external-1 15 10.0.0.2 10.0.2.2", or "none". */
static void assert_route(const char *expected)
{
	struct short_text text = short_text("none");
	const char *type, *via;
	json_t *hops = NULL, *hop;
	int metric;
	size_t i;

	assert_true(client_ask(rig.client, "show.routes", "'prefix': '192.0.2.0/24'"));
	if (json_unpack(rig.client->answer, "{s{s[{ss si ss s?o}]}}", "result", "rows", "type",
	                &type, "metric", &metric, "via", &via, "next-hops", &hops) == 0)
		text = short_text("%s %d %s", type, metric, via);
	json_array_foreach(hops, i, hop)
		text = i ? short_text("%s %s", text.text, json_string_value(hop)) : text;
	assert_string_equal(text.text, expected);
}

TEST(a_link_counts_only_if_both_ends_have_it)
{
	flood(LSA_ROUTER, PEER(WEST), PEER(WEST),
	      WORDS(2, LINK(SELF, 0, LINK_POINT_TO_POINT, 1),
	            LINK(FAR, 0, LINK_POINT_TO_POINT, 5)));
	flood(LSA_ROUTER, FAR, FAR, WORDS(1, LINK(TARGET, MASK_24, LINK_STUB, 2)));
	assert_route("none");
	assert_false(ospf_reaches(rig.node, FAR));
	flood(LSA_ROUTER, FAR, FAR,
	      WORDS(2, LINK(TARGET, MASK_24, LINK_STUB, 2), LINK(PEER(WEST), 0, LINK_VIRTUAL, 50)));
	assert_route("intra-area 17 10.0.2.2");
	assert_true(ospf_reaches(rig.node, FAR));
}

TEST(a_path_across_a_network_ties_with_a_direct_one)
{
	uint32_t network = IPV4(10, 8, 0, 1);

	flood(LSA_ROUTER, PEER(WEST), PEER(WEST),
	      WORDS(2, LINK(SELF, 0, LINK_POINT_TO_POINT, 1),
	            LINK(FAR, 0, LINK_POINT_TO_POINT, 5)));
	flood(LSA_ROUTER, PEER(EAST), PEER(EAST),
	      WORDS(2, LINK(SELF, 0, LINK_POINT_TO_POINT, 1),
	            LINK(network, network, LINK_TRANSIT, 5)));
	flood(LSA_NETWORK, network, PEER(EAST), WORDS(MASK_24, PEER(EAST), FAR));
	flood(LSA_ROUTER, FAR, FAR,
	      WORDS(3, LINK(TARGET, MASK_24, LINK_STUB, 2),
	            LINK(network, network + 1, LINK_TRANSIT, 9),
	            LINK(PEER(WEST), 0, LINK_POINT_TO_POINT, 9)));
	assert_route("intra-area 17 10.0.0.2 10.0.2.2");
}

TEST(a_summary_counts_only_from_a_border_router_and_below_infinity)
{
	peer(WEST, ROUTER_IS_BOUNDARY);
	summary(WEST, 5);
	assert_route("none");
	peer(WEST, ROUTER_IS_BORDER);
	assert_route("inter-area 15 10.0.2.2");
	summary(WEST, LSA_INFINITY);
	assert_route("none");
}

TEST(the_type_of_path_decides_before_its_cost)
{
	peer(WEST, BOTH);
	peer(EAST, BOTH);
	external(PEER(WEST), TYPE_2 | 1, 0);
	assert_route("external-2 1 10.0.2.2");
	external(PEER(EAST), 100, 0);
	assert_route("external-1 110 10.0.0.2");
	summary(WEST, 200);
	assert_route("inter-area 210 10.0.2.2");
	summary(EAST, 200);
	assert_route("inter-area 210 10.0.0.2 10.0.2.2");
	flood(LSA_ROUTER, PEER(EAST), PEER(EAST),
	      WORDS(2, LINK(SELF, 0, LINK_POINT_TO_POINT, 1),
	            LINK(TARGET, MASK_24, LINK_STUB, 300)));
	assert_route("intra-area 310 10.0.0.2");
}

TEST(type_2_goes_by_its_metric_and_then_by_the_distance)
{
	peer(WEST, BOTH);
	peer(EAST, BOTH);
	external(PEER(WEST), TYPE_2 | 20, 0);
	external(PEER(EAST), TYPE_2 | 20, 0);
	assert_route("external-2 20 10.0.0.2 10.0.2.2");
	rig_change("add.ospf-port", "'port': 'east', 'cost': 500");
	rig_wait(2 * SECOND);
	assert_route("external-2 20 10.0.2.2");
	external(PEER(EAST), TYPE_2 | 19, 0);
	assert_route("external-2 19 10.0.0.2");
}

TEST(an_external_needs_its_boundary_router_which_a_summary_may_give)
{
	peer(WEST, ROUTER_IS_BORDER);
	external(PEER(WEST), 1, 0);
	external(FAR, 100, 0);
	assert_route("none");
	flood(LSA_ASBR_SUMMARY, FAR, PEER(WEST), WORDS(0, 7));
	assert_route("external-1 117 10.0.2.2");
}

TEST(a_forwarding_address_takes_the_boundary_routers_place)
{
	peer(WEST, BOTH);
	peer(EAST, 0);
	external(PEER(WEST), 100, IPV4(10, 9, EAST, 5));
	assert_route("external-1 111 10.0.0.2");
	external(PEER(WEST), 100, IPV4(10, 0, LAN, 77));
	assert_route("external-1 110 10.0.1.77");
	external(PEER(WEST), 100, IPV4(10, 0, LAN, 1));
	assert_route("none");
	flood(LSA_EXTERNAL, 0, PEER(WEST), WORDS(0, 1, 0, 0));
	external(PEER(WEST), 100, IPV4(203, 0, 113, 1)); /* only an external route leads there */
	assert_route("none");
}

TEST(outside_the_backbone_a_boundary_router_of_the_area_is_preferred)
{
	rig_change("set.ospf", "'area': '0.0.0.7'");
	rig_adjoin(EAST, RIG_OPTIONS);
	rig_adjoin(WEST, RIG_OPTIONS);
	peer(WEST, BOTH);
	peer(EAST, BOTH);
	flood(LSA_ASBR_SUMMARY, FAR, PEER(WEST), WORDS(0, 1));
	external(FAR, 1, 0);
	external(PEER(EAST), 100, 0);
	assert_route("external-1 110 10.0.0.2");
	rig_change("set.ospf", "'rfc1583-compatible': true");
	rig_wait(2 * SECOND);
	assert_route("external-1 12 10.0.2.2");
}

TEST(a_mask_with_holes_makes_no_route)
{
	peer(WEST, BOTH);
	flood(LSA_SUMMARY, TARGET, PEER(WEST), WORDS(0xfffffe01, 1));
	assert_route("none");
}

TEST(a_configured_route_displaces_ours_until_it_is_deleted)
{
	peer(WEST, BOTH);
	summary(WEST, 5);
	rig_change("add.route", "'prefix': '192.0.2.0/24', 'via': '10.0.0.9'");
	summary(WEST, 6);
	assert_route("none");
	rig_change("del.route", "'prefix': '192.0.2.0/24'");
	rig_wait(2 * SECOND);
	assert_route("inter-area 16 10.0.2.2");
}

static unsigned runs;

static void count_run(struct node *node)
{
	runs += node == rig.node;
}

TEST(spf_backs_off_while_changes_keep_coming_and_recovers)
{
	ospf_listen(rig.node, &(struct ospf_listener){.routes_changed = count_run});
	for (unsigned i = 0; i < 1000; i++) {
		hear(WEST, sample(i), 1, 0);
		rig_wait(10 * MILLISECOND);
	}
	assert_in_range(runs, 10, 14);
	rig_wait(5 * SECOND);
	runs = 0;
	hear(WEST, sample(1000), 1, 0);
	rig_wait(50 * MILLISECOND);
	assert_int_equal(runs, 1);
}

enum { MANY = 600 };

/* All its links but the last lead to `neighbor`. */
static void long_router(uint32_t id, uint32_t neighbor, const uint32_t *last, size_t count)
{
	uint32_t words[1 + 3 * MANY] = {MANY};

	for (size_t i = 0; i < MANY; i++)
		memcpy(&words[1 + 3 * i],
		       i + 1 < MANY ? (const uint32_t[]){LINK(neighbor, 0, LINK_POINT_TO_POINT, 1)}
		                    : last,
		       count * sizeof *words);
	flood(LSA_ROUTER, id, id, words, 1 + 3 * MANY);
}

TEST(long_lsas_are_read_a_few_times_and_still_need_a_link_back)
{
	uint32_t network = PEER_ADDRESS(LAN), listed[1 + MANY] = {MASK_24, SELF};
	struct spf_tree tree;

	rig_adjoin(LAN, RIG_OPTIONS);
	for (unsigned i = 2; i <= MANY; i++)
		listed[i] = PEER(LAN);
	flood(LSA_NETWORK, network, PEER(LAN), listed, 1 + MANY);
	long_router(PEER(LAN), FAR, WORDS(LINK(network, network, LINK_TRANSIT, 1)));
	long_router(FAR, FAR + 1, WORDS(LINK(PEER(LAN), 0, LINK_POINT_TO_POINT, 1)));
	long_router(FAR + 1, FAR + 2, WORDS(LINK(FAR, 0, LINK_TRANSIT, 1)));
	assert_true(ospf_reaches(rig.node, FAR));
	assert_false(ospf_reaches(rig.node, FAR + 1));
	spf_tree_build(&tree, rig.ospf);
	assert_in_range(tree.links_read, MANY, 5 * MANY);
	spf_tree_free(&tree);
}

static unsigned refusals_logged;

void __real_host_log(struct host *host, enum log_level level, const char *message);
void __wrap_host_log(struct host *host, enum log_level level, const char *message);

void __wrap_host_log(struct host *host, enum log_level level, const char *message)
{
	if (strstr(message, "did not fit"))
		refusals_logged++;
	else
		__real_host_log(host, level, message);
}

static struct learned_route learned(unsigned number, enum route_type type, unsigned port)
{
	return (struct learned_route){
		{IPV4(192, 0, number, 0), 24}, type, 1, 1, {{port, PEER_ADDRESS(port)}}};
}

TEST(withdrawals_and_changes_go_first_and_then_the_best_that_fit)
{
	struct learned_route before[] = {learned(1, ROUTE_INTRA_AREA, WEST),
	                                 learned(2, ROUTE_EXTERNAL_2, EAST)};
	struct learned_route after[] = {
		learned(2, ROUTE_EXTERNAL_2, WEST), learned(3, ROUTE_EXTERNAL_2, WEST),
		learned(4, ROUTE_INTRA_AREA, WEST), learned(5, ROUTE_EXTERNAL_1, EAST)};

	/* As if other routes had left room for three. */
	uint32_t *count = &rig.node->store.counts[KIND_ROUTE],
		 others = route_kind.limit - 3 - *count;
	*count += others;
	rig.node->dataplane->refuse_in = 2; /* so that a batch is undone part-way */
	rib_replace(rig.node, ORIGIN_OSPF, before, 2);
	assert_int_equal(rig.node->routes_refused, 0);
	for (unsigned round = 0; round < 2; round++)
		rib_replace(rig.node, ORIGIN_OSPF, after, 4);
	*count -= others;
	assert_int_equal(refusals_logged, 1);
	assert_int_equal(rig.node->routes_refused, 1);
	assert_route("external-2 1 10.0.2.2");
	for (unsigned i = 1; i <= 5; i++)
		assert_int_equal(!route_find(&rig.node->store, learned(i, 0, 0).prefix),
		                 i == 1 || i == 3);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		ADJACENT_TEST(a_link_counts_only_if_both_ends_have_it),
		ADJACENT_TEST(a_path_across_a_network_ties_with_a_direct_one),
		ADJACENT_TEST(a_summary_counts_only_from_a_border_router_and_below_infinity),
		ADJACENT_TEST(the_type_of_path_decides_before_its_cost),
		ADJACENT_TEST(type_2_goes_by_its_metric_and_then_by_the_distance),
		ADJACENT_TEST(an_external_needs_its_boundary_router_which_a_summary_may_give),
		ADJACENT_TEST(a_forwarding_address_takes_the_boundary_routers_place),
		ALONE_TEST(outside_the_backbone_a_boundary_router_of_the_area_is_preferred),
		ADJACENT_TEST(a_mask_with_holes_makes_no_route),
		ADJACENT_TEST(a_configured_route_displaces_ours_until_it_is_deleted),
		ADJACENT_TEST(spf_backs_off_while_changes_keep_coming_and_recovers),
		ADJACENT_TEST(long_lsas_are_read_a_few_times_and_still_need_a_link_back),
		ALONE_TEST(withdrawals_and_changes_go_first_and_then_the_best_that_fit),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
