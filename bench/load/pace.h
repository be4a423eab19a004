/* The load source at set rates. Flow N is aimed at swap entry N, and every frame is checked. */
#pragma once

#include "bench/load/ledger.h"
#include "bench/load/load.h"

struct flow {
	double rate;    /* bits a second, without FCS */
	uint32_t train; /* frames sent back to back, for rates beyond one turn a frame; 0 means 1 */

	/* Counted by the run. */
	uint64_t offered, received;
	uint64_t overrun; /* were due while the ring was full, and so lost as at a NIC */
};

struct pacing {
	struct flow *flows;
	uint32_t flow_count, size;
	size_t bins;              /* how long to send */
	struct sideline sideline; /* optional */

	/* Made by the run. */
	struct ledger ledger; /* the caller destroys it, after a failure too */
	double longest_stall; /* in seconds: the load source was kept from its CPU and sent nothing
	                       */
};

/* Offers each flow at its rate. Fails as `load_run` does. */
bool pace_run(struct load *load, struct pacing *pacing, struct error *error);
