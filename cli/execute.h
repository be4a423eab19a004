/* Carries out one statement, and prints its answer on standard output. */
#pragma once

#include "cli/session.h"

/* The session must be connected, except for `help` and `exit`. */
bool execute_statement(struct session *session, const struct statement *statement,
                       struct error *error);

/* Does what a typed `commit` does. */
bool execute_commit(struct session *session, struct error *error);
