/* A set of 16-bit identifiers, from 1 up. Zeroed, all are free. */
#pragma once

#include <stdint.h>
#include <sys/param.h>

struct identifiers {
	uint8_t taken[(UINT16_MAX + 1) / NBBY];
	uint32_t count;
};

/* The first free one from `preferred` on, round the end; 0 if there is none. */
static inline uint16_t identifier_take(struct identifiers *set, uint16_t preferred)
{
	if (set->count == UINT16_MAX)
		return 0;
	while (!preferred || isset(set->taken, preferred))
		preferred++;
	setbit(set->taken, preferred);
	set->count++;
	return preferred;
}

static inline void identifier_release(struct identifiers *set, uint16_t identifier)
{
	if (!identifier)
		return;
	clrbit(set->taken, identifier);
	set->count--;
}
