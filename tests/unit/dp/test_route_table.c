/* The route table against a search of every prefix, as it grows through its sizes. */
#include "tests/support/pipeline_rig.h"
#include "tests/support/random.h"
#include "tests/support/testing.h"

enum { MOST_ROUTES = 70000 };

static struct worker *worker;
static uint64_t seed = 1;

/* Each route pushes a label of its own, by which a lookup tells which one it found. */
static struct route {
	struct prefix prefix;
	uint32_t label;
} routes[MOST_ROUTES];
static uint32_t route_count, next_label = LABEL_FIRST_UNRESERVED;

static int start(void **state __rte_unused)
{
	worker = rig_start("");
	return 0;
}

static void install(struct route *route, struct prefix prefix)
{
	struct entry_action action = {ACTION_NEXT_HOP, .path_count = 1, .paths = {{0, 1}},
	                              .label_count = 1, .labels = {next_label}};
	struct error error = {0};

	*route = (struct route){prefix, next_label++};
	if (!dataplane_entry_set(worker->dataplane,
	                         &(struct entry_match){ENTRY_ROUTE, .prefix = prefix}, &action,
	                         &error))
		fail_msg("%s, among %u: %s", prefix_text(prefix).text, route_count, error.message);
}

static void put(struct prefix prefix)
{
	uint32_t at = 0;

	while (at < route_count && memcmp(&routes[at].prefix, &prefix, sizeof prefix) != 0)
		at++;
	route_count += at == route_count;
	install(&routes[at], prefix);
}

static struct prefix delete_any(void)
{
	struct route *route = &routes[random_below(&seed, route_count)];
	struct prefix prefix = route->prefix;

	dataplane_entry_delete(worker->dataplane,
	                       &(struct entry_match){ENTRY_ROUTE, .prefix = prefix});
	*route = routes[--route_count];
	return prefix;
}

static void check(uint32_t address)
{
	const struct route_table *table = &worker->dataplane->routes;
	struct route best = {0};
	uint64_t slot;

	for (uint32_t i = 0; i < route_count; i++)
		if (prefix_contains(routes[i].prefix, address) &&
		    routes[i].prefix.length >= best.prefix.length)
			best = routes[i];
	route_table_lookup(table, &address, &slot, 1);
	if (entry_label(slot_table_read(&table->slots, slot)) != best.label)
		fail_msg("%s should match %s among %u routes, and matches %s",
		         ipv4_text(address).text,
		         best.label ? prefix_text(best.prefix).text : "none", route_count,
		         slot ? prefix_text(table->prefixes[slot]).text : "none");
}

static void check_edges(struct prefix prefix)
{
	check(prefix.address - 1);
	check(prefix.address);
	check(prefix_last(prefix));
	check(prefix_last(prefix) + 1);
}

static void check_some(int count)
{
	for (; count; count--)
		check_edges(routes[random_below(&seed, route_count)].prefix);
}

/* In a few narrow regions, so that they nest; two are at the ends of the address space. */
static struct prefix random_prefix(void)
{
	static const uint32_t regions[] = {0, 0x0a000000, 0xfff00000};
	uint32_t address = RANDOM_ITEM(&seed, regions);

	address |= random_below(&seed, 1 << 20);
	return prefix_network((struct prefix){address, 12 + random_below(&seed, 21)});
}

static void clear(void)
{
	while (route_count)
		delete_any();
}

TEST(the_longest_prefix_wins_through_adds_changes_deletes_and_growth)
{
	while (route_count < 4500) {
		unsigned size = worker->dataplane->routes.size;
		struct prefix prefix = random_prefix();

		if (route_count && !random_below(&seed, 5))
			prefix = delete_any();
		else
			put(prefix);
		if (route_count < 500 || !random_below(&seed, 20))
			check_edges(prefix);
		if (worker->dataplane->routes.size != size)
			check_some(100);
	}
	assert_int_equal(worker->dataplane->routes.size, 2);
	check_some(200);
}

TEST(a_default_route_takes_what_no_other_does_until_it_is_deleted)
{
	clear();
	put((struct prefix){0x0a000000, 25});
	put((struct prefix){0, 0});
	put((struct prefix){UINT32_MAX, 32});
	while (route_count) {
		check_edges((struct prefix){0x0a000000, 25});
		check_edges((struct prefix){UINT32_MAX, 32});
		delete_any();
	}
	check_edges((struct prefix){0, 0});
}

TEST(a_default_route_over_two_halves_displaces_nothing)
{
	clear();
	put((struct prefix){0x0a000000, 8});
	put((struct prefix){0, 1});
	put((struct prefix){0x80000000, 1});
	put((struct prefix){0, 0});
	check_edges((struct prefix){0x0a000000, 8});
	check_edges((struct prefix){0x80000000, 1});
}

TEST(the_largest_size_keeps_what_the_one_before_held)
{
	clear();
	for (; route_count < MOST_ROUTES; route_count++)
		install(&routes[route_count], (struct prefix){0x20000000 + (route_count << 8), 24});
	assert_int_equal(worker->dataplane->routes.size, 3);
	check_some(20);
	check_edges(routes[MOST_ROUTES - 1].prefix);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_longest_prefix_wins_through_adds_changes_deletes_and_growth),
		cmocka_unit_test(a_default_route_takes_what_no_other_does_until_it_is_deleted),
		cmocka_unit_test(a_default_route_over_two_halves_displaces_nothing),
		cmocka_unit_test(the_largest_size_keeps_what_the_one_before_held),
	};

	return cmocka_run_group_tests(tests, start, NULL);
}
