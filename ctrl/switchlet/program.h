/* A filter's program, from its text. Both kinds come from tenants, so both are distrusted. */
#pragma once

#include "base/error.h"
#include "dp/dataplane.h"

enum { PROGRAM_MAX_INSTRUCTIONS = 512, PROGRAM_LONGEST_EXPRESSION = 512 };

/* Instructions of either kind are eight bytes. */
struct program_space {
	uint64_t instructions[PROGRAM_MAX_INSTRUCTIONS];
};

/* Each leaves `program` pointing into `space`. */
bool program_from_expression(const char *expression, struct program_space *space,
                             struct filter_program *program, struct error *error);
bool program_from_hex(const char *hex, struct program_space *space, struct filter_program *program,
                      struct error *error);
