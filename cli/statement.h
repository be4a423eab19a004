/* One line, understood: its command, parameters and filters. */
#pragma once

#include "cli/filter.h"
#include "cli/grammar.h"

/* It points into the grammar and the tokens that it was read from. */
struct statement {
	const struct grammar_node *node;
	enum command_role role;
	json_t *parameters;
	struct token_span topic; /* for COMMAND_HELP: the words that help is wanted on */
	struct filters filters;  /* not yet compiled */
};

/* Reads a line of at least one token. There is nothing to release on failure. */
bool statement_read(struct statement *statement, const struct grammar *grammar,
                    const struct tokens *tokens, struct error *error);

void statement_release(struct statement *statement);
