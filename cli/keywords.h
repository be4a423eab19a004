/* A set of keywords, matched in any letter case and by unique abbreviation. */
#pragma once

#include <stddef.h>

#include "base/error.h"

/* The words are borrowed. */
struct keywords {
	const char **words;
	size_t count, capacity;
};

enum { KEYWORD_UNKNOWN = -1, KEYWORD_AMBIGUOUS = -2 };

struct keyword_list {
	char text[320];
};

void keywords_add(struct keywords *keywords, const char *word);
void keywords_release(struct keywords *keywords);

bool keyword_starts_with(const char *word, const char *typed);

/* The index of the word that is spelled out in full, or KEYWORD_UNKNOWN. */
int keywords_find_exact(const struct keywords *keywords, const char *typed);

/*
 * The index of the word that is meant, or a KEYWORD_ code. A whole word wins, then a plural typed
 * in the singular (`route` is `routes`, and not `router`), then the only word that starts so.
 */
int keywords_find(const struct keywords *keywords, const char *typed);

/* "a, b or c", of the words that start with `typed`. */
struct keyword_list keywords_list(const struct keywords *keywords, const char *typed);

/* Says why `keywords_find` failed. `role` completes "'typed' is not ...": "a command". */
void keywords_explain(const struct keywords *keywords, const char *typed, const char *role,
                      struct error *error);
