#include "cli/completion.h"

#include "base/memory.h"
#include "base/text.h"
#include "cli/arguments.h"
#include "cli/cell.h"
#include "cli/filter.h"

static void add(struct completion *completion, enum candidate_kind kind, const char *word,
                const char *help)
{
	completion->items = memory_grow(completion->items, &completion->capacity, completion->count,
	                                sizeof *completion->items);
	completion->items[completion->count++] =
		(struct candidate){kind, memory_string(word), memory_string(help)};
}

static void offer(struct completion *completion, enum candidate_kind kind, const char *word,
                  const char *help)
{
	if (!*word || !keyword_starts_with(word, completion->typed))
		return;
	for (size_t i = 0; i < completion->count; i++)
		if (strcmp(completion->items[i].word, word) == 0)
			return;
	add(completion, kind, word, help);
}

static void offer_live_values(struct completion *completion, const struct grammar_key *key,
                              struct completion_source source)
{
	json_t *rows = source.fetch(source.context, key->values_method, &completion->truncated);
	UT_string value;

	utstring_init(&value);
	for (size_t i = 0; i < json_array_size(rows); i++) {
		utstring_clear(&value);
		cell_append(&value, json_object_get(json_array_get(rows, i), key->values_key),
		            key->type);
		offer(completion, CANDIDATE_VALUE, utstring_body(&value), "");
	}
	utstring_done(&value);
	json_decref(rows);
}

static void offer_values(struct completion *completion, const struct grammar_key *key,
                         struct completion_source source)
{
	const char *comma = strrchr(completion->typed, ',');

	completion->in_list = key->list;
	if (key->list && comma)
		completion->typed = comma + 1;
	add(completion, CANDIDATE_HINT,
	    short_text("<%s>%s", key->type, key->list ? ",..." : "").text, key->help);
	if (strcmp(key->type, "boolean") == 0) {
		offer(completion, CANDIDATE_VALUE, "true", "");
		offer(completion, CANDIDATE_VALUE, "false", "");
	}
	for (size_t i = 0; i < json_array_size(key->choices); i++) {
		const char *choice = json_string_value(json_array_get(key->choices, i));
		offer(completion, CANDIDATE_VALUE, choice ? choice : "", "");
	}
	if (key->values_method)
		offer_live_values(completion, key, source);
}

static void offer_keys(struct completion *completion, const struct grammar_command *command,
                       const struct arguments *arguments)
{
	bool clearing = arguments->due == DUE_KEY_TO_CLEAR;
	UT_string help;

	utstring_init(&help);
	for (size_t i = 0; i < command->key_names.count; i++) {
		const struct grammar_key *key = &command->keys[i];
		if (json_object_get(arguments->values, key->name) || (clearing && key->required))
			continue;
		utstring_clear(&help);
		utstring_printf(&help, "%s%s", key->help, key->required ? " (required)" : "");
		offer(completion, CANDIDATE_KEYWORD, key->name, utstring_body(&help));
	}
	utstring_done(&help);
}

static bool offer_arguments(struct completion *completion, const struct grammar_node *node,
                            struct token_span words, struct completion_source source,
                            struct error *error)
{
	struct arguments arguments;
	struct error unused;

	if (!arguments_read_partial(node, words, &arguments, error))
		return false;
	if (arguments.key)
		offer_values(completion, arguments.key, source);
	if (arguments.due != DUE_VALUE)
		offer_keys(completion, node->command, &arguments);
	bool complete = arguments_are_complete(node, &arguments, &unused);
	if (complete && node->command->clears_keys)
		offer(completion, CANDIDATE_KEYWORD, "no", "put a key back to its default");
	if (complete && !*completion->typed) {
		if (node->command->role == COMMAND_SHOW)
			add(completion, CANDIDATE_HINT, "|", "filter the output");
		add(completion, CANDIDATE_HINT, "<Enter>", node->command->help);
	}
	json_decref(arguments.values);
	return true;
}

