/* What one node's tables do with one packet: a model of dp/stage/. */
#pragma once

#include "lab/sim/packet.h"
#include "lab/sim/sim.h"
#include "lab/sim/tables.h"

/* With neither a reason nor a branch, the packet is for this node. */
struct sim_decision {
	const char *drop; /* why it is lost, on at least one of its paths */
	unsigned count;
	struct sim_branch {
		const struct lab_end *out;
		struct sim_packet packet;
	} branches[DATAPLANE_MAX_PATHS];
};

void sim_forward(const struct sim *sim, struct sim_flow flow, struct sim_packet packet,
                 struct sim_decision *decision);
