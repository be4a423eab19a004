/* Runs a `show`, page by page. */
#pragma once

#include "cli/client.h"
#include "cli/output.h"
#include "cli/statement.h"

/* Prints a table, or with `json` one array. It fetches no more once the output has stopped. */
bool show_run(struct client *client, const struct statement *statement, bool json,
              struct output *output, struct error *error);
