/* Allocation that ends the program when memory runs out. Tables have limits, so it should not. */
#pragma once

#include <stddef.h>

#define ARRAY_SIZE(array) (sizeof(array) / sizeof((array)[0]))

void *memory_zeroed(size_t size) __attribute__((returns_nonnull, malloc));
void *memory_resize(void *block, size_t size) __attribute__((returns_nonnull));
char *memory_string(const char *text) __attribute__((returns_nonnull, malloc));

/* Returns `items`, moved if need be so that it has room for item number `count`. */
void *memory_grow(void *items, size_t *capacity, size_t count, size_t item_size)
	__attribute__((returns_nonnull));
