#include "cli/session.h"

#include "cli/names.h"

enum {
	/* A key press must not hang on a stopped router, or fetch a million labels. */
	COMPLETION_TIMEOUT_MS = 2000,
	COMPLETION_MAX_ROWS = 5000,
};

struct client *session_dial(const struct session *session, struct error *error)
{
	struct client *client = client_connect(session->socket_path, 0, error);

	if (client)
		client_set_interrupt(client, session->interrupt);
	return client;
}

static void hang_up(struct session *session)
{
	client_close(session->client);
	session->client = NULL;
	if (session->transaction == TRANSACTION_OPEN)
		session->transaction = TRANSACTION_LOST;
}

static bool fetch_grammar(struct session *session, struct error *error)
{
	json_t *description = client_call(session->client, "describe", NULL, error);
	struct grammar *grammar = description ? grammar_create(description, error) : NULL;

	if (!grammar)
		return false;
	grammar_destroy(session->grammar);
	session->grammar = grammar;
	session->grammar_is_stale = false;
	return true;
}

bool session_refresh(struct session *session, struct error *error)
{
	if (session->client && !client_is_connected(session->client))
		hang_up(session);
	if (!session->client) {
		session->client = session_dial(session, error);
		session->grammar_is_stale = true;
	}
	return session->client && (!session->grammar_is_stale || fetch_grammar(session, error));
}

void session_close(struct session *session)
{
	hang_up(session);
	grammar_destroy(session->grammar);
	session->grammar = NULL;
}

bool session_read(const struct session *session, const struct tokens *tokens,
                  struct statement *statement, struct error *error)
{
	if (!statement_read(statement, session->grammar, tokens, error))
		return false;
	if (session->names) {
		json_t *resolved = names_resolve(statement, names_from_table, session->names);
		json_decref(statement->parameters);
		statement->parameters = resolved;
	}
	if (filters_compile(&statement->filters, error))
		return true;
	statement_release(statement);
	return false;
}

static bool gather_some(json_t *rows, void *gathered)
{
	json_array_extend(gathered, rows);
	return json_array_size(gathered) < COMPLETION_MAX_ROWS;
}

static json_t *fetch_live_rows(void *context, const char *method, bool *truncated)
{
	struct client *client = ((struct session *)context)->client;
	struct error unused;

	if (!client)
		return NULL;
	json_t *rows = json_array();
	client_set_timeout(client, COMPLETION_TIMEOUT_MS);
	bool walked = client_walk(client, method, NULL, gather_some, rows, &unused);
	client_set_timeout(client, CLIENT_DEFAULT_TIMEOUT_MS);
	*truncated = json_array_size(rows) >= (walked ? COMPLETION_MAX_ROWS : 1);
	return rows;
}

struct completion_source session_completion_source(struct session *session)
{
	return (struct completion_source){fetch_live_rows, session};
}
