#include "ctrl/api/command.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/suggest.h"
#include "ctrl/api/trace.h"
#include "ctrl/model/file.h"
#include "ctrl/protocol.h"

static json_t *run_reload(struct request *request)
{
	size_t changed;

	if (!node_reload(request->node, &changed, &request->error))
		return NULL;
	return json_pack("{sI}", "changed", (json_int_t)changed);
}

static json_t *run_write(struct request *request)
{
	struct host *host = request->node->host;
	struct selection configured = selection_configured(&request->node->store);
	char *text = file_print(&configured);
	bool written = host_config_write(host, text, &request->error);

	free(text);
	return written ? json_pack("{ss*}", "path", host_config_path(host)) : NULL;
}

static json_t *run_subscribe(struct request *request)
{
	request->session->subscribed = true;
	return json_object();
}

static const struct command plain_commands[] = {
	{{"show.drops"},
         "packets dropped, by reason",
         &drop_parameters,
         .columns = drop_columns,
         .run = run_show_drops},
	{{"show.workers"},
         "the workers and their queues",
         .columns = worker_columns,
         .operator_only = true,
         .run = run_show_workers},
	{{"show.running-config"},
         "the configuration, as write would save it",
         &running_config_parameters,
         .run = run_show_running_config},
	{{"clear.counters"}, "set every counter to zero", .run = run_clear_counters},
	{{"trace"},
         "show each decision taken for the next packets that match",
         &trace_parameters,
         .until = "trace-end",
         .operator_only = true,
         .run = run_trace},
	{{"reload"},
         "apply the configuration file again",
         .operator_only = true,
         .run = run_reload},
	{{"write"}, "save the configuration to its file", .operator_only = true, .run = run_write},
	{{"begin"}, "queue the changes that follow", .run = run_begin},
	{{"commit"}, "apply the queued changes, all or none", .run = run_commit},
	{{"abort"}, "discard the queued changes", .run = run_abort},
	{{"subscribe"}, "receive events from now on", .run = run_subscribe},
	{{"describe"}, "list the commands and their keys", .run = run_describe},
};

static const char *const verbs[] = {[COMMAND_ADD] = "add",
                                    [COMMAND_SET] = "set",
                                    [COMMAND_DELETE] = "del",
                                    [COMMAND_SHOW] = "show"};

enum { VERB_COUNT = COMMAND_SHOW, KIND_COMMANDS = KIND_COUNT * VERB_COUNT };

static bool kind_command(unsigned position, struct command *command)
{
	const struct kind *kind = kinds[position / VERB_COUNT];
	unsigned form = COMMAND_ADD + position % VERB_COUNT;
	bool show = form == COMMAND_SHOW;

	if (!show && (kind->fixed || (kind->form == FORM_TOP && form != COMMAND_SET)))
		return false;
	*command = (struct command){.help = kind->help,
	                            .kind = kind,
	                            .form = form,
	                            .operator_only =
	                                    kind->tenants < (show ? TENANTS_SEE : TENANTS_CHANGE),
	                            .run = !show                    ? run_change
	                                   : kind->id == KIND_SHARE ? run_show_shares
	                                                            : run_show};
	/* Without printf, as this runs for every request. */
	stpcpy(stpcpy(stpcpy(command->method.text, verbs[form]), "."),
	       show ? kind->plural : kind->name);
	return true;
}

static const struct command *protocol_command(unsigned position)
{
	for (const struct protocol *const *each = protocols; *each; each++)
		for (const struct command *command = (*each)->commands; command && command->run;
		     command++)
			if (!position--)
				return command;
	return NULL;
}

bool command_next(const struct session *session, unsigned *position, struct command *command)
{
	enum { PLAIN_END = KIND_COMMANDS + ARRAY_SIZE(plain_commands) };

	for (;;) {
		unsigned at = (*position)++;
		if (at >= PLAIN_END) {
			const struct command *found = session_is_tenant(session)
			                                      ? NULL
			                                      : protocol_command(at - PLAIN_END);
			if (found)
				*command = *found;
			return found;
		}
		if (at >= KIND_COMMANDS)
			*command = plain_commands[at - KIND_COMMANDS];
		else if (!kind_command(at, command))
			continue;
		if (!command->operator_only || !session_is_tenant(session))
			return true;
	}
}

bool command_find(const struct session *session, const char *method, struct command *command,
                  struct error *error)
{
	struct suggestion nearest = {method};
	struct short_text best = {0};

	for (unsigned position = 0; command_next(session, &position, command);)
		if (strcmp(method, command->method.text) == 0)
			return true;
	for (unsigned position = 0; command_next(session, &position, command);) {
		unsigned distance = nearest.distance;
		suggestion_offer(&nearest, command->method.text);
		if (nearest.distance != distance || !best.text[0])
			best = command->method;
	}
	return fail(error, "unknown method '%.40s'%s; did you mean '%s'?", method,
	            session_is_tenant(session) ? " on a switchlet's socket" : "", best.text);
}

unsigned command_hidden_keys(const struct session *session, const struct command *command)
{
	unsigned hidden = session_is_tenant(session) ? KEY_OPERATOR : 0;

	if (command->form == COMMAND_SHOW)
		return hidden | KEY_RUN | KEY_SECRET;
	return hidden | KEY_DERIVED | (command->form == COMMAND_SET ? KEY_RUN : 0);
}

/* Whatever a tenant asks, it asks of its own switchlet. */
static bool keep_to_tenant(struct request *request)
{
	const struct key *key = kind_owner_key(request->draft.kind);
	struct name tenant = request->session->tenant;

	if (!key || !tenant.text[0])
		return true;
	struct name *owner = draft_field(&request->draft, key);
	if (draft_has(&request->draft, key) && !name_is(*owner, tenant.text))
		return fail(&request->error,
		            "this socket is switchlet %s's alone; leave switchlet out",
		            tenant.text);
	*owner = tenant;
	draft_mark(&request->draft, owner);
	return true;
}

bool request_read_parameters(struct request *request)
{
	const struct command *command = request->command;
	const struct kind none = {.name = command->method.text, .keys = &(struct key){0}};

	draft_start(&request->draft, command->kind ?: &none);
	if (draft_assign_all(&request->draft, request->parameters,
	                     command_hidden_keys(request->session, command), &request->error) &&
	    keep_to_tenant(request) &&
	    (command->form == COMMAND_SHOW ||
	     draft_is_complete(&request->draft, command->form <= COMMAND_ADD ? 0 : KEY_IDENTITY,
	                       &request->error)))
		return true;
	request->code = API_INVALID_PARAMETERS;
	return false;
}
