#include "tests/support/client.h"

#include <string.h>

#include "base/memory.h"
#include "tests/support/require.h"
#include "tests/support/requote.h"

static void receive(void *context, const json_t *message)
{
	struct client *client = context;

	REQUIRE(json_is_object(message));
	if (json_object_get(message, "method")) {
		json_array_append_new(client->events,
		                      json_deep_copy(json_object_get(message, "params")));
		return;
	}
	REQUIRE(!client->answer);
	REQUIRE(!json_object_get(message, "result") != !json_object_get(message, "error"));
	client->answer = json_deep_copy(message);
}

struct client *client_open(struct node *node, const char *tenant)
{
	struct client *client = memory_zeroed(sizeof *client);

	client->events = json_array();
	client->session = session_open(node, name_of(tenant), receive, client);
	return client;
}

void client_close(struct client *client)
{
	session_close(client->session);
	json_decref(client->answer);
	json_decref(client->events);
	free(client);
}

bool client_send(struct client *client, const char *line, size_t length)
{
	json_decref(client->answer);
	client->answer = NULL;
	session_receive(client->session, line, length);
	if (!json_object_get(client->answer, "error"))
		return true;
	REQUIRE(*client_refusal(client) && text_is_printable(client_refusal(client)));
	return false;
}

bool client_call(struct client *client, const char *method, json_t *parameters)
{
	json_t *request = json_pack("{ss si ss so}", "jsonrpc", "2.0", "id", 1, "method", method,
	                            "params", parameters);
	char *line = json_dumps(request, 0);

	REQUIRE(line);
	bool done = client_send(client, line, strlen(line));
	REQUIRE(client->answer);
	json_decref(request);
	free(line);
	return done;
}

bool client_ask(struct client *client, const char *method, const char *keys)
{
	char *inside = requote(keys), *object;

	REQUIRE(asprintf(&object, "{%s}", inside) >= 0);
	bool done = client_call(client, method, json_loads(object, 0, NULL));
	free(object);
	free(inside);
	return done;
}

const char *client_refusal(const struct client *client)
{
	return json_string_value(
		       json_object_get(json_object_get(client->answer, "error"), "message"))
	               ?: "";
}
