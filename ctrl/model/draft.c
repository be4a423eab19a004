#include "ctrl/model/draft.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/suggest.h"

static size_t field_size(const struct key *key)
{
	return key->list_limit ? sizeof(struct list) : value_size(key->type);
}

void *draft_start(struct draft *draft, const struct kind *kind)
{
	assert(kind->size <= sizeof draft->object);
	draft->kind = kind;
	draft->given = 0;
	draft->lists_used = 0;
	if (kind->defaults)
		memcpy(draft->object, kind->defaults, kind->size);
	else
		memset(draft->object, 0, kind->size);
	return draft->object;
}

void draft_mark(struct draft *draft, const void *field)
{
	KEYS_FOREACH(key, draft->kind)
		if (draft_field(draft, key) == field)
			draft->given |= key_bit(draft->kind, key);
}

void *draft_allocate(struct draft *draft, size_t bytes)
{
	void *items = draft->lists + draft->lists_used;

	draft->lists_used += (bytes + 7) & ~(size_t)7;
	assert(draft->lists_used <= sizeof draft->lists);
	return items;
}

const struct key *kind_find_key(const struct kind *kind, const char *name, unsigned hidden,
                                struct error *error)
{
	struct suggestion nearest = {name};

	KEYS_FOREACH(key, kind)
		if (!(key->flags & hidden) && keyword_equal(name, key->name))
			return key;
	KEYS_FOREACH(key, kind)
		if (!(key->flags & hidden))
			suggestion_offer(&nearest, key->name);
	if (nearest.best)
		error_set(error, "unknown key '%.40s' for %s; did you mean '%s'?", name, kind->name,
		          nearest.best);
	else
		error_set(error, "unknown key '%.40s'; %s takes none", name, kind->name);
	return NULL;
}

const struct key *kind_owner_key(const struct kind *kind)
{
	KEYS_FOREACH(key, kind)
		if (key->flags & KEY_OWNER)
			return key;
	return NULL;
}

static bool parse_scalar(struct draft *draft, const struct key *key, const json_t *json,
                         void *value, struct error *error)
{
	struct short_text text;

	if (json_is_string(json))
		return value_parse(key, json_string_value(json), value, error);
	if (json_is_array(json) || json_is_object(json) || json_is_null(json))
		return fail(error, "it takes a single %s here", value_type_name(key->type));
	if (json_is_boolean(json))
		text = short_text(json_is_true(json) ? "true" : "false");
	else if (json_is_integer(json))
		text = short_text("%" JSON_INTEGER_FORMAT, json_integer_value(json));
	else
		text = short_text(floor(json_real_value(json)) == json_real_value(json) ? "%.0f"
		                                                                        : "%.9f",
		                  json_real_value(json));
	/* A text is not copied, so one that is made here needs a place to stay. */
	const char *kept = key->type == VALUE_TEXT
	                           ? memcpy(draft_allocate(draft, sizeof text), &text, sizeof text)
	                           : text.text;
	return value_parse(key, kept, value, error);
}

/* An array as it is; a string split at its commas; anything else as the only item. */
static json_t *list_items(const json_t *json, uint32_t limit)
{
	if (json_is_array(json))
		return json_incref((json_t *)json);
	if (!json_is_string(json))
		return json_pack("[O]", json);

	json_t *items = json_array();
	for (const char *at = json_string_value(json); json_array_size(items) <= limit; at++) {
		size_t length = strcspn(at, ",");
		json_array_append_new(items, json_stringn(at, length));
		at += length;
		if (!*at)
			break;
	}
	return items;
}

/* As in "16,000", which is more likely one number than two. */
static bool is_digit_group(const json_t *item, struct error *error)
{
	const char *text = json_string_value(item) ?: "";
	bool group = text[0] == '0' && strlen(text) == 3 && strspn(text, "0123456789") == 3;

	if (group)
		error_set(
			error,
			"a comma starts the list's next item, here '%s'; write numbers without one",
			text);
	return group;
}

static bool parse_list(struct draft *draft, const struct key *key, const json_t *json,
                       struct error *error)
{
	json_t *items = list_items(json, key->list_limit);
	size_t count = json_array_size(items), size = value_size(key->type);
	bool parsed = count <= key->list_limit ||
	              fail(error, "the list is too long; give at most %u", key->list_limit);
	struct list list = {draft_allocate(draft, parsed ? count * size : 0), count};

