/*
 * Any lines from the operator and two tenants. A refused request changes nothing, a tenant never
 * changes what is saved, and the router ends in the state of a new one with the same objects.
 *
 * A line's first byte says who sends the rest: 'g' is gold, 'b' is blue and any other the
 * operator. '!' is the operator too, with a dataplane that refuses its second call.
 */
#include "base/memory.h"
#include "tests/fuzz/fuzzer.h"
#include "tests/support/client.h"
#include "tests/support/testbed.h"

static const char *const senders[] = {"", "gold", "blue"};

static void send_line(struct node *node, struct client *client, const char *line, size_t length)
{
	json_t *before = testbed_state(node);
	char *saved = testbed_print(node);

	if (!client_send(client, line, length))
		REQUIRE(testbed_state_is(node, before));
	if (session_is_tenant(client->session)) {
		char *now = testbed_print(node);
		REQUIRE(strcmp(saved, now) == 0);
		free(now);
	}
	json_decref(before);
	free(saved);
}

/* As the daemon does, it keeps a tenant's session only while the switchlet has a socket. */
static void connect_clients(struct node *node, struct client **clients)
{
	for (size_t i = 0; i < ARRAY_SIZE(senders); i++) {
		bool served = !i || fake_host_serves(node->host, senders[i]);
		if (served && !clients[i])
			clients[i] = client_open(node, senders[i]);
		if (!served && clients[i]) {
			client_close(clients[i]);
			clients[i] = NULL;
		}
	}
}

static void converse(const char *text, size_t size)
{
	struct node *node = testbed_start_sample();
	struct client *clients[ARRAY_SIZE(senders)] = {0};

	for (const char *line = text, *end; line < text + size; line = end + 1) {
		end = memchr(line, '\n', text + size - line) ?: text + size;
		connect_clients(node, clients);
		struct client *client = clients[*line == 'g' ? 1 : *line == 'b' ? 2 : 0];
		node->dataplane->refuse_in = *line == '!' ? 2 : 0;
		if (client && end > line)
			send_line(node, client, line + 1, end - line - 1);
		node->dataplane->refuse_in = 0;
		node->host->now += 1000000000;
		node_tick(node);
		node_run_timers(node);
	}
	REQUIRE(testbed_equals_fresh(node));
	for (size_t i = 0; i < ARRAY_SIZE(senders); i++)
		if (clients[i])
			client_close(clients[i]);
	testbed_stop(node);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char *text = memcpy(memory_zeroed(size + 1), data, size);

	if (!asks_for_many(text))
		converse(text, size);
	free(text);
	return 0;
}
