/* A row of lsrds that run OSPF and RSVP, each in a network namespace, joined by veths. */
#pragma once

#include "bench/bench.h"
#include "bench/rig/process.h"
#include "cli/client.h"

enum { CHAIN_MAX_ROUTERS = 5 };

/* The last router sends this network out of the chain. The first has no route to it. */
#define CHAIN_NETWORK "100.64.0.0"

/* The first router's west port and the last one's east port lead to these, in our namespace. */
#define CHAIN_ENTRANCE "entrance"
#define CHAIN_EXIT "exit"

struct chain_router {
	struct process process;
	struct client *api;
	int network; /* its namespace, open */
};

struct chain {
	unsigned count;
	struct chain_router routers[CHAIN_MAX_ROUTERS];
};

/* Returns once the first router has a path to the last. `chain_stop` must follow in any case. */
bool chain_start(struct chain *chain, const struct bench *bench, unsigned count,
                 struct error *error);

/* True if the work had `succeeded` and every router ended well. */
bool chain_stop(struct chain *chain, bool succeeded, struct error *error);

/* Makes one request of the first router, and drops its result. Takes over `parameters`. */
bool chain_call(struct chain *chain, const char *method, json_t *parameters, struct error *error);

/* From end to end. They are named from lsp-1 on, and carry the addresses of CHAIN_NETWORK in turn.
 */
bool chain_add_lsps(struct chain *chain, uint32_t count, struct error *error);
