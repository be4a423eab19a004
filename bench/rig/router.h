/* The lsrd under test: one pinned worker between the ports `in` and `out`. */
#pragma once

#include "bench/rig/forwarder.h"
#include "cli/client.h"

/* The fixed neighbour on the port `out`. */
#define ROUTER_NEXT_HOP "192.0.2.6"

enum router_ports {
	ROUTER_MEMIF,       /* with a load source on short rings, for full speed */
	ROUTER_MEMIF_PACED, /* on long rings */
	ROUTER_AF_XDP,      /* on veths, with no load source */
};

/* Not running when zeroed. */
struct router {
	struct forwarder forwarder;
	struct client *api;
	double start_seconds; /* from the fork until the API answered */
};

/* Totals over the workers. */
struct router_work {
	double packets, cycles;
};

/* Starts lsrd and waits until it can forward. `router_stop` must follow, whatever the outcome. */
bool router_start(struct router *router, struct bench *bench, enum router_ports ports,
                  struct error *error);

/* Stops lsrd. True if the work had `succeeded` and lsrd ended well; its crash becomes the error. */
bool router_stop(struct router *router, bool succeeded, struct error *error);

/* Makes one request and drops its result. Takes over `parameters`. */
bool router_call(struct router *router, const char *method, json_t *parameters,
                 struct error *error);

/* Waits until lsrd has no work left over from changes, such as copying routes to Linux. */
void router_settle(struct router *router);

/* Reads what the workers have done so far. */
bool router_read_work(struct router *router, struct router_work *work, struct error *error);
