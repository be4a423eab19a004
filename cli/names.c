#include "cli/names.h"

#include <ctype.h>
#include <string.h>
#include <utstring.h>

#include "base/memory.h"

/* NULL if a name means nothing there. */
static const char *meaning_of(const struct grammar_key *key)
{
	bool is_address = strcmp(key->name, "address") == 0;

	if (strcmp(key->type, "prefix") == 0)
		return is_address ? NULL : "prefix"; /* a port's address is no subnet */
	if (strcmp(key->type, "address") != 0)
		return NULL;
	return is_address || strcmp(key->name, "via") == 0 ? "next-hop" : "address";
}

static json_t *resolve_list(const char *list, const char *meaning, name_lookup *lookup,
                            const void *context)
{
	char *copy = memory_string(list);
	UT_string resolved;

	utstring_init(&resolved);
	for (char *rest = copy, *item; (item = strsep(&rest, ","));) {
		struct short_text found = {0};
		if (isalpha((unsigned char)*item))
			found = lookup(context, item, meaning);
		utstring_printf(&resolved, "%s%s", *found.text ? found.text : item,
		                rest ? "," : "");
	}
	json_t *string = json_string(utstring_body(&resolved));
	utstring_done(&resolved);
	free(copy);
	return string;
}

json_t *names_resolve(const struct statement *statement, name_lookup *lookup, const void *context)
{
	json_t *parameters = json_copy(statement->parameters);

	for (size_t i = 0; parameters && i < statement->node->command->key_names.count; i++) {
		const struct grammar_key *key = &statement->node->command->keys[i];
		const char *value = json_string_value(json_object_get(parameters, key->name));
		const char *meaning = value ? meaning_of(key) : NULL;
		if (meaning)
			json_object_set_new(parameters, key->name,
			                    resolve_list(value, meaning, lookup, context));
	}
	return parameters;
}

struct short_text names_from_table(const void *context, const char *name, const char *meaning)
{
	return short_text(
		"%s",
		json_string_value(json_object_get(json_object_get(context, name), meaning)) ?: "");
}
