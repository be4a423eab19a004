#include "cli/show.h"

#include <strings.h>

#include "base/text.h"
#include "cli/cell.h"
#include "cli/table.h"

struct table_printer {
	struct output *output;
	struct table *table;
	bool hides_idle_rows;
	bool saw_blank_row; /* as a group of settings gives when none is set */
};

/* A row is held back until the next one shows that it needs a comma. */
struct array_printer {
	struct output *output;
	UT_string row, held;
};

static bool print_table_page(json_t *rows, void *context)
{
	struct table_printer *printer = context;

	for (size_t i = 0; i < json_array_size(rows); i++) {
		json_t *row = json_array_get(rows, i);
		if (!json_object_size(row))
			printer->saw_blank_row = true;
		else if (!printer->hides_idle_rows ||
		         json_number_value(json_object_get(row, "packets")))
			table_add(printer->table, row);
	}
	return !printer->output->stopped;
}

static bool show_table(struct client *client, const struct statement *statement,
                       struct output *output, struct error *error)
{
	const struct grammar_command *command = statement->node->command;
	bool selects = json_object_size(statement->parameters) > 0;
	struct table_printer printer = {
		.output = output,
		.table = table_create(command->columns, output),
		.hides_idle_rows = strcmp(command->method, "show.drops") == 0 && !selects,
	};
	bool walked = client_walk(client, command->method, json_incref(statement->parameters),
	                          print_table_page, &printer, error);

	if (!table_finish(printer.table) && walked) {
		struct short_text notice =
			short_text("No %s%s.", statement->node->title + strlen("show "),
		                   selects ? " match" : "");
		text_make_printable(notice.text);
		output_frame(output, printer.saw_blank_row ? "Nothing is set." : notice.text);
	}
	return walked;
}

static bool print_array_page(json_t *rows, void *context)
{
	struct array_printer *printer = context;

	for (size_t i = 0; i < json_array_size(rows); i++) {
		utstring_clear(&printer->row);
		cell_append_json(&printer->row, json_array_get(rows, i));
		if (!output_selects(printer->output, utstring_body(&printer->row)))
			continue;
		utstring_printf(&printer->held, "%c", utstring_len(&printer->held) ? ',' : '[');
		output_frame(printer->output, utstring_body(&printer->held));
		utstring_clear(&printer->held);
		utstring_printf(&printer->held, "  %s", utstring_body(&printer->row));
	}
	return !printer->output->stopped;
}

static bool show_array(struct client *client, const struct statement *statement,
                       struct output *output, struct error *error)
{
	struct array_printer printer = {.output = output};

	utstring_init(&printer.row);
	utstring_init(&printer.held);
	bool walked =
		client_walk(client, statement->node->command->method,
	                    json_incref(statement->parameters), print_array_page, &printer, error);
	/* After a failure the array stays open, so that a part is never taken for the whole. */
	if (walked && utstring_len(&printer.held)) {
		output_frame(output, utstring_body(&printer.held));
		output_frame(output, "]");
	} else if (walked) {
		output_frame(output, "[]");
	}
	utstring_done(&printer.row);
	utstring_done(&printer.held);
	return walked;
}

/* The configuration comes as text or as rows: a `format` that is typed wins over -j. */
static bool show_configuration(struct client *client, const struct statement *statement, bool json,
                               struct output *output, struct error *error)
{
	const char *format = json_string_value(json_object_get(statement->parameters, "format"));

	if (format ? strcasecmp(format, "text") != 0 : json)
		return show_array(client, statement, output, error);

	json_t *parameters = json_copy(statement->parameters);
	json_object_set_new(parameters, "format", json_string("text"));
	json_t *result = client_call(client, statement->node->command->method, parameters, error);
	if (!result)
		return false;
	const char *text = json_string_value(json_object_get(result, "text"));
	output_text(output, text ? text : "");
	json_decref(result);
	return true;
}

bool show_run(struct client *client, const struct statement *statement, bool json,
              struct output *output, struct error *error)
{
	if (strcmp(statement->node->command->method, "show.running-config") == 0)
		return show_configuration(client, statement, json, output, error);
	return (json ? show_array : show_table)(client, statement, output, error);
}
