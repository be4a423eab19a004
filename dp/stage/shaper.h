/*
 * Shaping. The token buckets decide as they do when policing, but what a bucket lacks to be full
 * is read as a delay: the frame leaves when its tokens would have arrived. So the hierarchy and
 * its fairness are the policer's, a queue is as long as a burst or the wheel, and all that is kept
 * is a wheel of departure times.
 */
#pragma once

#include <rte_mbuf.h>

#include "dp/dataplane.h"

struct worker;

enum {
	SHAPER_SLOTS = 1024,
	SHAPER_SLOTS_A_SECOND = 10000,
	SHAPER_FRAMES =
		16384, /* for each shaped port and worker, split evenly among its switchlets */
};

struct shaper {
	uint64_t slot_ticks;
	uint64_t current; /* the slot, counted from the epoch, that is to leave next */
	unsigned frames;
	struct shaper_slot {
		struct rte_mbuf *first, *last;
	} slots[SHAPER_SLOTS];
	/* By share: the slot of the last frame that kept its switchlet's time. */
	uint32_t latest[DATAPLANE_MAX_SWITCHLETS * DATAPLANE_MAX_PORTS];
};

/* Once, on the control thread. */
bool shaper_prepare(struct error *error);

/* How far ahead a frame can be held, in ticks. */
uint64_t shaper_horizon(const struct shaper *shaper);

/* The low bits of a time's slot, which are enough to find it on the wheel. */
static inline uint32_t shaper_slot_at(const struct shaper *shaper, uint64_t time)
{
	return time / shaper->slot_ticks;
}

/* The time of such a slot if it is still to leave, and otherwise 0. */
uint64_t shaper_time_of(const struct shaper *shaper, uint32_t slot);

/* Sends the frame on a shaped port at `departure`, or at once if that has come. */
void shaper_transmit(struct worker *worker, unsigned port, unsigned switchlet,
                     struct rte_mbuf *mbuf, uint64_t departure);

/* Passes the frames that are due by `worker->now` to be transmitted. */
void shaper_release(struct worker *worker);

/* Passes on all that are held for a port, in order. */
void shaper_release_port(struct worker *worker, unsigned port);

/* Until the next frame is due, and no more than `longest`. */
uint64_t shaper_idle_microseconds(const struct shaper *shaper, uint64_t longest);
