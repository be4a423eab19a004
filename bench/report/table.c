#include "bench/report/table.h"

#include <assert.h>
#include <math.h>
#include <string.h>

#include "base/text.h"

enum { MAX_COLUMNS = 16, LEAST_WIDTH = 3 };

struct layout {
	json_t *columns;
	int widths[MAX_COLUMNS];
	bool markdown;
};

static const char *string_of(json_t *object, const char *key)
{
	return json_string_value(json_object_get(object, key));
}

static int decimals_of(json_t *column)
{
	json_t *decimals = json_object_get(column, "decimals");

	return decimals ? (int)json_integer_value(decimals) : TABLE_TEXT;
}

json_t *table_create(struct bench *bench, const char *name, const char *title,
                     const struct column *columns)
{
	json_t *list = json_array();
	json_t *table =
		json_pack("{ss ss so s[]}", "name", name, "title", title, "columns", list, "rows");

	for (const struct column *column = columns; column->key; column++) {
		json_t *decimals =
			column->decimals == TABLE_TEXT ? NULL : json_integer(column->decimals);

		json_array_append_new(list, json_pack("{ss ss so*}", "key", column->key, "heading",
		                                      column->heading, "decimals", decimals));
	}
	assert(json_array_size(list) <= MAX_COLUMNS);
	json_array_append_new(bench->tables, table);
	return table;
}

static json_t *cell_value(struct cell cell, int decimals)
{
	if (decimals == TABLE_TEXT)
		return json_string(cell.text);
	if (!isfinite(cell.number))
		return json_null();
	return decimals ? json_real(cell.number) : json_integer(llround(cell.number));
}

void table_add_cells(json_t *table, const struct cell *cells, size_t count)
{
	json_t *columns = json_object_get(table, "columns"), *row = json_object();

	assert(count == json_array_size(columns));
	for (size_t index = 0; index < count; index++) {
		json_t *column = json_array_get(columns, index);

		json_object_set_new(row, string_of(column, "key"),
		                    cell_value(cells[index], decimals_of(column)));
	}
	json_array_append_new(json_object_get(table, "rows"), row);
}

/* Without a row, the column's heading. */
static struct short_text cell_text(json_t *row, json_t *column)
{
	json_t *value = row ? json_object_get(row, string_of(column, "key"))
	                    : json_object_get(column, "heading");

	if (json_is_number(value))
		return short_text("%.*f", decimals_of(column), json_number_value(value));
	return short_text("%s", json_is_string(value) ? json_string_value(value) : "-");
}

static int column_width(json_t *rows, json_t *column)
{
	size_t width = LEAST_WIDTH;

	/* One past the last row is NULL, which measures the heading. */
	for (size_t index = 0; index <= json_array_size(rows); index++) {
		size_t length = strlen(cell_text(json_array_get(rows, index), column).text);

		width = length > width ? length : width;
	}
	return (int)width;
}

static void print_row(FILE *output, const struct layout *layout, json_t *row)
{
	json_t *column;
	size_t index;

	json_array_foreach(layout->columns, index, column) {
		int width = layout->widths[index];

		fprintf(output, layout->markdown ? "| %*s " : "  %*s",
		        decimals_of(column) == TABLE_TEXT ? -width : width,
		        cell_text(row, column).text);
	}
	fputs(layout->markdown ? "|\n" : "\n", output);
}

static void print_rule(FILE *output, const struct layout *layout)
{
	json_t *column;
	size_t index;

	json_array_foreach(layout->columns, index, column) {
		fputc('|', output);
		for (int dash = 0; dash <= layout->widths[index]; dash++)
			fputc('-', output);
		fputc(decimals_of(column) == TABLE_TEXT ? '-' : ':', output);
	}
	fputs("|\n", output);
}

void table_print(FILE *output, json_t *table, bool markdown)
{
	struct layout layout = {.columns = json_object_get(table, "columns"), .markdown = markdown};
	json_t *rows = json_object_get(table, "rows"), *item;
	size_t index;

	json_array_foreach(layout.columns, index, item)
		layout.widths[index] = column_width(rows, item);
	fprintf(output, "\n%s:\n\n", string_of(table, "title"));
	print_row(output, &layout, NULL);
	if (markdown)
		print_rule(output, &layout);
	json_array_foreach(rows, index, item)
		print_row(output, &layout, item);
}
