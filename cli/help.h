/* Help, as `?` and the `help` command print it. */
#pragma once

#include "cli/completion.h"
#include "cli/output.h"

/* Prints the candidates, one a line beside their help. */
void help_print_candidates(struct output *output, const struct completion *completion);

/* Prints what may follow `topic`; without a topic, also how the vty is used. */
bool help_print_topic(struct output *output, const struct grammar *grammar, struct token_span topic,
                      struct completion_source source, struct error *error);
