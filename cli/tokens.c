#include "cli/tokens.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

static void append(struct tokens *tokens, const char *text, bool quoted, bool pipe)
{
	tokens->items =
		memory_grow(tokens->items, &tokens->capacity, tokens->count, sizeof *tokens->items);
	tokens->items[tokens->count++] = (struct token){memory_string(text), quoted, pipe};
	tokens->piped |= pipe;
}

static bool is_blank(char character)
{
	return character == ' ' || (character >= '\t' && character <= '\r');
}

/* Appends the word at `at`, building it in `word`, and returns where it ends. */
static const char *split_word(struct tokens *tokens, const char *at, const char *end, char *word)
{
	size_t length = 0;
	bool quoted = false;

	for (; at < end; at++) {
		if (tokens->open_quote) {
			if (*at == tokens->open_quote)
				tokens->open_quote = 0;
			else
				word[length++] = *at;
		} else if (*at == '"' || *at == '\'') {
			tokens->open_quote = *at;
			quoted = true;
		} else if (is_blank(*at) || (*at == '|' && !tokens->piped)) {
			break;
		} else {
			word[length++] = *at;
		}
	}
	word[length] = '\0';
	append(tokens, word, quoted, false);
	tokens->in_word = at == end;
	return at;
}

void tokens_split(struct tokens *tokens, const char *line, size_t length)
{
	const char *at = line, *end = line + length;
	char *word = memory_zeroed(length + 1);

	tokens->in_word = tokens->in_comment = false;
	while (at < end && !tokens->in_comment) {
		if (is_blank(*at)) {
			at++;
		} else if (*at == '#') {
			tokens->in_comment = true;
		} else if (*at == '|') {
			append(tokens, "|", false, true);
			at++;
		} else {
			at = split_word(tokens, at, end, word);
		}
	}
	free(word);
}

void tokens_from_arguments(struct tokens *tokens, char *const *arguments, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		if (i == 0 || arguments[i][0] == '|')
			tokens_split(tokens, arguments[i], strlen(arguments[i]));
		else
			append(tokens, arguments[i], false, false);
	}
}

void tokens_release(struct tokens *tokens)
{
	for (size_t i = 0; i < tokens->count; i++)
		free(tokens->items[i].text);
	free(tokens->items);
	*tokens = (struct tokens){0};
}

struct token_span tokens_all(const struct tokens *tokens)
{
	static const struct token none;
	const struct token *first = tokens->count ? tokens->items : &none;

	return (struct token_span){first, first + tokens->count};
}

struct token_span tokens_take_stage(struct token_span *span)
{
	const struct token *first = span->at;

	while (span->at < span->end && !span->at->pipe)
		span->at++;
	return (struct token_span){first, span->at};
}
