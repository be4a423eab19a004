/* The frames that came back for each flow, in bins of time. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#define LEDGER_BIN_SECONDS 0.02

struct ledger {
	uint32_t flows, frame_length;
	size_t bins;
	uint32_t *frames; /* by bin, then by flow */
};

/* The number of bins nearest to a time. */
size_t ledger_bins(double seconds);

struct ledger ledger_create(uint32_t flows, uint32_t frame_length, size_t bins);
void ledger_destroy(struct ledger *ledger);

/* Counts a frame that came `seconds` after the start, unless that is after the last bin. */
void ledger_record(struct ledger *ledger, uint32_t flow, double seconds);

/* A flow's bits a second over `count` bins from `first`. */
double ledger_rate(const struct ledger *ledger, uint32_t flow, size_t first, size_t count);
