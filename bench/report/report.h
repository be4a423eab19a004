/* The output of a run. Text and Markdown appear after each benchmark, and JSON at the end. */
#pragma once

#include "bench/bench.h"

enum report_format { REPORT_TEXT, REPORT_MARKDOWN, REPORT_JSON };

struct report {
	enum report_format format;
	json_t *document;
};

/* Takes over `machine`, as `machine_describe` made it. */
struct report report_begin(enum report_format format, json_t *machine);

/* Adds the tables of the benchmark that just ran. `failure` is NULL if it ran to its end. */
void report_add(struct report *report, const char *name, const struct bench *bench,
                const char *failure);

/* Frees the report. Fails if standard output did not take it. */
bool report_end(struct report *report, struct error *error);

/* Tells a person at a terminal what is being measured. NULL wipes the line. */
void report_progress(const char *activity);
