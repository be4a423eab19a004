/* What random networks do not show: the cache, sparse advertisements, limits and wording. */
#include <string.h>

#include "ctrl/te/cspf.h"
#include "ctrl/te/graph.h"
#include "tests/support/testing.h"

#define GIGABIT 1000000000ull

static struct te_link link_to(uint32_t neighbor, uint32_t metric, uint64_t bandwidth)
{
	return (struct te_link){{TE_POINT_TO_POINT, neighbor},
	                        .attributes = TE_HAS(TE_METRIC) | TE_HAS(TE_MAX_BANDWIDTH),
	                        .metric = metric,
	                        .max_bandwidth = te_bandwidth_of(bandwidth)};
}

static void join(struct te_database *database, uint32_t a, uint32_t b, uint32_t metric,
                 uint64_t bandwidth)
{
	struct te_link forth = link_to(b, metric, bandwidth), back = link_to(a, metric, bandwidth);

	te_database_put(database, a, b, 0, &forth);
	te_database_put(database, b, a, 0, &back);
}

/* The hops of the first path; 0 for none. */
static unsigned hops(struct te_database *database, struct cspf_request request)
{
	struct cspf_result result;

	cspf_compute(database, &request, &result, NULL);
	unsigned count = result.paths[0].hop_count;
	cspf_result_release(&result);
	return count;
}

static void assert_refused(struct te_database *database, struct cspf_request request,
                           const char *beginning)
{
	struct cspf_result result;
	struct error error;

	assert_false(cspf_compute(database, &request, &result, &error));
	error.message[strlen(beginning)] = 0;
	assert_string_equal(error.message, beginning);
}

TEST(a_change_of_bandwidth_or_metric_keeps_the_graph)
{
	struct te_database database = {0};

	join(&database, 1, 2, 1, GIGABIT);
	assert_int_equal(hops(&database, (struct cspf_request){1, 2, 100 * GIGABIT}), 0);
	join(&database, 1, 2, 5, 100 * GIGABIT); /* which no float holds exactly */
	assert_non_null(database.graph);
	assert_int_equal(hops(&database, (struct cspf_request){1, 2, 100 * GIGABIT}), 1);
	te_database_put(&database, 2, 1, 2, NULL);
	assert_null(database.graph);
	assert_int_equal(hops(&database, (struct cspf_request){1, 2}), 0);
	te_database_clear(&database);
}

/* FRR may leave out the remote address, and numbers its LSAs as it likes. */
TEST(parallel_links_pair_up_when_only_one_side_names_the_other)
{
	struct te_database database = {0};
	struct cspf_result result;

	for (uint32_t i = 1; i <= 2; i++) {
		struct te_link sparse = link_to(2, i, GIGABIT), full = link_to(1, i, GIGABIT);
		sparse.ends.local_addresses[0] = full.ends.remote_addresses[0] = 100 + i;
		full.ends.local_addresses[0] = 200 + i;
		te_database_put(&database, 1, i, 0, &sparse);
		te_database_put(&database, 2, 3 - i, 99, &full);
	}
	assert_true(cspf_compute(&database,
	                         &(struct cspf_request){102, 99, .disjoint = CSPF_LINK_DISJOINT},
	                         &result, NULL));
	for (uint32_t i = 0; i < 2; i++) {
		assert_int_equal(result.paths[i].hops[0].local_address, 101 + i);
		assert_int_equal(result.paths[i].hops[0].remote_address, 201 + i);
		assert_int_equal(result.paths[i].hops[0].router_address, 99);
	}
	cspf_result_release(&result);
	te_database_clear(&database);
}

TEST(no_path_is_longer_than_a_ttl_allows)
{
	struct te_database database = {0};

	for (uint32_t i = 1; i <= 1200; i++)
		join(&database, i, i % 1200 + 1, 1, GIGABIT);
	assert_int_equal(hops(&database, (struct cspf_request){1, 256}), 255);
	assert_refused(&database, (struct cspf_request){1, 257},
	               "no path from 0.0.0.1 to 0.0.1.1 exists");
	assert_int_equal(
		hops(&database, (struct cspf_request){1, 2, .disjoint = CSPF_NODE_DISJOINT}), 0);
	te_database_clear(&database);
}

