/* Splits a command line into words and pipes. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

struct token {
	char *text;  /* without its quotes */
	bool quoted; /* so it is a value, whatever it looks like */
	bool pipe;
};

/* Zeroed to begin with. The flags tell completion how the last line that was split ended. */
struct tokens {
	struct token *items;
	size_t count, capacity;
	bool piped;
	bool in_word, in_comment;
	char open_quote; /* the quotation mark that was never closed, or 0 */
};

/* The tokens from `at` up to, and not including, `end`. */
struct token_span {
	const struct token *at, *end;
};

/*
 * Appends the tokens of a line. Both kinds of quotation mark group, and a `#` that starts a word
 * starts a comment. There are no escapes, and after the first pipe a `|` inside a word stays
 * there, so that regular expressions pass as they are typed.
 */
void tokens_split(struct tokens *tokens, const char *line, size_t length);

/* Appends words that a shell has split. The first, and any that starts with `|`, is split again. */
void tokens_from_arguments(struct tokens *tokens, char *const *arguments, size_t count);

void tokens_release(struct tokens *tokens);

struct token_span tokens_all(const struct tokens *tokens);

/* Returns what comes before the first pipe, and leaves `span` at that pipe or at its end. */
struct token_span tokens_take_stage(struct token_span *span);
