#include "cli/grammar.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"

static const struct grammar_command own_commands[] = {
	{.method = "help",
         .help = "explain the vty, or the words that follow",
         .role = COMMAND_HELP},
	{.method = "exit", .help = "leave the vty", .role = COMMAND_EXIT},
	{.method = "quit", .help = "leave the vty", .role = COMMAND_EXIT},
};

static const char *string_of(json_t *object, const char *key, const char *otherwise)
{
	const char *text = json_string_value(json_object_get(object, key));

	return text ? text : otherwise;
}

static struct grammar_key read_key(json_t *described)
{
	json_t *values = json_object_get(described, "values");

	return (struct grammar_key){
		.name = string_of(described, "name", ""),
		.help = string_of(described, "help", ""),
		.type = string_of(described, "type", "text"),
		.list = json_is_true(json_object_get(described, "list")),
		.required = json_is_true(json_object_get(described, "required")),
		.positional = json_is_true(json_object_get(described, "positional")),
		.choices = json_object_get(described, "choices"),
		.values_method = string_of(values, "method", NULL),
		.values_key = string_of(values, "key", "name"),
	};
}

static enum command_role role_of(const char *method, json_t *described)
{
	if (json_is_true(json_object_get(described, "change")))
		return COMMAND_CHANGE;
	if (string_of(described, "until", NULL) || strcmp(method, "subscribe") == 0)
		return COMMAND_EVENTS;
	if (keyword_starts_with(method, "show."))
		return COMMAND_SHOW;
	if (strcmp(method, "begin") == 0)
		return COMMAND_BEGIN;
	if (strcmp(method, "commit") == 0)
		return COMMAND_COMMIT;
	return strcmp(method, "abort") == 0 ? COMMAND_ABORT : COMMAND_PLAIN;
}

static void read_command(struct grammar_command *command, const char *method, json_t *described)
{
	json_t *keys = json_object_get(described, "keys");

	*command = (struct grammar_command){
		.method = method,
		.help = string_of(described, "help", ""),
		.until = string_of(described, "until", NULL),
		.role = role_of(method, described),
		.clears_keys = keyword_starts_with(method, "set."),
		.columns = json_object_get(described, "columns"),
		.keys = memory_zeroed(json_array_size(keys) * sizeof *command->keys),
	};
	for (size_t i = 0; i < json_array_size(keys); i++) {
		command->keys[i] = read_key(json_array_get(keys, i));
		keywords_add(&command->key_names, command->keys[i].name);
	}
}

/* The node for the word from `start` to `end` of a method's name, made if it is new. */
static struct grammar_node *branch(struct grammar_node *node, const char *method, size_t start,
                                   size_t end)
{
	char *title = memory_zeroed(end + 1);

	for (size_t i = 0; i < end; i++)
		title[i] = method[i] == '.' ? ' ' : method[i];
	int index = keywords_find_exact(&node->next_words, title + start);
	if (index >= 0) {
		free(title);
		return &node->next[index];
	}
	size_t count = node->next_words.count;
	node->next = memory_resize(node->next, (count + 1) * sizeof *node->next);
	node->next[count] = (struct grammar_node){.title = title};
	keywords_add(&node->next_words, title + start);
	return &node->next[count];
}

/* Room for the method's command, or NULL if it has one. */
static struct grammar_command *place(struct grammar_node *node, const char *method)
{
	for (size_t start = 0, end = 0; method[end]; start = end + 1) {
		end = start + strcspn(method + start, ".");
		node = branch(node, method, start, end);
	}
	if (node->command || !*method)
		return NULL;
	node->command = memory_zeroed(sizeof *node->command);
	return node->command;
}

struct grammar *grammar_create(json_t *description, struct error *error)
{
	json_t *commands = json_object_get(description, "commands");

	if (!json_is_array(commands)) {
		error_set(error, "the router lists no commands; check that the socket is lsrd's");
		json_decref(description);
		return NULL;
	}
	struct grammar *grammar = memory_zeroed(sizeof *grammar);
	grammar->description = description;
	grammar->hostname = string_of(description, "hostname", "lsrd");
	for (size_t i = 0; i < json_array_size(commands); i++) {
		json_t *described = json_array_get(commands, i);
		const char *method = string_of(described, "method", "");
		struct grammar_command *command = place(&grammar->root, method);
		if (command)
			read_command(command, method, described);
	}
	for (size_t i = 0; i < ARRAY_SIZE(own_commands); i++) {
		struct grammar_command *command = place(&grammar->root, own_commands[i].method);
		if (command)
			*command = own_commands[i];
	}
	return grammar;
}

static void release_node(struct grammar_node *node)
{
	for (size_t i = 0; i < node->next_words.count; i++)
		release_node(&node->next[i]);
	if (node->command) {
		keywords_release(&node->command->key_names);
		free(node->command->keys);
		free(node->command);
	}
	keywords_release(&node->next_words);
	free(node->next);
	free(node->title);
}

void grammar_destroy(struct grammar *grammar)
{
	if (!grammar)
		return;
	release_node(&grammar->root);
	json_decref(grammar->description);
	free(grammar);
}

/* Where one command's words begin another's, a word may be a key or a value of the shorter. */
static bool starts_arguments(const struct grammar_node *node, const struct token *token)
{
	if (!node->command)
		return false;
	if (token->quoted || keywords_find(&node->next_words, token->text) == KEYWORD_UNKNOWN)
		return true;
	return keywords_find_exact(&node->next_words, token->text) < 0 &&
	       keywords_find_exact(&node->command->key_names, token->text) >= 0;
}

const struct grammar_node *grammar_descend(const struct grammar *grammar, struct token_span *span,
                                           struct error *error)
{
	const struct grammar_node *node = &grammar->root;

	for (; span->at < span->end && !starts_arguments(node, span->at); span->at++) {
		int index = keywords_find(&node->next_words, span->at->text);
		if (index < 0) {
			struct short_text role =
				node->title ? short_text("known after '%s'", node->title)
					    : short_text("a command");
			keywords_explain(&node->next_words, span->at->text, role.text, error);
			return NULL;
		}
		node = &node->next[index];
	}
	return node;
}

const struct grammar_key *grammar_positional(const struct grammar_command *command, size_t index)
{
	for (size_t i = 0; i < command->key_names.count; i++)
		if (command->keys[i].positional && index-- == 0)
			return &command->keys[i];
	return NULL;
}
