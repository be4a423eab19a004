/*
 * Aligned tables of any length in bounded memory. Rows are laid out a block at a time; if a later
 * block needs another column or a wider one, the header is printed again above it.
 */
#pragma once

#include <jansson.h>

#include "cli/output.h"

enum { TABLE_BLOCK_ROWS = 2000 };

struct table;

/* `columns` is borrowed, as `describe` gives it, or NULL. Keys that it lacks go at the right. */
struct table *table_create(json_t *columns, struct output *output);

void table_add(struct table *table, json_t *row);

/* Prints the rows that wait, frees the table, and returns how many rows it had in all. */
size_t table_finish(struct table *table);
