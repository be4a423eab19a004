/* Following a packet through the network's tables, down every equal-cost path. */
#pragma once

#include "lab/sim/forward.h"

enum { SIM_MAX_LISTED_PATHS = 64 };

enum sim_outcome { SIM_DELIVERED, SIM_BLACK_HOLE, SIM_LOOP };

/* The worst that happens on any path. */
struct sim_verdict {
	enum sim_outcome outcome;
	const struct lab_node *at;
	const char *reason; /* of a black hole */
	unsigned hops;      /* on the longest path */
};

/* It remembers each packet that it has followed, for as long as that holds. */
struct sim_walker {
	const struct sim *sim;
	struct sim_flow flow;
	const struct lab_node *owner; /* of the destination; NULL if any node may take it */
	struct sim_visit *visits;
};

struct sim_verdict sim_walker_judge(struct sim_walker *walker, const struct sim_packet *packet);
void sim_walker_forget(struct sim_walker *walker);

/* An object with `outcome` and `at`, and `reason` for a black hole. */
json_t *sim_verdict_json(struct sim_verdict verdict);

/* One walk for the report: its verdict, and its `paths` hop by hop. */
json_t *sim_walk(const struct sim *sim, const struct sim_packet *packet, uint32_t destination,
                 const struct lab_node *owner);
