/* A small router's grammar and live values, for the vty's unit tests. */
#pragma once

#include "cli/completion.h"

struct grammar *sample_grammar(void);

/* Has the ports east, west and west2, the switchlet gold, and more labels than it gives. */
extern const struct completion_source sample_source;
