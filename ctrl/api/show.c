/* Showing objects, a page at a time, and the configuration. */
#include <stdlib.h>
#include <string.h>

#include "base/quantity.h"
#include "ctrl/api/command.h"
#include "ctrl/model/file.h"
#include "ctrl/switchlet/switchlet.h"

enum { MAX_ROWS = 1000, MAX_EXAMINED = 50000 };

struct page {
	uint32_t limit;
	const char *after;
};

static const struct kind page_parameters = {
	.name = "show",
	.size = sizeof(struct page),
	.defaults = &(struct page){.limit = MAX_ROWS},
	.keys =
		(const struct key[]){
			{KEY("limit", VALUE_NUMBER, struct page, limit, "rows"), .min = 1,
                         .max = MAX_ROWS},
			{KEY("after", VALUE_TEXT, struct page, after, "a cursor"),
                         .max = 2 * sizeof((struct identity){0}).bytes},
			{0},
		},
};

static json_t *cursor_of(const struct record *record)
{
	char text[2 * sizeof(struct identity) + 1] = "";

	for (size_t i = 0; i < record->identity_size; i++)
		snprintf(text + 2 * i, 3, "%02x", record->packed[i]);
	return json_string(text);
}

static bool parse_cursor(const char *text, struct identity *identity, struct error *error)
{
	size_t size;

	if (!hex_parse(text, identity->bytes, sizeof identity->bytes, &size))
		return fail(error, "after: that is no cursor; give the last page's \"next\"");
	identity->size = size;
	return true;
}

/* Splits the parameters into the page's own and the filter, which goes to the request's draft. */
static bool read_page(struct request *request, uint32_t *limit, struct identity *start)
{
	json_t *all = request->parameters, *filter = all ? json_copy(all) : NULL;
	struct draft draft;
	const struct page *page = draft_start(&draft, &page_parameters);
	bool read = true;

	KEYS_FOREACH(key, &page_parameters) {
		const json_t *value = json_object_get(all, key->name);
		read = read && (!value || draft_assign(&draft, key, value, &request->error));
		json_object_del(filter, key->name);
	}
	COLUMNS_FOREACH(column, request->command->kind->columns)
		if (column->type == VALUE_CHOICE)
			json_object_del(filter, column->name);
	*limit = page->limit;
	start->size = 0;
	request->parameters = filter;
	request->code = API_INVALID_PARAMETERS;
	read = read && (!page->after || parse_cursor(page->after, start, &request->error)) &&
	       request_read_parameters(request);
	request->parameters = all;
	json_decref(filter);
	return read;
}

static bool passes(const struct draft *filter, const struct draft *object)
{
	KEYS_FOREACH(key, filter->kind)
		if (draft_has(filter, key) && !drafts_agree(filter, object, key))
			return false;
	return true;
}

/* Of a row's state, words such as `state` and `origin` can be asked for. */
static bool state_passes(const struct request *request, const json_t *row)
{
	COLUMNS_FOREACH(column, request->command->kind->columns) {
		const json_t *wanted = json_object_get(request->parameters, column->name);
		if (wanted && column->type == VALUE_CHOICE &&
		    !keyword_equal(json_string_value(wanted) ?: "",
		                   json_string_value(json_object_get(row, column->name)) ?: "-"))
			return false;
	}
	return true;
}

static json_t *make_row(struct request *request, const struct view *view,
                        const struct record *record, const struct draft *object)
{
	const struct kind *kind = object->kind;
	json_t *row =
		draft_to_json(object, KEY_SHOWN, KEY_SECRET | (view->tenant ? KEY_OPERATOR : 0));

	COLUMNS_FOREACH(column, kind->columns)
		if (strcmp(column->name, "origin") == 0)
			json_object_set_new_nocheck(
				row, "origin", json_string_nocheck(origin_name(record->origin)));
	if (kind->report)
		kind->report(request->node, view->tenant, record, row);
	return row;
}

