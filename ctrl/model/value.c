#include "ctrl/model/value.h"

#include <ctype.h>
#include <string.h>

#include "base/quantity.h"

static const struct {
	const char *name;
	size_t size;
} types[] = {
	[VALUE_NUMBER] = {"number", sizeof(uint32_t)},
	[VALUE_BOOLEAN] = {"boolean", sizeof(bool)},
	[VALUE_CHOICE] = {"choice", sizeof(uint32_t)},
	[VALUE_NAME] = {"name", sizeof(struct name)},
	[VALUE_TEXT] = {"text", sizeof(const char *)},
	[VALUE_ADDRESS] = {"address", sizeof(uint32_t)},
	[VALUE_PREFIX] = {"prefix", sizeof(struct prefix)},
	[VALUE_MAC] = {"mac", sizeof(struct mac)},
	[VALUE_RANGE] = {"range", sizeof(struct range)},
	[VALUE_RATE] = {"rate", sizeof(uint64_t)},
	[VALUE_SIZE] = {"size", sizeof(uint64_t)},
	[VALUE_DURATION] = {"duration", sizeof(uint64_t)},
};

const char *value_type_name(enum value_type type)
{
	return types[type].name;
}

size_t value_size(enum value_type type)
{
	return types[type].size;
}

struct name name_of(const char *text)
{
	struct name name = {0};

	memcpy(name.text, text, strnlen(text, sizeof name.text - 1));
	return name;
}

bool name_is(struct name name, const char *text)
{
	return strcmp(name.text, text) == 0;
}

static int folded(char letter)
{
	return letter == '_' ? '-' : tolower((unsigned char)letter);
}

bool keyword_equal(const char *typed, const char *keyword)
{
	for (; folded(*typed) == folded(*keyword); typed++, keyword++)
		if (!*typed)
			return true;
	return false;
}

static bool parse_choice(const char *const *choices, const char *text, uint32_t *choice,
                         struct error *error)
{
	char words[256] = "";

	for (*choice = 0; choices[*choice]; ++*choice) {
		if (keyword_equal(text, choices[*choice]))
			return true;
		snprintf(words + strlen(words), sizeof words - strlen(words), "%s%s",
		         !*choice               ? ""
		         : choices[*choice + 1] ? ", "
		                                : " or ",
		         choices[*choice]);
	}
	return fail(error, "'%.40s' is not a choice here; give %s", text, words);
}

static bool parse_boolean(const char *text, bool *value, struct error *error)
{
	static const char *const words[] = {"false", "true", "no", "yes", "off", "on", NULL};
	uint32_t choice;

	if (!parse_choice(words, text, &choice, error))
		return fail(error, "'%.40s' is neither true nor false; give one of those", text);
	*value = choice % 2;
	return true;
}

static bool parse_name(const struct key *key, const char *text, struct name *name,
                       struct error *error)
{
	size_t longest = key->max ?: sizeof name->text - 1, length = 0;

	while (isalnum((unsigned char)text[length]) ||
	       (length && text[length] && strchr("-_.", text[length])))
		length++;
	if (!length || text[length] || length > longest)
		return fail(
			error,
			"'%.40s' is not a name; use 1 to %zu letters, digits, '-', '_' and '.', "
			"starting with a letter or digit",
			text, longest);
	*name = name_of(text);
	return true;
}

static bool parse_text(const struct key *key, const char *text, const char **value,
                       struct error *error)
{
	if (!*text || strlen(text) > key->max)
		return fail(error, "it is %zu bytes long; give 1 to %u", strlen(text),
		            (unsigned)key->max);
	*value = text;
	return text_is_printable(text) || fail(error, "it holds a control character; remove that");
}

static bool parse_number(const struct key *key, const char *text, uint32_t *value,
                         struct error *error)
{
	uint64_t number;

	if (!number_parse(text, key->min, key->max ?: UNSET - 1, &number, error))
		return false;
	*value = number;
	return true;
}

static struct short_text trimmed(const char *text, size_t length)
{
	for (; length && isspace((unsigned char)*text); length--)
		text++;
	while (length && isspace((unsigned char)text[length - 1]))
		length--;
	return length < sizeof(struct short_text) ? short_text("%.*s", (int)length, text)
	                                          : short_text("%.40s...", text);
}

static bool parse_range(const struct key *key, const char *text, struct range *range,
                        struct error *error)
{
	const char *dash = *text ? strchr(text + 1, '-') : NULL, *last = dash ? dash + 1 : text;

	if (!parse_number(key, trimmed(text, dash ? (size_t)(dash - text) : strlen(text)).text,
	                  &range->first, error) ||
	    !parse_number(key, trimmed(last, strlen(last)).text, &range->last, error))
		return fail(error, "%s, or two as FIRST-LAST", error->message);
	return range->first <= range->last ||
	       fail(error, "%s runs backwards; give %u-%u", text, range->last, range->first);
}

