/*
 * The real dataplane with one worker, which is the calling thread and runs on a virtual clock.
 * Ports of type tap are fakes that keep what is sent. A process has one rig, until it ends.
 */
#pragma once

#include "dp/worker.h"

enum { RIG_MAX_FRAMES = 4 * BURST, RIG_LONGEST_FRAME = 2048 };

/* What came of the frames since the last rig_begin. */
struct rig_outcome {
	unsigned sent, punted, dropped;
	uint64_t drops[DROP_REASON_COUNT];
	struct rig_frame {
		uint16_t port, length;
		int host_class; /* -1 if it was sent */
		uint8_t bytes[RIG_LONGEST_FRAME];
	} frames[RIG_MAX_FRAMES]; /* those sent, in order, and then those punted */
};

/*
 * Ports are numbered in the order of their names, and port N has the MAC 02:00:00:00:00:N+1.
 * The device "down" has no carrier and "full" takes no frame. The text has ' for ".
 */
struct worker *rig_start(const char *config);

/* Moves the clock on by a second, which refills buckets, and starts a new outcome. */
void rig_begin(void);

/* A buffer that holds the frame, with `stale` in the bytes around it. */
struct rte_mbuf *rig_buffer(const uint8_t *frame, unsigned length, uint8_t stale);

/* Empties the shaper, the ports and the host's rings, and checks that every buffer is back. */
const struct rig_outcome *rig_finish(void);
