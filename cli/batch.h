/* Runs a file of commands. */
#pragma once

#include "cli/session.h"

/*
 * Checks every line of `text`, which ends in a newline, and then runs them until one fails, whose
 * number is left in `error->line`. Each run of changes is one transaction, unless the text has
 * transactions of its own.
 */
bool batch_run(struct session *session, const char *text, struct error *error);
