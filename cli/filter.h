/* What follows a `|`: include, exclude and count. */
#pragma once

#include <regex.h>

#include "cli/keywords.h"
#include "cli/tokens.h"

enum filter_kind { FILTER_INCLUDE, FILTER_EXCLUDE, FILTER_COUNT };

/* Both in the order of `enum filter_kind`. */
extern const struct keywords filter_names;
extern const char *const filter_help[];

struct filter {
	bool excludes, compiled;
	char *pattern;
	regex_t expression;
};

/* Zeroed, it passes every line. */
struct filters {
	struct filter *items;
	size_t count;
	bool counts; /* lines that pass are counted, and not printed */
};

/* Reads the stages of `span`, which is empty or starts at a pipe. Release them even on failure. */
bool filters_read(struct filters *filters, struct token_span span, struct error *error);

/* Compiles the patterns, as `filters_pass` needs. */
bool filters_compile(struct filters *filters, struct error *error);

bool filters_pass(const struct filters *filters, const char *line);
void filters_release(struct filters *filters);
