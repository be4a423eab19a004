/* CSPF against every path of thousands of small random networks. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "base/quantity.h"
#include "tests/support/random.h"
#include "tests/support/testing.h"
#include "tests/unit/te/model.h"

enum { NETWORKS = 3000, REQUESTS_EACH = 4 };

struct trial {
	uint64_t seed;
	struct model model;
	struct te_database database, reordered;
	struct cspf_request request;
	uint32_t included[3], avoided, srlg;
	struct cspf_interface interface;
	struct cspf_result former;
};

/* Of all solutions: the least metric and then hops, the most bandwidth, and the fewest hops. */
struct best {
	bool exists;
	uint64_t metric;
	unsigned hops, available, longest;
};

static void consider(struct best *best, const struct model_path *a, const struct model_path *b)
{
	uint64_t metric = a->metric + (a == b ? 0 : b->metric);
	unsigned hops = a->hop_count + (a == b ? 0 : b->hop_count);

	if (metric < best->metric || (metric == best->metric && hops < best->hops)) {
		best->metric = metric;
		best->hops = hops;
	}
	best->exists = true;
	best->available = MAX(best->available, MIN(a->available, b->available));
	best->longest = MIN(best->longest, MAX(a->hop_count, b->hop_count));
}

static struct best best_of(const struct model *model, const struct cspf_request *request)
{
	struct model_paths all = model_all_paths(model, request);
	struct best best = {.metric = UINT64_MAX, .longest = CSPF_MAX_HOPS};

	for (size_t i = 0; i < all.count; i++) {
		if (!request->disjoint)
			consider(&best, &all.items[i], &all.items[i]);
		for (size_t j = 0; request->disjoint && j < i; j++)
			if (model_are_disjoint(&all.items[i], &all.items[j], request))
				consider(&best, &all.items[i], &all.items[j]);
	}
	free(all.items);
	return best;
}

static uint32_t any_router(struct trial *trial)
{
	return model_router_id(random_below(&trial->seed, trial->model.router_count));
}

static bool sometimes(struct trial *trial)
{
	return !random_below(&trial->seed, 7);
}

static void choose_lists(struct trial *trial)
{
	struct cspf_request *request = &trial->request;
	unsigned number = random_below(&trial->seed, trial->model.link_count);
	const struct model_link *link = &trial->model.links[number];

	request->include.items = trial->included;
	request->include.count =
		random_below(&trial->seed, 3) ? 0 : 1 + random_below(&trial->seed, 3);
	for (uint32_t i = 0; i < request->include.count; i++)
		trial->included[i] = any_router(trial);
	trial->avoided = any_router(trial);
	request->avoid = (struct cspf_numbers){&trial->avoided, sometimes(trial)};
	trial->srlg = random_below(&trial->seed, MODEL_SRLGS);
	request->avoid_srlgs = (struct cspf_numbers){&trial->srlg, sometimes(trial)};
	trial->interface = link->kind == MODEL_UNNUMBERED
	                           ? (struct cspf_interface){model_router_id(link->ends[1].router),
	                                                     model_identifier(number, 1)}
	                           : (struct cspf_interface){model_address(number, 1)};
	request->avoid_links = &trial->interface;
	request->avoid_link_count = sometimes(trial);
}

static void choose_request(struct trial *trial, enum cspf_disjoint disjoint)
{
	struct cspf_request *request = &trial->request;
	uint64_t *seed = &trial->seed;

	*request = (struct cspf_request){.from = any_router(trial), .disjoint = disjoint};
	do
		request->to = any_router(trial);
	while (request->to == request->from);
	cspf_result_release(&trial->former);
	if (!random_below(seed, 3) &&
	    cspf_compute(&trial->database, request, &trial->former, NULL)) {
		request->current.path = &trial->former.paths[0];
		request->current.bandwidth = random_below(seed, 50) * MEGABIT;
		request->current.holding_priority = random_below(seed, TE_PRIORITIES);
	}
	request->bandwidth = random_below(seed, 2) ? random_below(seed, 70) * MEGABIT : 0;
	request->priority = random_below(seed, TE_PRIORITIES);
	request->include_any = sometimes(trial) ? random_below(seed, 16) : 0;
	request->include_all = sometimes(trial) ? random_below(seed, 4) : 0;
	request->exclude_any = sometimes(trial) ? 8 : 0;
	request->protection = sometimes(trial) ? random_below(seed, 3) : 0;
	request->hop_limit = random_below(seed, 3) ? 0 : 1 + random_below(seed, 4);
	choose_lists(trial);
}

static bool is_same_hop(const struct model *model, struct model_hop expected,
                        const struct cspf_hop *hop)
{
	const struct model_link *link = &model->links[expected.link];
	bool numbered = link->kind != MODEL_UNNUMBERED;

	return hop->from == model_router_id(link->ends[expected.near].router) &&
	       hop->router == model_router_id(link->ends[expected.far].router) &&
	       hop->metric == link->ends[expected.near].metric &&
	       hop->local_address == numbered * model_address(expected.link, expected.near) &&
	       hop->remote_address == numbered * model_address(expected.link, expected.far) &&
	       hop->local_identifier ==
	               !numbered * model_identifier(expected.link, expected.near) &&
	       hop->remote_identifier == !numbered * model_identifier(expected.link, expected.far);
}

