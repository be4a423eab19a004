/* What may come next on a line: the one source of `?`, Tab and `help`. */
#pragma once

#include "cli/grammar.h"

enum candidate_kind {
	CANDIDATE_KEYWORD,
	CANDIDATE_VALUE,
	CANDIDATE_HINT, /* such as <rate>: it is shown, and never inserted */
};

struct candidate {
	enum candidate_kind kind;
	char *word, *help;
};

struct completion {
	struct candidate *items;
	size_t count, capacity;
	const char *typed; /* the end of the line that a candidate would replace */
	bool in_list;      /* a comma may follow, so no space is put after a value */
	bool truncated;    /* there are more live values than were fetched */
};

/* Where live values come from. `fetch` returns rows of a `show`, or NULL, and says if more exist.
 */
struct completion_source {
	json_t *(*fetch)(void *context, const char *method, bool *truncated);
	void *context;
};

/*
 * Finds what can follow `words` and starts with `typed`, which must outlive the completion. False
 * if `words` are already wrong. Release the completion either way.
 */
bool completion_find(struct completion *completion, const struct grammar *grammar,
                     struct token_span words, const char *typed, struct completion_source source,
                     struct error *error);

/* The same for a line up to the cursor, whose last word may be unfinished. */
bool completion_at_end(struct completion *completion, const struct grammar *grammar,
                       const struct tokens *tokens, struct completion_source source,
                       struct error *error);

/*
 * What Tab puts in place of `typed`: a whole word and a space, or what all the candidates start
 * with. Values come before keywords. NULL if that would add nothing; the caller frees it.
 */
char *completion_replacement(const struct completion *completion);

void completion_release(struct completion *completion);
