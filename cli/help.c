#include "cli/help.h"

#include <sys/param.h>

#include "cli/cell.h"

/* More than these would push the keys that follow them off the screen. */
enum { MAX_LISTED_VALUES = 32 };

static const char introduction[] =
	"\n"
	"? lists what may come next and Tab completes it. Words may be abbreviated.\n"
	"After a command, '| include TEXT', '| exclude TEXT' and '| count' filter it.\n"
	"Ctrl-C cancels a line or a command, and Ctrl-D leaves.\n";

static void print_candidate(struct output *output, const struct candidate *candidate, size_t width)
{
	int padding = *candidate->help ? (int)(width + 2 - cell_width(candidate->word)) : 0;
	UT_string line;

	utstring_init(&line);
	utstring_printf(&line, "  %s%*s%s", candidate->word, padding, "", candidate->help);
	output_text(output, utstring_body(&line));
	utstring_done(&line);
}

void help_print_candidates(struct output *output, const struct completion *completion)
{
	size_t width = 0, values = 0;

	for (size_t i = 0; i < completion->count; i++)
		width = MAX(width, cell_width(completion->items[i].word));
	for (size_t i = 0; i < completion->count; i++) {
		const struct candidate *candidate = &completion->items[i];
		if (candidate->kind != CANDIDATE_VALUE || ++values <= MAX_LISTED_VALUES)
			print_candidate(output, candidate, width);
		else if (values == MAX_LISTED_VALUES + 1)
			output_frame(output, "  ...");
	}
	if (completion->truncated && values <= MAX_LISTED_VALUES)
		output_frame(output, "  (only the first entries of the table were searched)");
	else if (!completion->count)
		output_frame(output, "  (nothing starts like that)");
}

bool help_print_topic(struct output *output, const struct grammar *grammar, struct token_span topic,
                      struct completion_source source, struct error *error)
{
	struct completion completion;
	bool found = completion_find(&completion, grammar, topic, "", source, error);

	if (found)
		help_print_candidates(output, &completion);
	if (topic.at == topic.end)
		output_text(output, introduction);
	completion_release(&completion);
	return found;
}
