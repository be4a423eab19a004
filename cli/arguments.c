#include "cli/arguments.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>
#include <utstring.h>

#include "base/quantity.h"

struct reader {
	const struct grammar_node *node;
	struct token_span span;
	struct arguments *arguments;
	struct error *error;
};

static bool is_no(const struct grammar_command *command, const struct token *token)
{
	return command->clears_keys && !token->quoted && strcasecmp(token->text, "no") == 0;
}

static bool is_whole_key(const struct grammar_command *command, const struct token *token)
{
	return is_no(command, token) ||
	       (!token->quoted && keywords_find_exact(&command->key_names, token->text) >= 0);
}

static bool may_be_key(const struct grammar_command *command, const struct token *token)
{
	return is_no(command, token) ||
	       keywords_find(&command->key_names, token->text) != KEYWORD_UNKNOWN;
}

/* True if a value could end with the next token, because a key or nothing comes after that. */
static bool value_may_end_with_next(const struct reader *reader)
{
	const struct token *after = reader->span.at + 1;

	return after == reader->span.end || may_be_key(reader->node->command, after);
}

/* Whether the next token is the `Mbit/s` of `40 Mbit/s`. It may also abbreviate a key, as `m`. */
static bool unit_follows(const struct reader *reader, const char *type, const char *number)
{
	bool (*parse)(const char *, uint64_t *, struct error *) =
		strcmp(type, "rate") == 0       ? rate_parse
		: strcmp(type, "size") == 0     ? size_parse
		: strcmp(type, "duration") == 0 ? duration_parse
						: NULL;
	if (!parse || !*number || number[strspn(number, "0123456789.")])
		return false;

	uint64_t quantity;
	struct error unused;
	bool is_unit = parse(short_text("1 %s", reader->span.at->text).text, &quantity, &unused);
	if (may_be_key(reader->node->command, reader->span.at))
		return is_unit && value_may_end_with_next(reader);
	/* A wrong unit is sent too, since the router's refusal says which are right. */
	return is_unit || value_may_end_with_next(reader);
}

static bool ends_in_comma(const UT_string *value)
{
	return utstring_len(value) && utstring_body(value)[utstring_len(value) - 1] == ',';
}

static bool item_follows(const struct reader *reader, const UT_string *list)
{
	if (!ends_in_comma(list))
		return reader->span.at->text[0] == ',';
	return !is_whole_key(reader->node->command, reader->span.at) ||
	       value_may_end_with_next(reader);
}

static void take_text(struct reader *reader, const char *separator, UT_string *value)
{
	utstring_printf(value, "%s%s", separator, reader->span.at->text);
	reader->span.at++;
}

static bool read_value(struct reader *reader, const struct grammar_key *key)
{
	struct token_span *span = &reader->span;
	UT_string value;

	utstring_init(&value);
	take_text(reader, "", &value);
	if (span->at < span->end && unit_follows(reader, key->type, utstring_body(&value)))
		take_text(reader, " ", &value);
	while (key->list && span->at < span->end && item_follows(reader, &value))
		take_text(reader, "", &value);
	if (key->list && span->at == span->end && ends_in_comma(&value)) {
		reader->arguments->due = DUE_VALUE;
		reader->arguments->key = key;
	}
	json_t *string = json_string(utstring_body(&value));
	utstring_done(&value);
	if (!string)
		return fail(reader->error, "the value of '%s' is not UTF-8; type it again",
		            key->name);
	json_object_set_new(reader->arguments->values, key->name, string);
	return true;
}

static const struct grammar_key *read_key(struct reader *reader)
{
	const struct grammar_command *command = reader->node->command;
	const char *typed = reader->span.at++->text;
	int index = keywords_find(&command->key_names, typed);

	if (index < 0) {
		keywords_explain(&command->key_names, typed,
		                 short_text("a key of '%s'", reader->node->title).text,
		                 reader->error);
		return NULL;
	}
	const struct grammar_key *key = &command->keys[index];
	if (!json_object_get(reader->arguments->values, key->name))
		return key;
	error_set(reader->error, "'%s' is given twice; give it once%s", key->name,
	          key->list ? ", with commas between its values" : "");
	return NULL;
}

