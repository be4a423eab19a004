#include "cli/report.h"

#include "cli/cell.h"

void report_result(struct output *output, json_t *result, bool json)
{
	UT_string line;

	utstring_init(&line);
	if (json)
		cell_append_json(&line, result);
	else
		cell_append_members(&line, result, "changed");
	if (utstring_len(&line))
		output_line(output, utstring_body(&line));
	utstring_done(&line);
}

static void append_member(UT_string *line, const char *before, json_t *event, const char *key)
{
	utstring_printf(line, "%s", before);
	cell_append(line, json_object_get(event, key), NULL);
}

static void print_trace(struct output *output, json_t *event, UT_string *line)
{
	json_t *steps = json_object_get(event, "steps");

	append_member(line, "Packet of ", event, "length");
	append_member(line, " bytes from ", event, "port");
	append_member(line, ", worker ", event, "worker");
	output_line(output, utstring_body(line));
	for (size_t i = 0; i < json_array_size(steps); i++) {
		utstring_clear(line);
		utstring_printf(line, "  %zu. ", i + 1);
		cell_append(line, json_array_get(steps, i), NULL);
		output_line(output, utstring_body(line));
	}
}

static void summarise(UT_string *line, const char *name, json_t *event)
{
	if (strcmp(name, "trace-end") == 0) {
		json_int_t packets = json_integer_value(json_object_get(event, "packets"));
		append_member(line, "Traced ", event, "packets");
		utstring_printf(line, "%s", packets == 1 ? " packet." : " packets.");
		return;
	}
	append_member(line, "", event, "event");
	utstring_printf(line, "%s", ":");
	cell_append_members(line, event, "event");
}

void report_event(struct output *output, json_t *event, bool json)
{
	const char *name = json_string_value(json_object_get(event, "event"));
	UT_string line;

	if (json || !name) {
		report_result(output, event, json);
		return;
	}
	utstring_init(&line);
	if (strcmp(name, "trace") == 0) {
		print_trace(output, event, &line);
	} else {
		summarise(&line, name, event);
		output_line(output, utstring_body(&line));
	}
	utstring_done(&line);
}
