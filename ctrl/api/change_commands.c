/* add, set and del, alone or in a transaction. */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "ctrl/api/command.h"
#include "ctrl/commit.h"

enum { MAX_TRANSACTION_BYTES = 128 << 20 };

/* A tenant's change must be over soon, as nobody is served meanwhile. */
enum { MAX_TENANT_TRANSACTION_BYTES = 1 << 20, MAX_TENANT_EDITS = 2 * TENANT_DEFAULT_MAX_ENTRIES };

static void start(struct change *change, const struct session *session)
{
	change_start(change, &session->node->store,
	             session_is_tenant(session) ? ORIGIN_TENANT : ORIGIN_CONFIGURED);
	if (!session_is_tenant(session))
		return;
	change->tenant = session->tenant.text;
	change->layout = session->node->layout;
	change->limit = MAX_TENANT_EDITS;
}

static bool stage_set(struct request *request, struct change *change, uint32_t position)
{
	const struct kind *kind = request->command->kind;
	struct record *record = kind->form == FORM_LIST
	                                ? change_find(change, &request->draft, &request->error)
	                                : store_first(change->store, kind->id);
	struct draft merged;

	if (record)
		record_unpack(record, &merged);
	else if (kind->form == FORM_LIST)
		return false;
	else
		draft_start(&merged, kind);
	if (!draft_assign_all(&merged, request->parameters, 0, &request->error))
		return false;
	if (change->tenant) { /* a null would have put it in the default switchlet */
		struct name *owner = draft_field(&merged, kind_owner_key(kind));
		*owner = request->session->tenant;
		draft_mark(&merged, owner);
	}
	return change_replace(change, record, &merged, position, &request->error);
}

static bool names_only(struct request *request)
{
	KEYS_FOREACH(key, request->command->kind) {
		if (draft_has(&request->draft, key) &&
		    !(key->flags & (KEY_IDENTITY | KEY_RUN | KEY_OWNER))) {
			request->code = API_INVALID_PARAMETERS;
			return fail(&request->error,
			            "del takes only the keys that name a %s; remove '%s'",
			            request->command->kind->name, key->name);
		}
	}
	return true;
}

static bool read_change(struct request *request)
{
	return request_read_parameters(request) &&
	       (request->command->form != COMMAND_DELETE || names_only(request));
}

static bool stage(struct request *request, struct change *change, uint32_t position)
{
	if (!read_change(request))
		return false;
	if (request->command->form == COMMAND_ADD)
		return change_add(change, &request->draft, position, &request->error);
	if (request->command->form == COMMAND_SET)
		return stage_set(request, change, position);
	return change_delete(change, &request->draft, &request->error);
}

static json_t *finish(struct request *request, struct change *change, bool staged)
{
	size_t changed;

	if (!staged) {
		change_undo(change);
		return NULL;
	}
	if (!commit(request->node, change, &changed, &request->error))
		return NULL;
	return json_pack("{sI}", "changed", (json_int_t)changed);
}

json_t *run_change(struct request *request)
{
	struct change change;

	start(&change, request->session);
	return finish(request, &change, stage(request, &change, 1));
}

json_t *run_begin(struct request *request)
{
	if (request->session->transaction.open) {
		error_set(&request->error, "a transaction is open already; commit or abort it");
		return NULL;
	}
	request->session->transaction.open = true;
	return json_object();
}

json_t *transaction_queue(struct request *request, const char *line, size_t length)
{
	typeof(request->session->transaction) *transaction = &request->session->transaction;

	if (!read_change(request))
		return NULL;
	unsigned limit = session_is_tenant(request->session) ? MAX_TENANT_TRANSACTION_BYTES
	                                                     : MAX_TRANSACTION_BYTES;
	if (transaction->bytes + length > limit) {
		error_set(&request->error,
		          "a transaction holds %u MB of requests; split it, or use count",
		          limit >> 20);
		return NULL;
	}
	transaction->requests = memory_grow(transaction->requests, &transaction->capacity,
	                                    transaction->count, sizeof *transaction->requests);
	transaction->requests[transaction->count++] =
		memcpy(memory_zeroed(length + 1), line, length);
	transaction->bytes += length;
	return json_object();
}

void transaction_discard(struct session *session)
{
	for (size_t i = 0; i < session->transaction.count; i++)
		free(session->transaction.requests[i]);
	free(session->transaction.requests);
	memset(&session->transaction, 0, sizeof session->transaction);
}

static bool stage_queued(struct request *commit, struct change *change, uint32_t position)
{
	json_t *message = json_loads(commit->session->transaction.requests[position - 1], 0, NULL);
	json_t *parameters = json_object_get(message, "params");
	struct command command;
	struct request request = {.session = commit->session,
	                          .node = commit->node,
	                          .command = &command,
	                          .parameters = json_is_object(parameters) ? parameters : NULL};
	bool staged = command_find(commit->session,
	                           json_string_value(json_object_get(message, "method")) ?: "",
	                           &command, &request.error) &&
	              stage(&request, change, position);

	json_decref(message);
	if (!staged) {
		commit->error = request.error;
		commit->error.line = position;
	}
	return staged;
}

static bool is_open(struct request *request)
{
	return request->session->transaction.open ||
	       fail(&request->error, "no transaction is open; start one with begin");
}

json_t *run_commit(struct request *request)
{
	struct session *session = request->session;
	struct change change;
	bool staged = is_open(request) &&
	              (!session->transaction.spoiled ||
	               fail(&request->error,
	                    "a change in the transaction was refused, so none is applied"));

	start(&change, request->session);
	for (size_t i = 0; staged && i < session->transaction.count; i++)
		staged = stage_queued(request, &change, i + 1);
	transaction_discard(session);
	return finish(request, &change, staged);
}

json_t *run_abort(struct request *request)
{
	if (!is_open(request))
		return NULL;
	transaction_discard(request->session);
	return json_object();
}
