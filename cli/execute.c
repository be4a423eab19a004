#include "cli/execute.h"

#include <string.h>

#include "cli/help.h"
#include "cli/report.h"
#include "cli/show.h"

static bool is_last_event(const struct grammar_command *command, json_t *event)
{
	const char *name = json_string_value(json_object_get(event, "event"));

	return name && command->until && strcmp(name, command->until) == 0;
}

/* On a connection of its own, since closing that is how a trace or a subscription is cancelled. */
static bool follow_events(struct session *session, const struct statement *statement,
                          struct output *output, struct error *error)
{
	const struct grammar_command *command = statement->node->command;
	struct client *client = session_dial(session, error);
	if (!client)
		return false;

	json_t *result =
		client_call(client, command->method, json_incref(statement->parameters), error);
	bool followed = result != NULL, ended = false;
	if (json_object_size(result))
		report_result(output, result, session->json);
	json_decref(result);
	output->pager = (struct pager){0}; /* events do not wait for the reader */
	while (followed && !ended && !output->stopped && fflush(output->file) == 0) {
		json_t *event = client_next_event(client, CLIENT_FOREVER, error);
		followed = event != NULL;
		ended = is_last_event(command, event);
		if (event)
			report_event(output, event, session->json);
		json_decref(event);
	}
	client_close(client);
	return followed;
}

static bool call(struct session *session, const char *method, enum command_role role,
                 json_t *parameters, struct output *output, struct error *error)
{
	json_t *result = client_call(session->client, method, json_incref(parameters), error);

	if (role == COMMAND_COMMIT || role == COMMAND_ABORT)
		session->transaction = TRANSACTION_NONE;
	if (!result) {
		if (!client_was_refused(session->client))
			error_prefix(error, "the command may or may not have been carried out: ");
		return false;
	}
	if (role == COMMAND_BEGIN)
		session->transaction = TRANSACTION_OPEN;
	session->grammar_is_stale |= session->transaction == TRANSACTION_NONE;
	report_result(output, result, session->json);
	json_decref(result);
	return true;
}

/* Changes are refused until the user has ended the transaction that they were typed for. */
static bool settle_lost_transaction(struct session *session, enum command_role role,
                                    struct error *error)
{
	if (role != COMMAND_CHANGE)
		session->transaction = TRANSACTION_NONE;
	return role == COMMAND_ABORT ||
	       fail(error,
	            "the transaction was lost with the connection, and nothing in it was "
	            "applied; type 'begin' to start it again%s",
	            role == COMMAND_CHANGE ? ", or 'abort'" : "");
}

static bool dispatch(struct session *session, const struct statement *statement,
                     struct output *output, struct error *error)
{
	switch (statement->role) {
	case COMMAND_EXIT:
		session->finished = true;
		return true;
	case COMMAND_HELP:
		return help_print_topic(output, session->grammar, statement->topic,
		                        session_completion_source(session), error);
	case COMMAND_SHOW:
		return show_run(session->client, statement, session->json, output, error);
	case COMMAND_EVENTS:
		return follow_events(session, statement, output, error);
	case COMMAND_CHANGE:
	case COMMAND_COMMIT:
	case COMMAND_ABORT:
		if (session->transaction == TRANSACTION_LOST)
			return settle_lost_transaction(session, statement->role, error);
		break;
	case COMMAND_BEGIN:
	case COMMAND_PLAIN:
		break;
	}
	return call(session, statement->node->command->method, statement->role,
	            statement->parameters, output, error);
}

bool execute_statement(struct session *session, const struct statement *statement,
                       struct error *error)
{
	struct output output = {
		.file = stdout,
		.filters = &statement->filters,
		.interrupt = session->interrupt,
		.pager = session->interactive ? pager_for_terminal() : (struct pager){0},
	};

	if (dispatch(session, statement, &output, error))
		return output_finish(&output, error);
	fflush(stdout); /* so that the error comes after what was printed */
	return false;
}

bool execute_commit(struct session *session, struct error *error)
{
	struct output output = {.file = stdout};

	return call(session, "commit", COMMAND_COMMIT, NULL, &output, error) &&
	       output_finish(&output, error);
}
