/* Scripted commands: lsrctl's grammar and tables, on a session that needs no socket. */
#pragma once

#include "lab/sim/router.h"

/* There is nothing to release on failure. The first router must be running. */
bool sim_vty_read(struct sim *sim, const struct tokens *tokens, struct statement *statement,
                  struct error *error);

/* All the rows of a `show` on a running router, or NULL. */
json_t *sim_vty_rows(struct host *router, const char *method, struct error *error);

/*
 * Runs it on a router. `entry` gets `rows` or `result`, or `text` as lsrctl prints it if the report
 * is for people; and `events`, which goes on growing, for a command that is answered by them.
 */
bool sim_vty_run(struct host *router, const struct statement *statement, json_t *entry,
                 struct error *error);
