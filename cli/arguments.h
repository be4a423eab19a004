/* Reads the keys and values that follow a command's words. */
#pragma once

#include "cli/grammar.h"

/* What has to come next. */
enum arguments_due { DUE_NOTHING, DUE_VALUE, DUE_KEY_TO_CLEAR };

struct arguments {
	json_t *values; /* by key: the strings as typed, or null for `no KEY` */
	enum arguments_due due;
	const struct grammar_key *key; /* whose value is due, or may come next without its name */
};

/* Returns the parameters of the node's command, or NULL. */
json_t *arguments_read(const struct grammar_node *node, struct token_span span,
                       struct error *error);

/* Reads a line that is still being typed. After success the caller releases `values`. */
bool arguments_read_partial(const struct grammar_node *node, struct token_span span,
                            struct arguments *arguments, struct error *error);

/* True if nothing is due and no required key is missing. */
bool arguments_are_complete(const struct grammar_node *node, const struct arguments *arguments,
                            struct error *error);
