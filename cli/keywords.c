#include "cli/keywords.h"

#include <bsd/string.h>
#include <stdlib.h>
#include <strings.h>

#include "base/memory.h"
#include "base/suggest.h"

void keywords_add(struct keywords *keywords, const char *word)
{
	keywords->words = memory_grow(keywords->words, &keywords->capacity, keywords->count,
	                              sizeof *keywords->words);
	keywords->words[keywords->count++] = word;
}

void keywords_release(struct keywords *keywords)
{
	free(keywords->words);
}

bool keyword_starts_with(const char *word, const char *typed)
{
	return strncasecmp(word, typed, strlen(typed)) == 0;
}

int keywords_find_exact(const struct keywords *keywords, const char *typed)
{
	for (size_t i = 0; i < keywords->count; i++)
		if (strcasecmp(keywords->words[i], typed) == 0)
			return (int)i;
	return KEYWORD_UNKNOWN;
}

int keywords_find(const struct keywords *keywords, const char *typed)
{
	int found = keywords_find_exact(keywords, typed);

	if (found >= 0 || !*typed)
		return found;
	for (size_t i = 0; i < keywords->count; i++) {
		if (!keyword_starts_with(keywords->words[i], typed))
			continue;
		if (strlen(typed) > 2 && strcmp(keywords->words[i] + strlen(typed), "s") == 0)
			return (int)i;
		found = found == KEYWORD_UNKNOWN ? (int)i : KEYWORD_AMBIGUOUS;
	}
	return found;
}

struct keyword_list keywords_list(const struct keywords *keywords, const char *typed)
{
	struct keyword_list list = {""};
	size_t left = 0;

	for (size_t i = 0; i < keywords->count; i++)
		left += keyword_starts_with(keywords->words[i], typed);
	for (size_t i = 0; i < keywords->count; i++) {
		if (!keyword_starts_with(keywords->words[i], typed))
			continue;
		strlcat(list.text, keywords->words[i], sizeof list.text);
		if (--left)
			strlcat(list.text, left > 1 ? ", " : " or ", sizeof list.text);
	}
	return list;
}

void keywords_explain(const struct keywords *keywords, const char *typed, const char *role,
                      struct error *error)
{
	struct suggestion nearest = {.typed = typed};

	if (keywords_find(keywords, typed) == KEYWORD_AMBIGUOUS) {
		error_set(error, "'%.60s' is ambiguous; it could be %s", typed,
		          keywords_list(keywords, typed).text);
		return;
	}
	for (size_t i = 0; i < keywords->count; i++)
		suggestion_offer(&nearest, keywords->words[i]);
	if (!nearest.best)
		error_set(error, "'%.60s' is not %s, which has none; remove it", typed, role);
	else if (nearest.distance <= (strlen(typed) + 1) / 2)
		error_set(error, "'%.60s' is not %s; did you mean '%s'?", typed, role,
		          nearest.best);
	else
		error_set(error, "'%.60s' is not %s; give %s", typed, role,
		          keywords_list(keywords, "").text);
}
