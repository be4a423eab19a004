/* Numbers that are the same on every run. The state may start as anything. */
#pragma once

#include <stdint.h>

/* The upper half of a linear congruential generator, as its lower bits have short periods. */
static inline uint32_t random_word(uint64_t *state)
{
	*state = *state * 6364136223846793005ull + 1442695040888963407ull;
	return *state >> 32;
}

static inline uint32_t random_below(uint64_t *state, uint32_t bound)
{
	return (uint64_t)random_word(state) * bound >> 32;
}

#define RANDOM_ITEM(state, array) (array)[random_below(state, sizeof(array) / sizeof((array)[0]))]
