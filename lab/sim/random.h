/* Seeded random numbers, in separate streams so that one user's draws do not move another's. */
#pragma once

#include <stdint.h>
#include <stdlib.h>

enum { SIM_STREAM_FAULTS, SIM_STREAM_LINKS, SIM_STREAM_FIRST_ROUTER };

struct sim_random {
	unsigned short state[3];
};

static inline struct sim_random sim_random_stream(uint32_t seed, uint32_t stream)
{
	const uint64_t golden_ratio = 0x9e3779b97f4a7c15;
	/* rand48 is linear, so near seeds would give related runs unless they were scrambled. */
	uint64_t mixed = ((uint64_t)stream << 32 | seed) * golden_ratio;

	mixed = (mixed ^ mixed >> 32) * golden_ratio;
	return (struct sim_random){{mixed >> 16, mixed >> 32, mixed >> 48}};
}

static inline uint32_t sim_random_next(struct sim_random *random)
{
	return (uint32_t)jrand48(random->state);
}

/* From 0 up to, and not including, `limit`; 0 if that is 0. */
static inline uint64_t sim_random_below(struct sim_random *random, uint64_t limit)
{
	return (uint64_t)(erand48(random->state) * (double)limit);
}
