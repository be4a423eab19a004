#include "cli/client.h"

#include <stdlib.h>

#include "base/memory.h"
#include "cli/line_socket.h"

enum { FLUSH_BYTES = 64 << 10 };

struct client {
	struct line_socket stream;
	enum line_status send_status; /* the first failure to send, kept for `client_receive` */
	int timeout_ms;
	json_int_t last_id;
	json_int_t abandoned_id; /* nobody waits for the answers up to this one */
	json_t *events;          /* that came while an answer was due */
	int error_code;
	json_t *error_data;
};

struct client *client_connect(const char *path, int wait_ms, struct error *error)
{
	struct line_socket stream;

	if (!line_socket_open(&stream, path, wait_ms, error))
		return NULL;
	struct client *client = memory_zeroed(sizeof *client);
	client->stream = stream;
	client->timeout_ms = CLIENT_DEFAULT_TIMEOUT_MS;
	client->events = json_array();
	return client;
}

void client_close(struct client *client)
{
	if (!client)
		return;
	line_socket_close(&client->stream);
	json_decref(client->events);
	json_decref(client->error_data);
	free(client);
}

void client_set_timeout(struct client *client, int timeout_ms)
{
	client->timeout_ms = timeout_ms;
}

void client_set_interrupt(struct client *client, const volatile sig_atomic_t *flag)
{
	client->stream.interrupt = flag;
}

bool client_is_connected(struct client *client)
{
	return line_socket_is_open(&client->stream);
}

static int write_piece(const char *bytes, size_t length, void *stream)
{
	line_socket_write(stream, bytes, length);
	return 0;
}

void client_send(struct client *client, const char *method, json_t *parameters)
{
	struct line_socket *stream = &client->stream;
	json_t *request = json_pack("{ss sI ss so*}", "jsonrpc", "2.0", "id", ++client->last_id,
	                            "method", method, "params", parameters);

	if (client->send_status == LINE_OK) {
		json_dump_callback(request, write_piece, stream, JSON_COMPACT);
		line_socket_write(stream, "\n", 1);
		if (stream->output.end - stream->output.start >= FLUSH_BYTES)
			client->send_status = line_socket_flush(stream, client->timeout_ms);
	}
	json_decref(request);
}

static void note_failure(struct client *client, int code, json_t *data)
{
	json_decref(client->error_data);
	client->error_code = code;
	client->error_data = json_incref(data);
}

static void explain(struct client *client, enum line_status status, int timeout_ms,
                    struct error *error)
{
	if (status == LINE_TIMED_OUT) {
		note_failure(client, CLIENT_TIMED_OUT, NULL);
		error_set(error, "lsrd said nothing for %g s; check that it is not stopped",
		          timeout_ms / 1000.0);
	} else if (status == LINE_INTERRUPTED) {
		note_failure(client, CLIENT_INTERRUPTED, NULL);
		error_set(error, "interrupted");
	} else {
		note_failure(client, CLIENT_DISCONNECTED, NULL);
		error_set(error, "lsrd closed the connection; see its log for the reason");
	}
}

static json_t *read_message(struct client *client, int timeout_ms, struct error *error)
{
	const char *line = NULL;
	size_t length = 0;
	enum line_status status = client->send_status;

	if (status == LINE_OK || status == LINE_CLOSED)
		status = line_socket_read(&client->stream, timeout_ms, &line, &length);
	if (status != LINE_OK) {
		explain(client, status, timeout_ms, error);
		return NULL;
	}
	json_t *message = json_loadb(line, length, 0, NULL);
	if (json_object_get(message, "result") || json_object_get(message, "error") ||
	    json_object_get(message, "params"))
		return message;
	json_decref(message);
	note_failure(client, CLIENT_DISCONNECTED, NULL);
	error_set(error, "the answer is not JSON-RPC; check that the socket is lsrd's");
	return NULL;
}

/* Reads one message. An event is queued; an answer is left in `*result`, unless it is an error. */
static bool take_message(struct client *client, int timeout_ms, json_t **result,
                         struct error *error)
{
	json_t *message = read_message(client, timeout_ms, error);
	if (!message)
		return false;

	json_t *id = json_object_get(message, "id");
	if (json_is_integer(id) && json_integer_value(id) <= client->abandoned_id) {
		json_decref(message);
		return true;
	}
	json_t *refusal = json_object_get(message, "error");
	if (refusal) {
		const char *reason = json_string_value(json_object_get(refusal, "message"));
		note_failure(client, (int)json_integer_value(json_object_get(refusal, "code")),
		             json_object_get(refusal, "data"));
		error_set(error, "%s", reason ? reason : "lsrd refused, and gave no reason");
	} else if (json_object_get(message, "result")) {
		*result = json_incref(json_object_get(message, "result"));
	} else {
		json_array_append(client->events, json_object_get(message, "params"));
	}
	json_decref(message);
	return !refusal;
}

json_t *client_receive(struct client *client, struct error *error)
{
	json_t *result = NULL;

	while (!result && take_message(client, client->timeout_ms, &result, error))
		continue;
	return result;
}

json_t *client_call(struct client *client, const char *method, json_t *parameters,
                    struct error *error)
{
	client_send(client, method, parameters);
	json_t *result = client_receive(client, error);
	client->abandoned_id = client->last_id;
	return result;
}

json_t *client_next_event(struct client *client, int timeout_ms, struct error *error)
{
	while (!json_array_size(client->events)) {
		json_t *unclaimed = NULL;
		if (!take_message(client, timeout_ms, &unclaimed, error))
			return NULL;
		json_decref(unclaimed);
	}
	json_t *event = json_incref(json_array_get(client->events, 0));
	json_array_remove(client->events, 0);
	return event;
}

bool client_walk(struct client *client, const char *method, json_t *parameters,
                 client_page_handler *handler, void *context, struct error *error)
{
	json_t *request = parameters ? json_copy(parameters) : json_object();
	bool answered = true;

	json_decref(parameters);
	for (bool more = true; more;) {
		json_t *page = client_call(client, method, json_incref(request), error);
		json_t *next = json_object_get(page, "next");
		answered = page != NULL;
		more = answered && handler(json_object_get(page, "rows"), context) && next &&
		       !json_is_null(next);
		if (more)
			json_object_set(request, "after", next);
		json_decref(page);
	}
	json_decref(request);
	return answered;
}

static bool gather(json_t *rows, void *all)
{
	json_array_extend(all, rows);
	return true;
}

json_t *client_rows(struct client *client, const char *method, json_t *parameters,
                    struct error *error)
{
	json_t *all = json_array();

	if (client_walk(client, method, parameters, gather, all, error))
		return all;
	json_decref(all);
	return NULL;
}

int client_error_code(const struct client *client)
{
	return client->error_code;
}

json_t *client_error_data(const struct client *client)
{
	return client->error_data;
}

bool client_was_refused(const struct client *client)
{
	return client->error_code > 0 || client->error_code < CLIENT_INTERRUPTED;
}