/* Corner to corner twice across a grid: the legs must cross, which takes very long to prove. */
TEST(a_hopeless_search_ends_and_says_so)
{
	enum { SIDE = 12, LAST = SIDE * SIDE };
	struct te_database database = {0};

	for (uint32_t i = 1; i <= LAST; i++) {
		if (i % SIDE)
			join(&database, i, i + 1, 1, GIGABIT);
		if (i + SIDE <= LAST)
			join(&database, i, i + SIDE, 1, GIGABIT);
	}
	assert_refused(
		&database,
		(struct cspf_request){1, LAST - SIDE + 1, .include = {(uint32_t[]){LAST, SIDE}, 2}},
		"the search for a path to 0.0.0.133 reached its limit");
	te_database_clear(&database);
}

TEST(failures_name_only_the_constraints_at_fault)
{
	struct te_database database = {0};

	join(&database, 1, 2, 1, GIGABIT);
	join(&database, 1, 3, 1, 5 * GIGABIT);
	join(&database, 3, 2, 1, 3 * GIGABIT);
	assert_refused(&database, (struct cspf_request){1, 2, 4 * GIGABIT, .exclude_any = 1},
	               "no path from 0.0.0.1 to 0.0.0.2 has 4G free at priority 0; the most "
	               "available is 3G");
	assert_refused(&database, (struct cspf_request){1, 2, 2 * GIGABIT, .hop_limit = 1},
	               "no path from 0.0.0.1 to 0.0.0.2 has 2G free at priority 0 and is within 1 "
	               "hop; the "
	               "most available is 1G; the fewest hops possible are 2");
	assert_refused(&database, (struct cspf_request){1, 2, GIGABIT, .include_all = 1},
	               "no path from 0.0.0.1 to 0.0.0.2 has all of the include-all colors");
	assert_refused(&database, (struct cspf_request){1, 2, .switching = TE_LSC},
	               "no path from 0.0.0.1 to 0.0.0.2 has the switching capability");
	assert_refused(&database, (struct cspf_request){1, 9}, "no reachable router");
	assert_refused(&database, (struct cspf_request){1, 1},
	               "0.0.0.1 is the router that the path");
	assert_refused(&database, (struct cspf_request){1, 2, .priority = 8},
	               "there is no priority 8");
	te_database_clear(&database);
}

TEST(every_spoke_of_a_hub_pairs_up_but_only_so_many_parallel_links)
{
	struct te_database database = {0};
	struct te_link forth = link_to(2, 1, GIGABIT), back = link_to(1, 1, GIGABIT);
	unsigned paired = 0;

	for (uint32_t i = 0; i < 1000; i++) {
		join(&database, 1, 3 + i, 1, GIGABIT);
		te_database_put(&database, 1, 2000 + i, 0, &forth);
		te_database_put(&database, 2, 2000 + i, 0, &back);
	}

	struct te_graph *graph = te_graph_build(&database);
	for (uint32_t i = 0; i < graph->edge_count; i++)
		paired += graph->edges[i].twin != TE_NONE;
	assert_int_equal(paired, 2 * (1000 + TE_MAX_PARALLEL_EDGES));
	te_graph_free(graph);
	te_database_clear(&database);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_change_of_bandwidth_or_metric_keeps_the_graph),
		cmocka_unit_test(parallel_links_pair_up_when_only_one_side_names_the_other),
		cmocka_unit_test(no_path_is_longer_than_a_ttl_allows),
		cmocka_unit_test(a_hopeless_search_ends_and_says_so),
		cmocka_unit_test(failures_name_only_the_constraints_at_fault),
		cmocka_unit_test(every_spoke_of_a_hub_pairs_up_but_only_so_many_parallel_links),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
