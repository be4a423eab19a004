#include "cli/interactive.h"

#include <stdio.h>
#include <string.h>

#include "cli/editor.h"
#include "cli/execute.h"

static volatile sig_atomic_t interrupted;

static void note_interrupt(int number)
{
	(void)number;
	interrupted = 1;
}

/* With SA_RESTART, Ctrl-C does not fail a write to the terminal; without it, it ends a read. */
static void catch_interrupt(int flags)
{
	struct sigaction action = {.sa_handler = note_interrupt, .sa_flags = flags};

	sigaction(SIGINT, &action, NULL);
}

static bool run_tokens(struct session *session, const struct tokens *tokens, struct error *error)
{
	struct error absence = {0};
	struct statement statement;
	bool present = session_refresh(session, &absence);

	if (!session_read(session, tokens, &statement, error))
		return false;
	enum command_role role = statement.role;
	bool done = present || role == COMMAND_HELP || role == COMMAND_EXIT
	                    ? execute_statement(session, &statement, error)
	                    : fail(error, "%s", absence.message);
	statement_release(&statement);
	/* Ctrl-C is the usual way to end these, and no fault. */
	return done || (interrupted && (role == COMMAND_SHOW || role == COMMAND_EVENTS));
}

static void run_line(struct session *session, const char *line)
{
	struct tokens tokens = {0};
	struct error error = {0};

	catch_interrupt(SA_RESTART);
	tokens_split(&tokens, line, strcspn(line, "\n"));
	bool done = !tokens.count || run_tokens(session, &tokens, &error);
	tokens_release(&tokens);
	if (interrupted)
		putchar('\n'); /* after the ^C that the terminal echoed */
	if (!done)
		fprintf(stderr, "%s\n", error.message);
	else if (session->grammar_is_stale && session->client)
		session_refresh(session,
		                &error); /* for the prompt; the next line reports a failure */
}

bool interactive_run(struct session *session, struct error *error)
{
	session->interactive = true;
	session->interrupt = &interrupted;
	if (!session_refresh(session, error))
		return false;

	struct editor *editor = editor_create(session);
	while (!session->finished) {
		interrupted = 0;
		catch_interrupt(0);
		const char *line = editor_read(editor);
		if (line) {
			run_line(session, line);
		} else {
			putchar('\n');
			session->finished = !interrupted;
		}
	}
	editor_destroy(editor);
	if (session->transaction == TRANSACTION_OPEN)
		fputs("the transaction was not committed, so its changes are discarded\n", stderr);
	return true;
}
