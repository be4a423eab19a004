/* Marsaglia's xorshift64. libc's generators would cost as much as the rest of a frame. */
#pragma once

#include <stdint.h>

#define RANDOM_SEED 0x9e3779b97f4a7c15ull

static inline uint32_t random_next(uint64_t *state)
{
	*state ^= *state << 13;
	*state ^= *state >> 7;
	*state ^= *state << 17;
	return *state >> 32;
}

static inline uint32_t random_below(uint64_t *state, uint32_t limit)
{
	return (uint64_t)random_next(state) * limit >> 32;
}

/* From 0 up to 1. */
static inline double random_fraction(uint64_t *state)
{
	return random_next(state) * 0x1p-32;
}
