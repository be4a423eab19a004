/* What the daemon, and only the daemon, needs of the real dataplane. */
#pragma once

#include "dp/dataplane.h"

enum hugepage_policy { HUGEPAGES_AUTO, HUGEPAGES_WANTED, HUGEPAGES_NEVER };

struct dataplane_options {
	unsigned workers;
	int cpus[DATAPLANE_MAX_WORKERS]; /* -1: not pinned */
	bool busy_poll;
	enum hugepage_policy hugepages;
	uint64_t memory; /* bytes; 0 for the default */
};

/* Called on the control thread. */
struct dataplane_host {
	void *context;
	/* A frame for Linux. False if it could not be taken. */
	bool (*deliver)(void *context, unsigned port, const void *frame, size_t length);
	/* Asks for ARP. The answer comes back through dataplane_neighbor_set. */
	void (*resolve)(void *context, unsigned port, uint32_t address);
};

/* Starts DPDK and the workers. Once in a process. */
struct dataplane *dataplane_start(const struct dataplane_options *options,
                                  const struct dataplane_host *host, struct error *error);
/* The ports must be closed. */
void dataplane_stop(struct dataplane *dataplane);

/* Readable when dataplane_service has work, or a trace has a record. */
int dataplane_descriptor(const struct dataplane *dataplane);

/* Returns whether a port's link may have changed. */
bool dataplane_service(struct dataplane *dataplane);

/* Housekeeping, to be called a few times a second. */
void dataplane_tick(struct dataplane *dataplane);

/* These come addressed to others than the router: to a group, or to the end of a tunnel. */
enum link_protocol { LINK_PROTOCOL_OSPF, LINK_PROTOCOL_RSVP, LINK_PROTOCOL_COUNT };

/* Whether a port delivers the protocol's packets all the same. */
void dataplane_listen(struct dataplane *dataplane, unsigned port, enum link_protocol protocol,
                      bool listen);

/* Sends a frame that Linux wrote to the port's host interface. */
void dataplane_inject(struct dataplane *dataplane, unsigned port, const void *frame, size_t length);