	for (size_t i = 0; parsed && i < count; i++)
		parsed = (!i || !is_digit_group(json_array_get(items, i), error)) &&
		         parse_scalar(draft, key, json_array_get(items, i),
		                      (char *)list.items + i * size, error);
	json_decref(items);
	if (parsed)
		*(struct list *)draft_field(draft, key) = list;
	return parsed;
}

static void restore_default(struct draft *draft, const struct key *key)
{
	const char *defaults = draft->kind->defaults;

	if (defaults)
		memcpy(draft_field(draft, key), defaults + key->offset, field_size(key));
	else
		memset(draft_field(draft, key), 0, field_size(key));
	draft->given &= ~key_bit(draft->kind, key);
}

bool draft_assign(struct draft *draft, const struct key *key, const json_t *value,
                  struct error *error)
{
	if (json_is_null(value)) {
		restore_default(draft, key);
		return true;
	}
	if (!(key->list_limit ? parse_list(draft, key, value, error)
	                      : parse_scalar(draft, key, value, draft_field(draft, key), error))) {
		error_prefix(error, "%s: ", key->name);
		return false;
	}
	draft->given |= key_bit(draft->kind, key);
	return true;
}

bool draft_assign_all(struct draft *draft, json_t *members, unsigned hidden, struct error *error)
{
	uint32_t seen = 0;
	const char *name;
	json_t *value;

	json_object_foreach(members, name, value) {
		const struct key *key = kind_find_key(draft->kind, name, hidden, error);
		if (!key)
			return false;
		if (seen & key_bit(draft->kind, key))
			return fail(error, "%s is given twice; remove one", key->name);
		seen |= key_bit(draft->kind, key);
		if (!draft_assign(draft, key, value, error))
			return false;
	}
	return true;
}

static bool has_it_or_alternative(const struct draft *draft, const struct key *key)
{
	while (!draft_has(draft, key) && key->flags & KEY_OR_NEXT)
		key++;
	return draft_has(draft, key);
}

bool draft_is_complete(const struct draft *draft, unsigned flags, struct error *error)
{
	flags |= KEY_REQUIRED;
	KEYS_FOREACH(key, draft->kind)
		if ((key->flags & flags) == flags && !has_it_or_alternative(draft, key))
			return fail(error, "%s needs '%s': %s", draft->kind->name, key->name,
			            key->help);
	return true;
}

uint32_t draft_take_count(struct draft *draft)
{
	KEYS_FOREACH(key, draft->kind) {
		if (key->flags & KEY_RUN && draft_has(draft, key)) {
			uint32_t count = *(uint32_t *)draft_field(draft, key);
			restore_default(draft, key);
			return count;
		}
	}
	return 1;
}

bool drafts_agree(const struct draft *a, const struct draft *b, const struct key *key)
{
	const void *first = draft_field(a, key), *second = draft_field(b, key);

	if (key->list_limit) {
		const struct list *x = first, *y = second;
		return x->count == y->count &&
		       (!x->count || !memcmp(x->items, y->items, x->count * value_size(key->type)));
	}
	if (key->type == VALUE_TEXT)
		return strcmp(*(char *const *)first ?: "", *(char *const *)second ?: "") == 0;
	return memcmp(first, second, value_size(key->type)) == 0;
}

static json_t *field_to_json(const struct key *key, const void *field)
{
	if (!key->list_limit)
		return value_to_json(key, field);

	const struct list *list = field;
	json_t *items = json_array();
	for (uint32_t i = 0; i < list->count; i++)
		json_array_append_new(
			items, value_to_json(key, (char *)list->items + i * value_size(key->type)));
	return items;
}

json_t *draft_to_json(const struct draft *draft, unsigned also, unsigned hidden)
{
	json_t *object = json_object();

	KEYS_FOREACH(key, draft->kind)
		if ((draft_has(draft, key) || key->flags & also) && !(key->flags & hidden))
			json_object_set_new_nocheck(object, key->name,
			                            field_to_json(key, draft_field(draft, key)));
	return object;
}

struct title draft_title(const struct draft *draft)
{
	struct title title;
	size_t used = snprintf(title.text, sizeof title.text, "%s", draft->kind->name);

	/* As a command would name it: the positional key first and bare, and then the others. */
	for (int positional = 1; positional >= 0; positional--)
		KEYS_FOREACH(key, draft->kind)
			if (key->flags & KEY_IDENTITY && draft_has(draft, key) &&
			    !!(key->flags & KEY_POSITIONAL) == positional)
				used += snprintf(title.text + used, sizeof title.text - used,
				                 " %s%s%s", positional ? "" : key->name,
				                 positional ? "" : " ",
				                 value_text(key, draft_field(draft, key)).text);
	return title;
}