static bool read_pair(struct reader *reader)
{
	struct arguments *arguments = reader->arguments;
	bool clears = is_no(reader->node->command, reader->span.at);

	if (clears && ++reader->span.at == reader->span.end) {
		arguments->due = DUE_KEY_TO_CLEAR;
		return true;
	}
	const struct grammar_key *key = read_key(reader);
	if (!key)
		return false;
	if (clears)
		return json_object_set_new(arguments->values, key->name, json_null()) == 0;
	if (reader->span.at < reader->span.end)
		return read_value(reader, key);
	arguments->due = DUE_VALUE;
	arguments->key = key;
	return true;
}

bool arguments_are_complete(const struct grammar_node *node, const struct arguments *arguments,
                            struct error *error)
{
	const struct grammar_command *command = node->command;

	if (arguments->due == DUE_KEY_TO_CLEAR)
		return fail(error, "'no' needs a key after it, to put back to its default");
	if (arguments->due == DUE_VALUE)
		return fail(error, "'%s' needs a value%s (%s)", arguments->key->name,
		            json_object_get(arguments->values, arguments->key->name)
		                    ? " after the last comma"
		                    : "",
		            arguments->key->help);
	for (size_t i = 0; i < command->key_names.count; i++) {
		const struct grammar_key *key = &command->keys[i];
		if (key->required && !json_object_get(arguments->values, key->name))
			return fail(error, "'%s' needs the key '%s' (%s)", node->title, key->name,
			            key->help);
	}
	return true;
}

/* One reading of the line: that in which the first `bare` values come without their keys. */
static bool try_reading(struct reader reader, size_t bare, bool partial)
{
	const struct grammar_command *command = reader.node->command;
	struct arguments *arguments = reader.arguments;
	bool read = true;

	*arguments = (struct arguments){.values = json_object()};
	for (size_t i = 0; read && i < bare && reader.span.at < reader.span.end; i++)
		read = read_value(&reader, grammar_positional(command, i));
	if (reader.span.at == reader.span.end && arguments->due == DUE_NOTHING)
		arguments->key = grammar_positional(command, bare);
	while (read && reader.span.at < reader.span.end)
		read = read_pair(&reader);
	if (read && (partial || arguments_are_complete(reader.node, arguments, reader.error)))
		return true;
	json_decref(arguments->values);
	return false;
}

/* `add label inn 100` has a misspelt key, and not a label called inn. */
static bool may_be_bare(const struct grammar_key *key, const struct token *token)
{
	if (!key)
		return false;
	bool is_numeric = strcmp(key->type, "number") == 0 || strcmp(key->type, "address") == 0 ||
	                  strcmp(key->type, "prefix") == 0;
	return !is_numeric || !isalpha((unsigned char)token->text[0]);
}

/*
 * A name may look like a key, as in `set switchlet ports ports west`. So the likely reading, in
 * which bare values end at the first whole key, is tried first and then the others. Keys and
 * values come in pairs, which leaves one that fits. If none does, the likely one says why.
 */
static bool read_any(struct reader reader, bool partial)
{
	const struct grammar_command *command = reader.node->command;
	size_t most = 0, likely = 0;
	struct error unused;

	while (reader.span.at + most < reader.span.end &&
	       may_be_bare(grammar_positional(command, most), reader.span.at + most))
		most++;
	while (likely < most && !is_whole_key(command, reader.span.at + likely))
		likely++;
	if (try_reading(reader, likely, partial))
		return true;
	reader.error = &unused;
	for (size_t bare = 0; bare <= most; bare++)
		if (bare != likely && try_reading(reader, bare, partial))
			return true;
	return false;
}

json_t *arguments_read(const struct grammar_node *node, struct token_span span, struct error *error)
{
	struct arguments arguments;

	return read_any((struct reader){node, span, &arguments, error}, false) ? arguments.values
	                                                                       : NULL;
}

bool arguments_read_partial(const struct grammar_node *node, struct token_span span,
                            struct arguments *arguments, struct error *error)
{
	return read_any((struct reader){node, span, arguments, error}, true);
}
