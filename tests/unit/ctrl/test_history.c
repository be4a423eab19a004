/* A router's state depends on its objects, and never on how it came by them. */
#include "ctrl/forwarding/neighbor.h"
#include "tests/support/client.h"
#include "tests/support/random.h"
#include "tests/support/testbed.h"
#include "tests/support/testing.h"
#include "tests/unit/ctrl/random_request.h"

enum { SEEDS = 4, STEPS = 200 };

struct walk {
	struct node *node;
	uint64_t seed;
	bool faulty;
	struct random_request last;
};

static bool change(struct walk *walk, struct client *client)
{
	walk->last = random_change(&walk->seed, client->session->tenant.text);
	return client_ask(client, walk->last.method.text, walk->last.keys);
}

static bool command(struct walk *walk, struct client *client, const char *method)
{
	walk->last = (struct random_request){short_text("%s", method)};
	return client_ask(client, method, "");
}

static bool transaction(struct walk *walk, struct client *client)
{
	assert_true(command(walk, client, "begin"));
	for (uint32_t count = 2 + random_below(&walk->seed, 2); count; count--)
		change(walk, client);
	return command(walk, client, "commit");
}

static void hear_arp(struct walk *walk)
{
	uint32_t address = 0x0a000002 + (random_below(&walk->seed, 4) << 8);
	struct error error;
	int port = layout_port_towards(walk->node->layout, ALL_PORTS, address, &error);

	if (port >= 0)
		neighbor_learn(walk->node, port, address, &(struct mac){{2, 0, 0, 0, 0, 9}});
}

static bool act(struct walk *walk, struct client *client)
{
	uint32_t choice = random_below(&walk->seed, 100);

	if (walk->faulty && !random_below(&walk->seed, 3))
		*(choice % 4 ? &walk->node->dataplane->refuse_in : &walk->node->host->refuse_in) =
			1 + random_below(&walk->seed, 4);
	if (choice < 15)
		return transaction(walk, client);
	if (choice < 25 && !session_is_tenant(client->session))
		return command(walk, client, choice < 18 ? "write" : "reload");
	return change(walk, client);
}

/* True if the request was accepted. */
static bool step(struct walk *walk)
{
	static const char *const senders[] = {"", "", "gold", "blue"};
	const char *sender = RANDOM_ITEM(&walk->seed, senders);
	struct node *node = walk->node;

	if (!random_below(&walk->seed, 20))
		hear_arp(walk);
	struct client *client =
		client_open(node, fake_host_serves(node->host, sender) ? sender : "");
	json_t *before = testbed_state(node);
	bool done = act(walk, client);

	node->dataplane->refuse_in = node->host->refuse_in = 0;
	if (!(done ? testbed_equals_fresh(node) : testbed_state_is(node, before)))
		fail_msg("after '%s' sent %s %s: %s", sender, walk->last.method.text,
		         walk->last.keys, client_refusal(client));
	json_decref(before);
	client_close(client);
	return done;
}

static void wander(bool faulty)
{
	unsigned accepted = 0;

	for (uint64_t seed = 0; seed < SEEDS; seed++) {
		struct walk walk = {testbed_start_sample(), seed, faulty};

		for (int i = 0; i < STEPS; i++)
			accepted += step(&walk);
		testbed_stop(walk.node);
	}
	/* Both outcomes are common, or the walk would show little. */
	assert_in_range(accepted, SEEDS * STEPS / 8, SEEDS * STEPS * 7 / 8);
}

TEST(after_any_changes_a_router_equals_a_new_one_with_its_objects)
{
	wander(false);
}

TEST(that_holds_when_devices_and_tables_refuse_at_random)
{
	wander(true);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(after_any_changes_a_router_equals_a_new_one_with_its_objects),
		cmocka_unit_test(that_holds_when_devices_and_tables_refuse_at_random),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
