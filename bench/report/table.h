/* Results. A table is a JSON object with `name`, `title`, `columns` and `rows`. */
#pragma once

#include <stdio.h>

#include "bench/bench.h"

/* In place of a number of decimals, for a column of strings. */
enum { TABLE_TEXT = -1 };

/* A list of columns ends with one that is zeroed. */
struct column {
	const char *key, *heading;
	int decimals;
};

/* Each column reads one member. A number that is not finite stands for "none". */
struct cell {
	double number;
	const char *text;
};

/* Adds a table to the running benchmark's results, which own it. */
json_t *table_create(struct bench *bench, const char *name, const char *title,
                     const struct column *columns);

/* Adds a row, with one cell for each column. */
void table_add_cells(json_t *table, const struct cell *cells, size_t count);

#define TABLE_ADD(table, ...) \
	table_add_cells(table, (struct cell[]){__VA_ARGS__}, \
	                sizeof((struct cell[]){__VA_ARGS__}) / sizeof(struct cell))

/* Prints the title and aligned columns, with Markdown's rules if asked. */
void table_print(FILE *output, json_t *table, bool markdown);
