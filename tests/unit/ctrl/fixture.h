/* The sample router, with a client for the operator and one for the tenant gold. */
#pragma once

#include <stdlib.h>
#include <string.h>

#include "tests/support/client.h"
#include "tests/support/testbed.h"
#include "tests/support/testing.h"

#define FIXTURE_TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

static struct node *node;
static struct client *admin, *gold;

static inline int set_up(void **state __attribute__((unused)))
{
	node = testbed_start_sample();
	admin = client_open(node, "");
	gold = client_open(node, "gold");
	return 0;
}

/* Whatever a test did, the router must end as a new one with the same objects would be. */
static inline int tear_down(void **state __attribute__((unused)))
{
	bool sound = testbed_equals_fresh(node);

	client_close(gold);
	client_close(admin);
	testbed_stop(node);
	return sound ? 0 : -1;
}

static inline void accepted(struct client *client, const char *method, const char *keys)
{
	if (!client_ask(client, method, keys))
		fail_msg("%s %s: %s", method, keys, client_refusal(client));
}

/* It is refused for this reason, and nothing changes. */
static inline void refused(struct client *client, const char *method, const char *keys,
                           const char *reason)
{
	json_t *before = testbed_state(node);

	if (client_ask(client, method, keys) || !strstr(client_refusal(client), reason))
		fail_msg("%s %s: expected '%s', got '%s'", method, keys, reason,
		         client_refusal(client));
	assert_true(testbed_state_is(node, before));
	json_decref(before);
}

/* The number at a path in testbed_state, such as "ledger/gold/port east/held"; -1 if absent. */
static inline json_int_t number_at(const char *path)
{
	json_t *state = testbed_state(node), *value = state;

	for (size_t length; *path; path += length + (path[length] == '/')) {
		length = strcspn(path, "/");
		value = json_object_getn(value, path, length);
	}
	json_int_t number = json_is_integer(value) ? json_integer_value(value) : -1;
	json_decref(state);
	return number;
}
