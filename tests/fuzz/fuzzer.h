/* What the fuzzers share. */
#pragma once

#include <stdint.h>
#include <string.h>

#include "base/error.h"
#include "base/text.h"
#include "tests/support/require.h"

int LLVMFuzzerInitialize(int *count, char ***arguments);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static inline void require_reason(const struct error *error)
{
	REQUIRE(error->message[0] && text_is_printable(error->message));
}

/* A `count` of a million is valid, but takes seconds and reaches nothing that fifty do not. */
static inline bool asks_for_many(const char *text)
{
	while ((text = strcasestr(text, "count"))) {
		text += strcspn(text, "0123456789");
		double count = strtod(text, NULL);
		if (count > 50 && count <= 1 << 20)
			return true;
	}
	return false;
}
