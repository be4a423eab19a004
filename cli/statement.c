#include "cli/statement.h"

#include <string.h>

#include "cli/arguments.h"

static bool read_command(struct statement *statement, const struct grammar *grammar,
                         struct token_span words, struct error *error)
{
	if (words.at == words.end)
		return fail(error, "'|' needs a command before it");
	if (!words.end[-1].quoted && strcmp(words.end[-1].text, "?") == 0) {
		statement->role = COMMAND_HELP;
		statement->topic = (struct token_span){words.at, words.end - 1};
		return true;
	}
	const struct grammar_node *node = grammar_descend(grammar, &words, error);
	if (!node)
		return false;
	if (!node->command)
		return fail(error, "'%s' is incomplete; follow it with %s", node->title,
		            keywords_list(&node->next_words, "").text);
	statement->node = node;
	statement->role = node->command->role;
	if (statement->role == COMMAND_HELP) {
		statement->topic = words;
		return true;
	}
	statement->parameters = arguments_read(node, words, error);
	return statement->parameters != NULL;
}

static bool read_filters(struct statement *statement, struct token_span span, struct error *error)
{
	if (span.at < span.end && statement->role == COMMAND_CHANGE)
		return fail(error, "'%s' prints nothing to filter; remove the '|' and what follows",
		            statement->node->title);
	return filters_read(&statement->filters, span, error);
}

bool statement_read(struct statement *statement, const struct grammar *grammar,
                    const struct tokens *tokens, struct error *error)
{
	struct token_span span = tokens_all(tokens);
	struct token_span words = tokens_take_stage(&span);

	*statement = (struct statement){0};
	if (tokens->open_quote)
		return fail(error, "the quotation mark before '%.60s' is never closed; add a %c",
		            span.end[-1].text, tokens->open_quote);
	if (read_command(statement, grammar, words, error) && read_filters(statement, span, error))
		return true;
	statement_release(statement);
	return false;
}

void statement_release(struct statement *statement)
{
	json_decref(statement->parameters);
	filters_release(&statement->filters);
}
