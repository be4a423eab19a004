/*
 * The load source: one core that feeds a forwarder's memif interface 0 and takes what comes out
 * of interface 1. This is what its two modes, saturate.h and pace.h, share.
 */
#pragma once

#include "bench/load/frame.h"
#include "bench/load/memif.h"

/* A short ring stays in the cache; a long one, as large as a NIC's, rides out a busy machine. */
enum { LOAD_SHORT_RING = 1024, LOAD_LONG_RING = 4096 };

struct traffic {
	enum frame_operation operation;
	uint32_t entries;
	uint32_t size; /* or FRAME_IMIX */
};

struct tally {
	uint64_t sent, received, received_bytes, checked;
	uint64_t refills, late_refills; /* late: the forwarder had already emptied the ring */
};

/* Work for the calling thread during a run that began at `start`, such as changing the router. */
struct sideline {
	bool (*run)(void *context, double start, struct error *error);
	void *context;
};

/* Is told of each frame that was checked and right. */
typedef void load_observer(void *context, uint32_t entry, double now);

/* Queues the frames that are due, `room` of them at most, with `load_queue`. */
typedef void load_producer(void *context, uint32_t room, double now);

struct load_run {
	struct traffic traffic;
	double seconds;
	uint32_t check_every; /* 1 checks every frame, and makes the count of them exact */
	load_producer *produce;
	load_observer *observe; /* optional */
	void *context;
	struct sideline sideline; /* optional */
};

struct load {
	/* Set by the owner. */
	int cpu;
	bool routed;             /* false for a forwarder that only moves frames */
	uint64_t *checked_total; /* grows by each frame that is checked */

	/* Of the last run. */
	struct tally tally;
	double start, last_arrival;

	struct memif source, sink;
	enum frame_operation operation;
	uint16_t head;
	uint32_t unchecked;
};

/* Joins whichever of the two interfaces is not yet joined, so a refusal can be tried again. */
bool load_attach(struct load *load, const char *path, uint32_t slots, struct error *error);

void load_detach(struct load *load);

/*
 * Sends for the time given, from a thread pinned to the load's CPU, and waits for the frames still
 * under way. Fails on a wrong frame, if none came back, or if the sideline fails.
 */
bool load_run(struct load *load, const struct load_run *run, struct error *error);

static inline void load_queue(struct load *load, uint32_t entry)
{
	frame_aim(memif_buffer(&load->source.to_server, load->head++), load->operation, entry);
}

/* Frames that the forwarder took in the last run and did not return. */
static inline uint64_t load_lost(const struct load *load)
{
	const struct tally *tally = &load->tally;

	return tally->sent > tally->received ? tally->sent - tally->received : 0;
}
