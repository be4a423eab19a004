/* The exact-match table against a plain array, as it grows. */
#include "tests/support/pipeline_rig.h"
#include "tests/support/random.h"
#include "tests/support/testing.h"

enum { KEYS = 40000 };

static struct dataplane *dataplane;
static struct exact_table table;
static uint64_t model[KEYS];

static int start(void **state __rte_unused)
{
	dataplane = rig_start("")->dataplane;
	return 0;
}

static void reset(void)
{
	rte_hash_free(table.hash);
	table = (struct exact_table){.key_length = sizeof(uint64_t)};
	memset(model, 0, sizeof model);
}

/* A value of 0 deletes. */
static void put(uint64_t key, uint64_t value)
{
	struct error error = {0};

	if (!value)
		exact_table_delete(&table, &key);
	else if (!exact_table_set(dataplane, &table, &key, value, &error))
		fail_msg("with %u keys: %s", table.count, error.message);
	model[key] = value;
}

static void assert_as_model(void)
{
	uint32_t count = 0;

	for (uint64_t key = 0; key < KEYS; key++) {
		assert_int_equal(exact_table_find(&table, &key), model[key]);
		count += model[key] != 0;
	}
	assert_int_equal(table.count, count);
}

TEST(an_empty_table_finds_nothing_and_ignores_deletes)
{
	reset();
	put(1, 0);
	assert_as_model();
}

TEST(growing_loses_no_key_and_brings_none_back)
{
	uint64_t seed = 1;
	unsigned growths = 0;

	reset();
	for (int i = 0; i < 3 * KEYS; i++) {
		uint32_t capacity = table.capacity, key = random_below(&seed, KEYS);

		put(key, random_below(&seed, 4) ? seed | 1 : 0);
		if (table.capacity != capacity) {
			growths++;
			assert_as_model();
		}
	}
	assert_as_model();
	assert_true(growths >= 3);
}

TEST(a_full_table_reuses_the_places_of_deleted_keys)
{
	reset();
	put(0, 1);
	uint32_t capacity = table.capacity;
	for (uint64_t key = 1; key < KEYS; key++) {
		if (key >= capacity)
			put(key - capacity, 0);
		put(key, key + 1);
	}
	assert_as_model();
	assert_int_equal(table.capacity, capacity);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(an_empty_table_finds_nothing_and_ignores_deletes),
		cmocka_unit_test(growing_loses_no_key_and_brings_none_back),
		cmocka_unit_test(a_full_table_reuses_the_places_of_deleted_keys),
	};

	return cmocka_run_group_tests(tests, start, NULL);
}