static int by_word(const void *one, const void *other)
{
	return strcmp(((const struct candidate *)one)->word,
	              ((const struct candidate *)other)->word);
}

static void offer_next_words(struct completion *completion, const struct grammar_node *node)
{
	for (size_t i = 0; i < node->next_words.count; i++) {
		const struct grammar_node *next = &node->next[i];
		while (!next->command && next->next_words.count == 1)
			next = next->next;
		struct keyword_list below = keywords_list(&next->next_words, "");
		offer(completion, CANDIDATE_KEYWORD, node->next_words.words[i],
		      next->command ? next->command->help : below.text);
	}
	if (completion->count)
		qsort(completion->items, completion->count, sizeof *completion->items, by_word);
}

static bool offer_filters(struct completion *completion, struct token_span stage,
                          struct error *error)
{
	if (stage.at == stage.end) {
		for (size_t i = 0; i < filter_names.count; i++)
			offer(completion, CANDIDATE_KEYWORD, filter_names.words[i], filter_help[i]);
		return true;
	}
	int kind = keywords_find(&filter_names, stage.at->text);
	if (kind < 0) {
		keywords_explain(&filter_names, stage.at->text, "a filter", error);
		return false;
	}
	add(completion, CANDIDATE_HINT, kind == FILTER_COUNT ? "<Enter>" : "<text>",
	    filter_help[kind]);
	return true;
}

bool completion_find(struct completion *completion, const struct grammar *grammar,
                     struct token_span words, const char *typed, struct completion_source source,
                     struct error *error)
{
	const struct grammar_node *node;

	*completion = (struct completion){.typed = typed};
	for (const struct token *after = words.end; after > words.at; after--)
		if (after[-1].pipe)
			return offer_filters(completion, (struct token_span){after, words.end},
			                     error);

	do { /* `help` is followed by another command's words */
		node = grammar_descend(grammar, &words, error);
	} while (node && node->command && node->command->role == COMMAND_HELP);
	if (!node)
		return false;
	if (words.at == words.end)
		offer_next_words(completion, node);
	return !node->command || offer_arguments(completion, node, words, source, error);
}

bool completion_at_end(struct completion *completion, const struct grammar *grammar,
                       const struct tokens *tokens, struct completion_source source,
                       struct error *error)
{
	struct token_span words = tokens_all(tokens);
	const char *typed = tokens->in_word ? (--words.end)->text : "";

	return completion_find(completion, grammar, words, typed, source, error);
}

/* Returns how many candidates are of a kind, with the first and the length that all share. */
static size_t common_start(const struct completion *completion, enum candidate_kind kind,
                           const char **first, size_t *length)
{
	size_t count = 0;

	for (size_t i = 0; i < completion->count; i++) {
		const char *word = completion->items[i].word;
		if (completion->items[i].kind != kind)
			continue;
		if (!count++) {
			*first = word;
			*length = strlen(word);
		}
		while (strncmp(*first, word, *length) != 0 || !text_is_utf8(word, *length))
			--*length;
	}
	return count;
}

char *completion_replacement(const struct completion *completion)
{
	const char *first = "";
	size_t length = 0, count = common_start(completion, CANDIDATE_VALUE, &first, &length);
	bool is_value = count > 0;

	if (!is_value)
		count = common_start(completion, CANDIDATE_KEYWORD, &first, &length);
	if (!count || (is_value && completion->truncated) ||
	    (count > 1 && length <= strlen(completion->typed)))
		return NULL;

	char *replacement = memory_zeroed(length + 2);
	memcpy(replacement, first, length);
	if (count == 1 && !(is_value && completion->in_list))
		replacement[length] = ' ';
	return replacement;
}

void completion_release(struct completion *completion)
{
	for (size_t i = 0; i < completion->count; i++) {
		free(completion->items[i].word);
		free(completion->items[i].help);
	}
	free(completion->items);
}
