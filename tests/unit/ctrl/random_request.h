/* Requests to the sample router, over so few names and numbers that they often meet. */
#pragma once

#include <stdint.h>

#include "base/text.h"

struct random_request {
	struct short_text method;
	char keys[512]; /* as client_ask takes them */
};

/* An add, set or del. `tenant` is "gold", "blue", or "" for the operator. */
struct random_request random_change(uint64_t *seed, const char *tenant);