static bool parse_prefix(const struct key *key, const char *text, struct prefix *prefix,
                         struct error *error)
{
	bool subnet = !(key->flags & KEY_HOST_BITS);

	if (subnet && !strchr(text, '/') && ipv4_parse(text, &prefix->address, error))
		prefix->length = 32;
	else if (!prefix_parse(text, prefix, error))
		return false;
	return !subnet || prefix->address == prefix_network(*prefix).address ||
	       fail(error, "%s has bits set after its length; give %s", text,
	            prefix_text(prefix_network(*prefix)).text);
}

static bool parse_quantity(const struct key *key, const char *text, uint64_t *value,
                           struct error *error)
{
	uint64_t max = key->max ?: INT64_MAX;

	if (!(key->type == VALUE_RATE   ? rate_parse
	      : key->type == VALUE_SIZE ? size_parse
	                                : duration_parse)(text, value, error))
		return false;
	if (*value < key->min)
		return fail(error, "%s is too little; give at least %s", text,
		            value_text(key, &key->min).text);
	return *value <= max ||
	       fail(error, "%s is too much; give at most %s", text, value_text(key, &max).text);
}

bool value_parse(const struct key *key, const char *text, void *value, struct error *error)
{
	struct short_text word = trimmed(text, strlen(text));

	switch (key->type) {
	case VALUE_NUMBER:
		return parse_number(key, word.text, value, error);
	case VALUE_BOOLEAN:
		return parse_boolean(word.text, value, error);
	case VALUE_CHOICE:
		return parse_choice(key->choices, word.text, value, error);
	case VALUE_NAME:
		return parse_name(key, word.text, value, error);
	case VALUE_TEXT:
		return parse_text(key, text, value, error);
	case VALUE_ADDRESS:
		return ipv4_parse(word.text, value, error);
	case VALUE_PREFIX:
		return parse_prefix(key, word.text, value, error);
	case VALUE_MAC:
		return mac_parse(word.text, value, error);
	case VALUE_RANGE:
		return parse_range(key, word.text, value, error);
	default:
		return parse_quantity(key, word.text, value, error);
	}
}

struct short_text value_text(const struct key *key, const void *value)
{
	const struct range *range = value;

	switch (key->type) {
	case VALUE_NUMBER:
		return short_text("%u", *(const uint32_t *)value);
	case VALUE_BOOLEAN:
		return short_text(*(const bool *)value ? "true" : "false");
	case VALUE_CHOICE:
		return short_text("%s", key->choices[*(const uint32_t *)value]);
	case VALUE_NAME:
		return short_text("%s", ((const struct name *)value)->text);
	case VALUE_TEXT:
		return short_text("%s", *(const char *const *)value);
	case VALUE_ADDRESS:
		return ipv4_text(*(const uint32_t *)value);
	case VALUE_PREFIX:
		return prefix_text(*(const struct prefix *)value);
	case VALUE_MAC:
		return mac_text(*(const struct mac *)value);
	case VALUE_RANGE:
		return range->first == range->last ? short_text("%u", range->first)
		                                   : short_text("%u-%u", range->first, range->last);
	case VALUE_RATE:
		return rate_text(*(const uint64_t *)value);
	case VALUE_SIZE:
		return size_text(*(const uint64_t *)value);
	default:
		return duration_text(*(const uint64_t *)value);
	}
}

json_t *value_to_json(const struct key *key, const void *value)
{
	switch (key->type) {
	case VALUE_NUMBER:
		return json_integer(*(const uint32_t *)value);
	case VALUE_BOOLEAN:
		return json_boolean(*(const bool *)value);
	case VALUE_TEXT:
		return json_string(*(const char *const *)value);
	case VALUE_RATE:
	case VALUE_SIZE:
		return json_integer((json_int_t) * (const uint64_t *)value);
	case VALUE_DURATION:
		return json_real((double)*(const uint64_t *)value / 1e9);
	default:
		return json_string(value_text(key, value).text);
	}
}

void value_print(const struct key *key, const void *value, FILE *out)
{
	struct short_text text = value_text(key, value);

	if (key->type == VALUE_NUMBER || key->type == VALUE_BOOLEAN) {
		fputs(text.text, out);
		return;
	}
	fputc('"', out);
	for (const char *at = key->type == VALUE_TEXT ? *(const char *const *)value : text.text;
	     *at; at++) {
		if (*at == '"' || *at == '\\')
			fputc('\\', out);
		fputc(*at, out);
	}
	fputc('"', out);
}
