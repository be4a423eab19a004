#include "cli/batch.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "cli/execute.h"

/* Enough to hide the round trip, and few enough that a wrong line is found soon. */
enum { MAX_UNANSWERED = 1024 };

struct batch {
	struct session *session;
	uint32_t line;
	bool has_own_transactions;
	uint32_t begin_line; /* while checking: of the `begin` that is open, or 0 */

	uint32_t *queued_lines; /* of each change in the open transaction */
	size_t queued, answered, capacity;
};

typedef bool statement_handler(struct batch *batch, const struct statement *statement,
                               struct error *error);

/* Lines are read again for each pass, since their statements would take far more memory. */
static bool for_each_statement(struct batch *batch, const char *text, statement_handler *handler,
                               struct error *error)
{
	bool handled = true, ended = false;

	batch->line = 0;
	for (const char *end; handled && !ended && (end = strchr(text, '\n')); text = end + 1) {
		struct tokens tokens = {0};
		struct statement statement;

		error->line = ++batch->line;
		tokens_split(&tokens, text, end - text);
		if (tokens.count)
			handled = session_read(batch->session, &tokens, &statement, error);
		if (tokens.count && handled) {
			ended = statement.role == COMMAND_EXIT;
			handled = handler(batch, &statement, error);
			statement_release(&statement);
		}
		tokens_release(&tokens);
	}
	return handled;
}

static bool check(struct batch *batch, const struct statement *statement, struct error *error)
{
	if (statement->role == COMMAND_BEGIN) {
		if (batch->begin_line)
			return fail(error, "the 'begin' of line %u is still open; commit it first",
			            batch->begin_line);
		batch->begin_line = batch->line;
		batch->has_own_transactions = true;
	} else if (statement->role == COMMAND_COMMIT || statement->role == COMMAND_ABORT) {
		if (!batch->begin_line)
			return fail(error, "'%s' has no 'begin' before it; add one, or remove this",
			            statement->node->title);
		batch->begin_line = 0;
	}
	return true;
}

static bool collect_answers(struct batch *batch, struct error *error)
{
	for (; batch->answered < batch->queued; batch->answered++) {
		json_t *result = client_receive(batch->session->client, error);
		if (!result) {
			error->line = batch->queued_lines[batch->answered];
			return false;
		}
		json_decref(result);
	}
	return true;
}

static bool queue_change(struct batch *batch, const struct statement *statement,
                         struct error *error)
{
	struct session *session = batch->session;

	if (session->transaction == TRANSACTION_NONE) {
		json_t *result = client_call(session->client, "begin", NULL, error);
		if (!result)
			return false;
		json_decref(result);
		session->transaction = TRANSACTION_OPEN;
	}
	batch->queued_lines = memory_grow(batch->queued_lines, &batch->capacity, batch->queued,
	                                  sizeof *batch->queued_lines);
	batch->queued_lines[batch->queued++] = batch->line;
	client_send(session->client, statement->node->command->method,
	            json_incref(statement->parameters));
	return batch->queued - batch->answered < MAX_UNANSWERED || collect_answers(batch, error);
}

/* Points the error of a refused commit at the line of the change at fault. */
static void blame(const struct batch *batch, struct error *error)
{
	json_t *data = client_error_data(batch->session->client);
	json_int_t position = json_integer_value(json_object_get(data, "change"));

	if (position >= 1 && (size_t)position <= batch->queued) {
		error->line = batch->queued_lines[position - 1];
	} else if (batch->queued) {
		error->line = batch->queued_lines[0];
		if (batch->queued > 1)
			error_prefix(error, "in the changes from here to line %u: ",
			             batch->queued_lines[batch->queued - 1]);
	}
}

/* Every answer is read first, so that no commit is sent after a change that was refused. */
static bool commit(struct batch *batch, struct error *error)
{
	if (!collect_answers(batch, error))
		return false;
	if (!execute_commit(batch->session, error)) {
		blame(batch, error);
		return false;
	}
	batch->queued = batch->answered = 0;
	return true;
}

static bool end_run_of_changes(struct batch *batch, struct error *error)
{
	if (batch->queued && !batch->has_own_transactions)
		return commit(batch, error);
	return collect_answers(batch, error);
}

static bool run(struct batch *batch, const struct statement *statement, struct error *error)
{
	if (statement->role == COMMAND_CHANGE &&
	    (!batch->has_own_transactions || batch->session->transaction == TRANSACTION_OPEN))
		return queue_change(batch, statement, error);
	if (statement->role == COMMAND_COMMIT)
		return commit(batch, error);
	if (!end_run_of_changes(batch, error))
		return false;
	if (statement->role == COMMAND_ABORT)
		batch->queued = batch->answered = 0;
	return execute_statement(batch->session, statement, error);
}

bool batch_run(struct session *session, const char *text, struct error *error)
{
	struct batch batch = {.session = session};

	if (!for_each_statement(&batch, text, check, error))
		return false;
	if (batch.begin_line) {
		error->line = batch.begin_line;
		return fail(error,
		            "this 'begin' is never committed; add 'commit' after its changes");
	}
	bool done =
		for_each_statement(&batch, text, run, error) && end_run_of_changes(&batch, error);
	free(batch.queued_lines);
	return done;
}
