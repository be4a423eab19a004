#include "cli/output.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"

static bool only_counts(const struct output *output)
{
	return output->filters && output->filters->counts;
}

bool output_selects(struct output *output, const char *line)
{
	output->stopped |= output->interrupt && *output->interrupt;
	if (output->stopped || (output->filters && !filters_pass(output->filters, line)))
		return false;
	output->passed++;
	return !only_counts(output);
}

void output_frame(struct output *output, const char *line)
{
	if (output->stopped || only_counts(output))
		return;
	output->stopped = !pager_admit(&output->pager, line) || fputs(line, output->file) == EOF ||
	                  fputc('\n', output->file) == EOF;
}

void output_line(struct output *output, const char *line)
{
	if (output_selects(output, line))
		output_frame(output, line);
}

void output_text(struct output *output, const char *text)
{
	char *copy = memory_string(text);

	for (char *rest = copy; rest && *rest && !output->stopped;) {
		char *line = strsep(&rest, "\n");
		for (char *tab = line; (tab = strchr(tab, '\t'));)
			*tab = ' ';
		text_make_printable(line);
		output_line(output, line);
	}
	free(copy);
}

bool output_finish(struct output *output, struct error *error)
{
	if (only_counts(output) && !output->stopped)
		fprintf(output->file, "%zu\n", output->passed);
	if (fflush(output->file) == 0 && !ferror(output->file))
		return true;
	clearerr(output->file);
	return fail(error, "cannot write the output: %s", strerror(errno));
}
