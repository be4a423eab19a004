/* Running other programs, never through a shell. */
#pragma once

#include "base/error.h"

struct lab_program {
	const char *const *words; /* ended by NULL */
	const char *namespace;    /* the path of a network namespace to run in, or NULL */
	const char *input;        /* its standard input, or NULL */
	bool show_output;         /* otherwise its standard output is discarded */
};

#define LAB_WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})

/* Runs it to its end. If it fails, the error is what it wrote to standard error. */
bool lab_program_run(struct lab_program program, struct error *error);

/* Replaces this process with a program on PATH. It returns only to fail. */
bool lab_program_become(const char *const words[], struct error *error);

/* The path of lsrd or lsrctl if it is beside this program, or else `name`; valid until next call.
 */
const char *lab_program_sibling(const char *name);

/* Makes `text` the message, on one line. Too long a text keeps its start. */
void lab_error_from_output(struct error *error, char *text);