json_t *run_show(struct request *request)
{
	const struct kind *kind = request->command->kind;
	struct view view = session_view(request->session);
	struct identity start;
	struct draft object;
	uint32_t limit;

	if (!read_page(request, &limit, &start))
		return NULL;
	if (kind->form != FORM_LIST && (!kind->protocol || kind->always_on)) {
		/* These have a row even if nothing is set. */
		store_single(view.store, kind->id, &object);
		return json_pack("{s[o]}", "rows", draft_to_json(&object, KEY_SHOWN, KEY_SECRET));
	}
	if (kind->interpret && !view.tenant)
		kind->interpret(view.store, request->parameters, request->draft.object);
	json_t *rows = json_array();
	const struct record *record = view_seek(&view, kind->id, &start);
	for (unsigned examined = 0;
	     record && json_array_size(rows) < limit && examined < MAX_EXAMINED;
	     record = view_next(&view, record), examined++) {
		record_unpack(record, &object);
		json_t *row = passes(&request->draft, &object)
		                      ? make_row(request, &view, record, &object)
		                      : NULL;
		if (row && state_passes(request, row))
			json_array_append(rows, row);
		json_decref(row);
	}
	return json_pack("{so so*}", "rows", rows, "next", record ? cursor_of(record) : NULL);
}

static bool row_passes(const json_t *row, json_t *filter)
{
	const char *name;
	json_t *value;

	json_object_foreach(filter, name, value)
		if (!json_equal(value, json_object_get(row, name)))
			return false;
	return true;
}

/* Every switchlet's share of each of its ports, whether a `share` object sets it apart or not. */
json_t *run_show_shares(struct request *request)
{
	struct view view = session_view(request->session);
	struct identity start;
	uint32_t limit;

	if (!read_page(request, &limit, &start))
		return NULL;

	json_t *rows = json_array(), *filter = draft_to_json(&request->draft, 0, 0);
	const struct record *record = view_seek(&view, KIND_SWITCHLET, &start);
	for (unsigned examined = 0; record && examined < limit;
	     record = view_next(&view, record), examined++) {
		const struct switchlet *switchlet =
			divider_find(view.layout, (const char *)record->packed, NULL);
		PORT_SET_FOREACH(port, switchlet->ports) {
			json_t *row = json_pack("{ss ss}", "switchlet", switchlet->name.text,
			                        "port", view.layout->ports[port].device.name);
			share_report(request->node, switchlet, port, row);
			if (row_passes(row, filter))
				json_array_append(rows, row);
			json_decref(row);
			examined++;
		}
	}
	json_decref(filter);
	return json_pack("{so so*}", "rows", rows, "next", record ? cursor_of(record) : NULL);
}

enum { FORMAT_JSON, FORMAT_TEXT };

struct running_config {
	uint32_t format;
};

const struct kind running_config_parameters = {
	.name = "show running-config",
	.size = sizeof(struct running_config),
	.keys =
		(const struct key[]){
			{KEY("format", VALUE_CHOICE, struct running_config, format,
                             "as JSON, or as the file's text"),
                         .choices =
                                 (const char *const[]){
					 [FORMAT_JSON] = "json", [FORMAT_TEXT] = "text", NULL}},
			{0},
		},
};

static const struct record *next_of_tenant(const struct selection *selection, enum kind_id kind,
                                           const struct record *previous)
{
	const struct view *view = selection->context;
	const struct record *record = previous ? view_next(view, previous) : view_first(view, kind);

	while (record && record->origin != ORIGIN_TENANT)
		record = view_next(view, record);
	return record;
}

json_t *run_show_running_config(struct request *request)
{
	const struct running_config *parameters = (void *)request->draft.object;
	struct view view = session_view(request->session);
	struct selection selection = view.tenant
	                                     ? (struct selection){view.store, next_of_tenant,
	                                                          KEY_OPERATOR | KEY_OWNER, &view}
	                                     : selection_configured(view.store);

	selection.hidden |= KEY_SECRET;
	if (parameters->format == FORMAT_JSON)
		return json_pack("{s[o]}", "rows", file_to_json(&selection));
	char *text = file_print(&selection);
	json_t *result = json_pack("{ss}", "text", text);
	free(text);
	return result;
}
