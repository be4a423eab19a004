/* The vty's tie to one router: the connection, its grammar and its transaction. */
#pragma once

#include "cli/client.h"
#include "cli/completion.h"
#include "cli/statement.h"

enum session_transaction {
	TRANSACTION_NONE,
	TRANSACTION_OPEN,
	TRANSACTION_LOST, /* with its connection; what was meant for it must not apply alone */
};

struct session {
	const char *socket_path;
	const json_t *names; /* the table of cli/names.h, or NULL */
	bool json;
	bool interactive;
	const volatile sig_atomic_t *interrupt; /* set by Ctrl-C, or NULL */

	struct client *client;   /* NULL while the router is away */
	struct grammar *grammar; /* kept while the router is away */
	enum session_transaction transaction;
	bool grammar_is_stale; /* a command may have changed the hostname */
	bool finished;         /* by `exit` */
};

/*
 * Connects if there is no live connection, and fetches the grammar if it may have changed, which
 * ends the life of any statement read before.
 */
bool session_refresh(struct session *session, struct error *error);

void session_close(struct session *session);

/* Opens a further connection, which the caller closes. */
struct client *session_dial(const struct session *session, struct error *error);

/* Reads a statement and compiles its filters. There is nothing to release on failure. */
bool session_read(const struct session *session, const struct tokens *tokens,
                  struct statement *statement, struct error *error);

struct completion_source session_completion_source(struct session *session);
