/* Lets tests write JSON and configuration without backslashes. */
#pragma once

#include <string.h>

#include "base/memory.h"

/* Returns a copy with each ' as ". The caller frees it. */
static inline char *requote(const char *text)
{
	char *copy = memory_string(text);

	for (char *at = copy; (at = strchr(at, '\''));)
		*at = '"';
	return copy;
}
