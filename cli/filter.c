#include "cli/filter.h"

#include <stdlib.h>
#include <utstring.h>

#include "base/memory.h"

static const char *names[] = {"include", "exclude", "count"};

const struct keywords filter_names = {.words = names, .count = ARRAY_SIZE(names)};
const char *const filter_help[] = {
	"keep the lines that match a regular expression",
	"leave out the lines that match a regular expression",
	"print only the number of lines",
};

/* Columns are padded, so the gap between two words stands for any number of spaces. */
static char *join_pattern(struct token_span words)
{
	UT_string pattern;

	utstring_init(&pattern);
	for (const struct token *word = words.at; word < words.end; word++)
		utstring_printf(&pattern, "%s%s", word == words.at ? "" : " +", word->text);
	return utstring_body(&pattern);
}

static bool read_stage(struct filters *filters, struct token_span stage, struct error *error)
{
	if (stage.at == stage.end)
		return fail(error, "'|' needs a filter after it; give %s",
		            keywords_list(&filter_names, "").text);
	const char *typed = stage.at++->text;
	int kind = keywords_find(&filter_names, typed);
	if (kind < 0) {
		keywords_explain(&filter_names, typed, "a filter", error);
		return false;
	}
	if (filters->counts || (kind == FILTER_COUNT && stage.at < stage.end))
		return fail(error, "nothing can follow 'count'; put it last");
	if (kind == FILTER_COUNT) {
		filters->counts = true;
		return true;
	}
	if (stage.at == stage.end)
		return fail(error, "'%s' needs the text to look for after it", names[kind]);
	filters->items =
		memory_resize(filters->items, (filters->count + 1) * sizeof *filters->items);
	filters->items[filters->count++] =
		(struct filter){.excludes = kind == FILTER_EXCLUDE, .pattern = join_pattern(stage)};
	return true;
}

bool filters_read(struct filters *filters, struct token_span span, struct error *error)
{
	while (span.at < span.end) {
		span.at++;
		if (!read_stage(filters, tokens_take_stage(&span), error))
			return false;
	}
	return true;
}

bool filters_compile(struct filters *filters, struct error *error)
{
	for (size_t i = 0; i < filters->count; i++) {
		struct filter *filter = &filters->items[i];
		int fault = regcomp(&filter->expression, filter->pattern, REG_EXTENDED | REG_NOSUB);
		if (fault) {
			char cause[128];
			regerror(fault, &filter->expression, cause, sizeof cause);
			return fail(error,
			            "'%.60s' is not a regular expression (%s); put \\ before a "
			            "character that means only itself",
			            filter->pattern, cause);
		}
		filter->compiled = true;
	}
	return true;
}

bool filters_pass(const struct filters *filters, const char *line)
{
	for (size_t i = 0; i < filters->count; i++) {
		bool matches = regexec(&filters->items[i].expression, line, 0, NULL, 0) == 0;
		if (matches == filters->items[i].excludes)
			return false;
	}
	return true;
}

void filters_release(struct filters *filters)
{
	for (size_t i = 0; i < filters->count; i++) {
		if (filters->items[i].compiled)
			regfree(&filters->items[i].expression);
		free(filters->items[i].pattern);
	}
	free(filters->items);
	*filters = (struct filters){0};
}
