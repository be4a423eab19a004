/* The commands of one router, as its `describe` method gives them, in a tree of words. */
#pragma once

#include <jansson.h>

#include "cli/keywords.h"
#include "cli/tokens.h"

struct grammar_key {
	const char *name, *help, *type;
	bool list, required, positional;
	json_t *choices;
	const char *values_method, *values_key; /* where live values come from, or NULL */
};

/* What the vty has to do for a command. */
enum command_role {
	COMMAND_PLAIN,
	COMMAND_SHOW,
	COMMAND_CHANGE,
	COMMAND_EVENTS,
	COMMAND_BEGIN,
	COMMAND_COMMIT,
	COMMAND_ABORT,
	COMMAND_HELP,
	COMMAND_EXIT,
};

struct grammar_command {
	const char *method, *help;
	const char *until; /* the event that ends the answer, or NULL */
	enum command_role role;
	bool clears_keys; /* it takes `no KEY` */
	json_t *columns;
	struct keywords key_names;
	struct grammar_key *keys; /* one for each of `key_names` */
};

struct grammar_node {
	char *title; /* the words that lead here: "show ospf" */
	struct keywords next_words;
	struct grammar_node *next;       /* one for each of `next_words` */
	struct grammar_command *command; /* NULL if more words must follow */
};

struct grammar {
	json_t *description; /* which the strings above point into */
	const char *hostname;
	struct grammar_node root;
};

/* Takes over the result of `describe`, and adds the vty's own commands. NULL if it is malformed. */
struct grammar *grammar_create(json_t *description, struct error *error);

/* Takes NULL. */
void grammar_destroy(struct grammar *grammar);

/* Takes a command's words from the start of `span`, and returns where they lead, or NULL. */
const struct grammar_node *grammar_descend(const struct grammar *grammar, struct token_span *span,
                                           struct error *error);

/* The command's positional key number `index`, from 0, or NULL. */
const struct grammar_key *grammar_positional(const struct grammar_command *command, size_t index);
