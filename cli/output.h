/* The way of a command's lines to the reader: filters, then the pager, then the file. */
#pragma once

#include <signal.h>
#include <stdio.h>

#include "base/error.h"
#include "cli/filter.h"
#include "cli/pager.h"

struct output {
	FILE *file;
	const struct filters *filters;          /* compiled, or NULL */
	const volatile sig_atomic_t *interrupt; /* or NULL */
	struct pager pager;
	size_t passed; /* lines that the filters let through */
	bool stopped;  /* the reader wants no more, so stop fetching */
};

/* Puts a line to the filters, and says whether to print it. */
bool output_selects(struct output *output, const char *line);

/* Prints a line that is not subject to the filters, such as a header; `| count` leaves it out. */
void output_frame(struct output *output, const char *line);

/* Prints a line if the filters select it. It must be free of control characters. */
void output_line(struct output *output, const char *line);

/* Prints any number of lines of untrusted text, each as `output_line` does. */
void output_text(struct output *output, const char *text);

/* Prints the count, if one is wanted, and flushes. False if the file could not be written. */
bool output_finish(struct output *output, struct error *error);
