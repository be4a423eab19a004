/* A program that forwards between two memif interfaces, with a load source of its own. */
#pragma once

#include "bench/bench.h"
#include "bench/load/saturate.h"
#include "bench/rig/process.h"

/* Not running when zeroed. */
struct forwarder {
	struct process process;
	struct short_text memif_path;
	struct load load;
};

/* Names the memif socket and readies the load. The caller then starts the process. */
void forwarder_prepare(struct forwarder *forwarder, struct bench *bench, bool routed);

/* Connects the load source, waiting for the process to listen. */
bool forwarder_attach(struct forwarder *forwarder, uint32_t slots, struct error *error);

/*
 * Resumes the process, warms it up, measures it at full speed and pauses it again, so that several
 * forwarders can take turns on one CPU.
 */
bool forwarder_take_turn(struct forwarder *forwarder, struct traffic traffic, double seconds,
                         struct throughput *throughput, struct error *error);

/* Kills the process if it runs, and only then disconnects: testpmd may crash without its peer. */
void forwarder_end(struct forwarder *forwarder);
