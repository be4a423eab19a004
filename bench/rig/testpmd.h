/* The yardstick: dpdk-testpmd in io mode, which only moves frames, at its best burst size. */
#pragma once

#include "bench/rig/forwarder.h"

enum { TESTPMD_BURSTS = 5 };

/* One paused process for each burst size. Not running when zeroed. */
struct testpmd {
	struct forwarder candidates[TESTPMD_BURSTS];
	unsigned count;

	/* Set by `testpmd_tune`. */
	struct forwarder *best;
	unsigned burst;
	uint32_t size;
};

bool testpmd_start(struct testpmd *testpmd, struct bench *bench, struct error *error);

/* Finds the fastest candidate for frames of this size, unless that was the last one asked for. */
bool testpmd_tune(struct testpmd *testpmd, const struct bench *bench, uint32_t size,
                  struct error *error);

void testpmd_stop(struct testpmd *testpmd);
