/* The packet of a walk. */
#pragma once

#include <stddef.h>

#include "lab/plan/topology.h"

enum { SIM_DEEPEST_STACK = 32, SIM_LONGEST_PATH = 255 };

/* A packet at a node. Up to its last label, its bytes say all that decides where it goes. */
struct sim_packet {
	const struct lab_node *node;
	const struct lab_end *in; /* NULL at its source */
	uint32_t depth;
	uint32_t labels[SIM_DEEPEST_STACK]; /* bottom first */
};

static inline size_t sim_packet_size(const struct sim_packet *packet)
{
	return offsetof(struct sim_packet, labels) + packet->depth * sizeof *packet->labels;
}
