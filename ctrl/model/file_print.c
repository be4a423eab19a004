#include <stdlib.h>

#include "ctrl/model/file.h"

static const struct record *next_configured(const struct selection *selection, enum kind_id kind,
                                            const struct record *previous)
{
	const struct record *record =
		previous ? store_next(previous) : store_first(selection->store, kind);

	while (record && record->origin != ORIGIN_CONFIGURED)
		record = store_next(record);
	return record;
}

struct selection selection_configured(const struct store *store)
{
	return (struct selection){.store = store, .next = next_configured};
}

static bool continues_run(struct draft *expected, const struct record *record)
{
	struct error ignored;

	if (!record || !expected->kind->step || !expected->kind->step(expected->object, &ignored))
		return false;
	struct record *packed = record_pack(expected, record->origin, 0);
	bool equal = records_equal(packed, record);
	free(packed);
	return equal;
}

/* Unpacks the record with the `count` of the run that it starts, and returns the one after that. */
static const struct record *take_run(const struct selection *selection, const struct record *first,
                                     struct draft *draft)
{
	const struct record *next = selection->next(selection, first->kind, first);
	uint32_t count = 1;

	record_unpack(first, draft);
	for (; continues_run(draft, next); count++)
		next = selection->next(selection, first->kind, next);
	record_unpack(first, draft);
	KEYS_FOREACH(key, draft->kind) {
		if (key->flags & KEY_RUN && count > 1) {
			*(uint32_t *)draft_field(draft, key) = count;
			draft_mark(draft, draft_field(draft, key));
		}
	}
	return next;
}

static void print_keys(const struct draft *draft, unsigned hidden, const char *separator, FILE *out)
{
	KEYS_FOREACH(key, draft->kind) {
		if (!draft_has(draft, key) || key->flags & hidden)
			continue;
		fprintf(out, "%s = ", key->name);
		if (key->list_limit) {
			const struct list *list = draft_field(draft, key);
			fputc('[', out);
			for (uint32_t i = 0; i < list->count; i++) {
				fputs(i ? ", " : "", out);
				value_print(key, (char *)list->items + i * value_size(key->type),
				            out);
			}
			fputc(']', out);
		} else {
			value_print(key, draft_field(draft, key), out);
		}
		fprintf(out, ";%s", separator);
	}
}

static void print_kind(const struct selection *selection, const struct kind *kind, FILE *out)
{
	const struct record *record = selection->next(selection, kind->id, NULL);
	struct draft draft;

	if (!record)
		return;
	if (kind->form != FORM_TOP)
		fprintf(out, kind->form == FORM_LIST ? "\n%s = (\n" : "%s = ", kind->plural);
	while (record) {
		record = take_run(selection, record, &draft);
		if (kind->form == FORM_TOP) {
			print_keys(&draft, selection->hidden, "\n", out);
			continue;
		}
		fputs(kind->form == FORM_LIST ? "  { " : "{ ", out);
		print_keys(&draft, selection->hidden, " ", out);
		fputs(kind->form == FORM_GROUP ? "};\n" : record ? "},\n" : "}\n);\n", out);
	}
}

char *file_print(const struct selection *selection)
{
	char *text = NULL;
	size_t length;
	FILE *out = open_memstream(&text, &length);

	if (!out)
		abort();
	for (unsigned kind = 0; kind < KIND_COUNT; kind++)
		print_kind(selection, kinds[kind], out);
	if (fclose(out))
		abort();
	return text;
}

json_t *file_to_json(const struct selection *selection)
{
	json_t *file = json_object();
	struct draft draft;

	for (unsigned id = 0; id < KIND_COUNT; id++) {
		const struct kind *kind = kinds[id];
		const struct record *record = selection->next(selection, id, NULL);
		if (record && kind->form == FORM_LIST)
			json_object_set_new(file, kind->plural, json_array());
		while (record) {
			record = take_run(selection, record, &draft);
			json_t *object = draft_to_json(&draft, 0, selection->hidden);
			if (kind->form == FORM_LIST)
				json_array_append_new(json_object_get(file, kind->plural), object);
			else if (kind->form == FORM_GROUP)
				json_object_set_new(file, kind->plural, object);
			else
				json_object_update_new(file, object);
		}
	}
	return file;
}
