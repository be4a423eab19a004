#include "ctrl/api/session.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "ctrl/api/command.h"
#include "ctrl/api/trace.h"

struct session *session_open(struct node *node, struct name tenant,
                             void (*send)(void *context, const json_t *message), void *context)
{
	struct session *session = memory_zeroed(sizeof *session);

	*session =
		(struct session){.node = node, .send = send, .context = context, .tenant = tenant};
	LIST_INSERT_HEAD(&node->sessions, session, link);
	return session;
}

void session_close(struct session *session)
{
	trace_forget(session);
	transaction_discard(session);
	LIST_REMOVE(session, link);
	free(session);
}

struct view session_view(const struct session *session)
{
	static const struct switchlet nobody = {.name = {"?"}};
	const struct node *node = session->node;
	struct view view = {&node->store, node->layout};

	if (session_is_tenant(session))
		view.tenant = divider_find(node->layout, session->tenant.text, NULL) ?: &nobody;
	return view;
}

static void send_new(struct session *session, json_t *message)
{
	session->send(session->context, message);
	json_decref(message);
}

json_t *api_error_message(enum api_error_code code, const char *text)
{
	return json_pack("{ss sn s{si ss}}", "jsonrpc", "2.0", "id", "error", "code", code,
	                 "message", text);
}

static void send_error(struct session *session, json_t *id, const struct request *request)
{
	json_t *message = api_error_message(request->code, request->error.message);

	if (id)
		json_object_set(message, "id", id);
	if (request->error.line && request->command && request->command->run == run_commit)
		json_object_set_new(json_object_get(message, "error"), "data",
		                    json_pack("{si}", "change", request->error.line));
	send_new(session, message);
}

static bool is_well_formed(const json_t *message, struct error *error)
{
	const json_t *id = json_object_get(message, "id");

	if (json_is_array(message))
		return fail(error, "a batch is not supported; send one request a line, between "
		                   "begin and commit");
	if (strcmp(json_string_value(json_object_get(message, "jsonrpc")) ?: "", "2.0") != 0 ||
	    !json_is_string(json_object_get(message, "method")) ||
	    (id && !json_is_string(id) && !json_is_number(id) && !json_is_null(id)))
		return fail(error, "a request is an object with \"jsonrpc\": \"2.0\", a \"method\" "
		                   "and an \"id\"");
	return true;
}

static json_t *dispatch(struct request *request, json_t *message, struct command *command,
                        const char *line, size_t length)
{
	json_t *parameters = json_object_get(message, "params");

	request->code = API_UNKNOWN_METHOD;
	if (!command_find(request->session, json_string_value(json_object_get(message, "method")),
	                  command, &request->error))
		return NULL;
	request->command = command;
	request->code = API_INVALID_PARAMETERS;
	if (parameters && !json_is_object(parameters) && !json_is_null(parameters) &&
	    !(json_is_array(parameters) && !json_array_size(parameters))) {
		error_set(&request->error, "parameters go by name; make \"params\" an object");
		return NULL;
	}
	request->parameters = json_is_object(parameters) ? parameters : NULL;
	request->code = API_REFUSED;
	if (command_is_change(command) && request->session->transaction.open)
		return transaction_queue(request, line, length);
	if (command->form == COMMAND_PLAIN && !request_read_parameters(request))
		return NULL;
	return command->run(request);
}

void session_receive(struct session *session, const char *line, size_t length)
{
	struct request request = {
		.session = session, .node = session->node, .code = API_INVALID_REQUEST};
	struct command command;
	json_error_t problem;
	json_t *message =
		json_loadb(line, length, JSON_DECODE_ANY | JSON_REJECT_DUPLICATES, &problem);
	json_t *id = json_object_get(message, "id"), *result = NULL;
	bool well_formed = message && is_well_formed(message, &request.error);

	if (!message) {
		request.code = API_PARSE_ERROR;
		error_set(&request.error, "this is not JSON: %s, at byte %d", problem.text,
		          problem.position);
	}
	if (well_formed)
		result = dispatch(&request, message, &command, line, length);
	if (!result && (!request.command || command_is_change(request.command)))
		session->transaction.spoiled = session->transaction.open;
	if (result && id)
		send_new(session,
		         json_pack("{ss sO sO}", "jsonrpc", "2.0", "id", id, "result", result));
	else if (!result && (id || !well_formed))
		send_error(session, json_is_string(id) || json_is_number(id) ? id : NULL, &request);
	json_decref(result);
	json_decref(message);
}

void session_send_event(struct session *session, json_t *event)
{
	send_new(session,
	         json_pack("{ss ss so}", "jsonrpc", "2.0", "method", "event", "params", event));
}
