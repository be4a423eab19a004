#include "lab/sim/vty.h"

#include "cli/names.h"
#include "cli/report.h"
#include "cli/table.h"
#include "ctrl/api/session.h"
#include "lab/plan/names.h"
#include "lab/plan/writer.h"

static void on_message(void *context, const json_t *message)
{
	struct host *router = context;
	json_t *event = json_object_get(message, "params");

	if (!event) {
		router->answer = json_incref((json_t *)message);
	} else if (router->events) {
		event = json_deep_copy(event);
		json_object_set_new(event, "time", json_real(sim_seconds(router->sim->now)));
		json_array_append_new(router->events, event);
	}
}

/* The result, or NULL. `parameters` is borrowed. */
static json_t *call(struct host *router, const char *method, json_t *parameters,
                    struct error *error)
{
	json_t *request = json_pack("{ss si ss sO*}", "jsonrpc", "2.0", "id", 1, "method", method,
	                            "params", parameters);
	char *line = json_dumps(request, JSON_COMPACT);

	if (!line)
		abort();
	if (!router->session)
		router->session = session_open(router->node, (struct name){0}, on_message, router);
	session_receive(router->session, line, strlen(line));
	sim_router_set_alarm(router);

	json_t *result = json_incref(json_object_get(router->answer, "result"));
	json_t *reason = json_object_get(json_object_get(router->answer, "error"), "message");
	if (!result)
		error_set(error, "%s", json_string_value(reason) ?: "there was no answer");
	json_decref(router->answer);
	router->answer = NULL;
	json_decref(request);
	free(line);
	return result;
}

/* The same, with the rows of all the pages in one. */
static json_t *call_for_all(struct host *router, const char *method, json_t *parameters,
                            struct error *error)
{
	json_t *result = call(router, method, parameters, error), *next;

	while ((next = json_object_get(result, "next")) && !json_is_null(next)) {
		json_object_set(parameters, "after", next);
		json_t *page = call(router, method, parameters, error);
		json_array_extend(json_object_get(result, "rows"), json_object_get(page, "rows"));
		json_object_set(page, "rows", json_object_get(result, "rows"));
		json_decref(result);
		result = page;
	}
	return result;
}

json_t *sim_vty_rows(struct host *router, const char *method, struct error *error)
{
	json_t *parameters = json_object();
	json_t *result = call_for_all(router, method, parameters, error);
	json_t *rows = json_incref(json_object_get(result, "rows"));

	json_decref(result);
	json_decref(parameters);
	return rows;
}

bool sim_vty_read(struct sim *sim, const struct tokens *tokens, struct statement *statement,
                  struct error *error)
{
	struct statement read;

	if (!sim->grammar)
		sim->grammar = grammar_create(call(sim->routers, "describe", NULL, error), error);
	if (!sim->grammar || !statement_read(&read, sim->grammar, tokens, error))
		return false;
	bool runs = read.role != COMMAND_HELP && read.role != COMMAND_EXIT;
	if ((runs || fail(error, "a script has no use for help or exit; remove this step")) &&
	    filters_compile(&read.filters, error)) {
		*statement = read;
		return true;
	}
	statement_release(&read);
	return false;
}

static void print_rows(struct output *output, json_t *columns, json_t *rows)
{
	struct table *table = table_create(columns, output);

	for (size_t i = 0; i < json_array_size(rows); i++)
		table_add(table, json_array_get(rows, i));
	if (!table_finish(table))
		output_frame(output, "None.");
}

static json_t *text_of(const struct statement *statement, json_t *result)
{
	struct lab_writer writer;
	struct output output = {lab_writer_open(&writer), &statement->filters};
	json_t *rows = json_object_get(result, "rows");
	const char *text = json_string_value(json_object_get(result, "text"));
	struct error impossible;

	if (rows)
		print_rows(&output, statement->node->command->columns, rows);
	else if (text)
		output_text(&output, text);
	else
		report_result(&output, result, false);
	output_finish(&output, &impossible);

	char *printed = lab_writer_finish(&writer);
	json_t *string = json_string(printed);
	free(printed);
	return string;
}

static struct short_text look_up(const void *context, const char *name, const char *meaning)
{
	const struct host *router = context;

	return lab_name_text(router->sim->topology, router->plan, name, meaning);
}

bool sim_vty_run(struct host *router, const struct statement *statement, json_t *entry,
                 struct error *error)
{
	const char *method = statement->node->command->method;

	if (!router->node)
		return fail(error, "%s is stopped; start it first", router->plan->name);
	json_t *parameters = names_resolve(statement, look_up, router);
	if (!router->sim->json && strcmp(method, "show.running-config") == 0)
		json_object_set_new(parameters, "format", json_string("text"));
	if (statement->role == COMMAND_EVENTS) {
		router->events = json_array();
		json_object_set_new(entry, "events", router->events);
	}
	json_t *result = call_for_all(router, method, parameters, error);
	json_t *rows = json_object_get(result, "rows");

	json_decref(parameters);
	if (!result)
		return false;
	if (router->sim->json)
		json_object_set(entry, rows ? "rows" : "result", rows ?: result);
	else
		json_object_set_new(entry, "text", text_of(statement, result));
	json_decref(result);
	return true;
}
