#include "bench/load/ledger.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"

size_t ledger_bins(double seconds)
{
	return lround(seconds / LEDGER_BIN_SECONDS);
}

struct ledger ledger_create(uint32_t flows, uint32_t frame_length, size_t bins)
{
	uint32_t *frames = memory_zeroed(bins * flows * sizeof *frames);

	return (struct ledger){flows, frame_length, bins, frames};
}

void ledger_destroy(struct ledger *ledger)
{
	free(ledger->frames);
	*ledger = (struct ledger){0};
}

void ledger_record(struct ledger *ledger, uint32_t flow, double seconds)
{
	size_t bin = (size_t)(seconds / LEDGER_BIN_SECONDS);

	if (bin < ledger->bins)
		ledger->frames[bin * ledger->flows + flow]++;
}

double ledger_rate(const struct ledger *ledger, uint32_t flow, size_t first, size_t count)
{
	double frames = 0;

	assert(flow < ledger->flows && first + count <= ledger->bins);
	for (size_t bin = first; bin < first + count; bin++)
		frames += ledger->frames[bin * ledger->flows + flow];
	return frames * ledger->frame_length * 8 / (count * LEDGER_BIN_SECONDS);
}