/* Fails unless the path is one of those that meet the request. */
static struct model_path identify(const struct trial *trial, const struct cspf_path *path)
{
	struct model_paths all = model_all_paths(&trial->model, &trial->request);
	struct model_path found = {0};

	for (size_t i = 0; i < all.count; i++) {
		bool same = all.items[i].hop_count == path->hop_count;
		for (uint32_t j = 0; same && j < path->hop_count; j++)
			same = is_same_hop(&trial->model, all.items[i].hops[j], &path->hops[j]);
		found = same ? all.items[i] : found;
	}
	free(all.items);
	assert_int_not_equal(found.hop_count, 0);
	assert_int_equal(found.metric, path->metric);
	return found;
}

static void check_answer(struct trial *trial, const struct cspf_result *result, struct best best)
{
	const struct cspf_path *paths = result->paths;
	struct model_path first = identify(trial, &paths[0]);
	struct cspf_result again;

	assert_true(result->is_optimal);
	assert_int_equal(result->path_count, trial->request.disjoint ? 2 : 1);
	assert_int_equal(paths[0].metric + paths[1].metric, best.metric);
	assert_int_equal(paths[0].hop_count + paths[1].hop_count, best.hops);
	if (trial->request.disjoint) {
		struct model_path second = identify(trial, &paths[1]);
		assert_true(model_are_disjoint(&first, &second, &trial->request));
		assert_true(first.metric <= second.metric);
	}
	assert_true(cspf_compute(&trial->reordered, &trial->request, &again, NULL));
	for (unsigned i = 0; i < result->path_count; i++) {
		assert_int_equal(again.paths[i].hop_count, paths[i].hop_count);
		assert_memory_equal(again.paths[i].hops, paths[i].hops,
		                    paths[i].hop_count * sizeof *paths[i].hops);
	}
	cspf_result_release(&again);
}

/* A figure is named exactly when giving way on it alone would help, and it is the best. */
static void check_explanation(const struct trial *trial, const char *message)
{
	struct cspf_request any_bandwidth = trial->request, any_length = trial->request;

	any_bandwidth.bandwidth = 0;
	any_length.hop_limit = 0;

	struct best widest = best_of(&trial->model, &any_bandwidth);
	struct best shortest = best_of(&trial->model, &any_length);
	const char *most = strstr(message, "the most available is ");
	const char *fewest = strstr(message, "the fewest hops possible are ");
	char rate[32] = "";

	assert_int_equal(most != NULL, widest.exists);
	assert_int_equal(fewest != NULL, shortest.exists);
	if (most) {
		sscanf(most, "the most available is %31[^;]", rate);
		assert_string_equal(rate, rate_text((uint64_t)widest.available * MEGABIT).text);
	}
	if (fewest)
		assert_int_equal(strtoul(strrchr(fewest, ' '), NULL, 10), shortest.longest);
}

static bool check_request(struct trial *trial)
{
	struct best best = best_of(&trial->model, &trial->request);
	struct cspf_result result;
	struct error error = {0};

	assert_int_equal(cspf_compute(&trial->database, &trial->request, &result, &error),
	                 best.exists);
	if (best.exists)
		check_answer(trial, &result, best);
	else
		check_explanation(trial, error.message);
	cspf_result_release(&result);
	return best.exists;
}

static void compare_with_brute_force(enum cspf_disjoint disjoint)
{
	unsigned found = 0;

	for (unsigned i = 0; i < NETWORKS; i++) {
		struct trial trial = {.seed = i * 4 + disjoint};
		trial.model = model_random(&trial.seed);
		model_load(&trial.model, &trial.database, &trial.seed);
		model_load(&trial.model, &trial.reordered, &trial.seed);
		for (unsigned j = 0; j < REQUESTS_EACH; j++) {
			choose_request(&trial, disjoint);
			found += check_request(&trial);
		}
		cspf_result_release(&trial.former);
		te_database_clear(&trial.database);
		te_database_clear(&trial.reordered);
	}
	/* Both outcomes must be common, or the comparison would show little. */
	assert_in_range(found, NETWORKS * REQUESTS_EACH / 10, NETWORKS * REQUESTS_EACH * 9 / 10);
}

TEST(single_paths_are_the_shortest)
{
	compare_with_brute_force(CSPF_SINGLE);
}

TEST(link_disjoint_pairs_have_the_least_sum)
{
	compare_with_brute_force(CSPF_LINK_DISJOINT);
}

TEST(node_disjoint_pairs_have_the_least_sum)
{
	compare_with_brute_force(CSPF_NODE_DISJOINT);
}

TEST(srlg_disjoint_pairs_have_the_least_sum)
{
	compare_with_brute_force(CSPF_SRLG_DISJOINT);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(single_paths_are_the_shortest),
		cmocka_unit_test(link_disjoint_pairs_have_the_least_sum),
		cmocka_unit_test(node_disjoint_pairs_have_the_least_sum),
		cmocka_unit_test(srlg_disjoint_pairs_have_the_least_sum),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
