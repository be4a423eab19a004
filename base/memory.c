#include "base/memory.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void *checked(void *block)
{
	if (!block) {
		fputs("out of memory\n", stderr);
		abort();
	}
	return block;
}

void *memory_zeroed(size_t size)
{
	return checked(calloc(1, size ? size : 1));
}

void *memory_resize(void *block, size_t size)
{
	return checked(realloc(block, size ? size : 1));
}

char *memory_string(const char *text)
{
	return checked(strdup(text));
}

void *memory_grow(void *items, size_t *capacity, size_t count, size_t item_size)
{
	if (count < *capacity)
		return items;
	*capacity = count < 8 ? 16 : count * 2;
	return memory_resize(items, *capacity * item_size);
}
