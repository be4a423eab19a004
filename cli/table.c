#include "cli/table.h"

#include <ctype.h>
#include <sys/param.h>

#include "base/memory.h"
#include "base/text.h"
#include "cli/cell.h"

enum {
	GAP = 2,
	/* In a table of many blocks, numbers get room to grow, so that the header rarely repeats.
	 */
	ROOMY_NUMBER_WIDTH = 7,
};

struct column {
	char *name;
	const char *type;
	int detail;   /* only for JSON */
	size_t width; /* 0 while no row has it */
};

struct table {
	struct output *output;
	struct column *columns;
	size_t column_count, column_capacity;
	json_t *block; /* the rows that wait */
	size_t row_count;
	bool has_header, header_is_stale;
	UT_string line, header;
};

static struct column *column_named(struct table *table, const char *name)
{
	for (size_t i = 0; i < table->column_count; i++)
		if (strcmp(table->columns[i].name, name) == 0)
			return &table->columns[i];
	table->columns = memory_grow(table->columns, &table->column_capacity, table->column_count,
	                             sizeof *table->columns);
	table->columns[table->column_count] = (struct column){.name = memory_string(name)};
	return &table->columns[table->column_count++];
}

struct table *table_create(json_t *columns, struct output *output)
{
	struct table *table = memory_zeroed(sizeof *table);

	table->output = output;
	table->block = json_array();
	utstring_init(&table->line);
	utstring_init(&table->header);
	for (size_t i = 0; i < json_array_size(columns); i++) {
		const char *name, *type = NULL;
		int detail = false;
		if (json_unpack(json_array_get(columns, i), "{ss s?s s?b}", "name", &name, "type",
		                &type, "detail", &detail) < 0)
			continue;
		struct column *column = column_named(table, name);
		column->type = type;
		column->detail = detail;
	}
	return table;
}

static void measure(struct table *table, json_t *row, bool roomy)
{
	const char *key;
	json_t *value;

	json_object_foreach(row, key, value) {
		struct column *column = column_named(table, key);
		utstring_clear(&table->line);
		cell_append(&table->line, value, column->type);
		size_t width = cell_width(utstring_body(&table->line));
		if (width <= column->width || column->detail)
			continue;
		bool is_number = json_is_number(value) || json_is_number(json_array_get(value, 0));
		column->width = MAX(width, cell_width(column->name));
		if (roomy && is_number)
			column->width = MAX(column->width, ROOMY_NUMBER_WIDTH);
		table->header_is_stale = true;
	}
}

static void append_title(UT_string *line, const char *name)
{
	size_t start = utstring_len(line);

	utstring_printf(line, "%s", name);
	text_make_printable(utstring_body(line) + start);
	for (char *letter = utstring_body(line) + start; *letter; letter++)
		*letter = (char)toupper((unsigned char)*letter);
}

/* Writes a row into `line`, or the header if `row` is NULL. */
static void lay_out(const struct table *table, json_t *row, UT_string *line)
{
	size_t padding = 0;

	utstring_clear(line);
	for (size_t i = 0; i < table->column_count; i++) {
		const struct column *column = &table->columns[i];
		if (!column->width)
			continue;
		for (; padding; padding--)
			utstring_bincpy(line, " ", 1);
		size_t start = utstring_len(line);
		if (row)
			cell_append(line, json_object_get(row, column->name), column->type);
		else
			append_title(line, column->name);
		if (utstring_len(line) == start) /* so that awk's fields stay in their columns */
			utstring_bincpy(line, "-", 1);
		padding = column->width + GAP - cell_width(utstring_body(line) + start);
	}
}

static void print_header(struct table *table)
{
	if (table->has_header)
		output_frame(table->output, "");
	lay_out(table, NULL, &table->header);
	output_frame(table->output, utstring_body(&table->header));
	table->has_header = true;
	table->header_is_stale = false;
}

static void print_block(struct table *table, bool roomy)
{
	size_t count = json_array_size(table->block);

	for (size_t i = 0; i < count; i++)
		measure(table, json_array_get(table->block, i), roomy);
	if (count && !table->has_header)
		print_header(table);
	for (size_t i = 0; i < count && !table->output->stopped; i++) {
		lay_out(table, json_array_get(table->block, i), &table->line);
		if (!output_selects(table->output, utstring_body(&table->line)))
			continue;
		if (table->header_is_stale)
			print_header(table);
		output_frame(table->output, utstring_body(&table->line));
	}
	json_array_clear(table->block);
}

void table_add(struct table *table, json_t *row)
{
	if (json_array_size(table->block) == TABLE_BLOCK_ROWS)
		print_block(table, true);
	json_array_append(table->block, row);
	table->row_count++;
}

size_t table_finish(struct table *table)
{
	size_t row_count = table->row_count;

	print_block(table, false);
	for (size_t i = 0; i < table->column_count; i++)
		free(table->columns[i].name);
	free(table->columns);
	json_decref(table->block);
	utstring_done(&table->line);
	utstring_done(&table->header);
	free(table);
	return row_count;
}
