/* Any line is read, and completed, without a fault; a refusal is safe to print. */
#include <stdint.h>
#include <stdlib.h>

#include "base/text.h"
#include "cli/statement.h"
#include "tests/fuzz/fuzzer.h"
#include "tests/unit/cli/sample_grammar.h"

/* Filters are not compiled: that would fuzz libc, whose regcomp() can be made to take any time. */
static void read_line(const struct grammar *grammar, const struct tokens *tokens)
{
	struct statement statement;
	struct error error = {0};

	if (statement_read(&statement, grammar, tokens, &error))
		statement_release(&statement);
	else
		require_reason(&error);
}

static void complete_line(const struct grammar *grammar, const struct tokens *tokens)
{
	struct completion completion;
	struct error error = {0};

	if (completion_at_end(&completion, grammar, tokens, sample_source, &error))
		free(completion_replacement(&completion));
	else
		require_reason(&error);
	completion_release(&completion);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static struct grammar *grammar;
	struct tokens tokens = {0};

	if (!grammar)
		grammar = sample_grammar();
	tokens_split(&tokens, (const char *)data, size);
	if (tokens.count)
		read_line(grammar, &tokens);
	complete_line(grammar, &tokens);
	tokens_release(&tokens);
	return 0;
}
