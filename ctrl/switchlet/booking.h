/* The part of the ledger that no object in the store stands for, so a new layout inherits it. */
#pragma once

#include "ctrl/forwarding/signalled.h"
#include "ctrl/layout.h"

struct signalled_share {
	uint64_t booked[SIGNALLED_PRIORITIES]; /* by holding priority */
	uint32_t tenure;                       /* the generation of the layout that it began in */
};

/* Whether the switchlet has the port in both layouts, and it is the same link. */
bool share_endures(const struct layout *former, const struct layout *layout, unsigned switchlet,
                   unsigned port);

/* Gives an empty ledger the bookings of each share that endures. False if some no longer fit. */
bool bookings_carry_over(struct layout *layout, const struct layout *former, struct error *error);
