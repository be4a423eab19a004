/* The way between the workers and Linux, through the control thread. */
#pragma once

#include <rte_ring.h>

#include "dp/runtime.h"
#include "dp/shared.h"
#include "dp/watch.h"

/* In order of priority. Each has its own ring and rate, so that one cannot starve another. */
enum host_class {
	HOST_KEEPALIVE, /* hellos and BFD from a peer */
	HOST_PEER,
	HOST_PROTOCOL,
	HOST_ARP,
	HOST_RESOLVE, /* finished frames that lack only their destination; the note is its address
	               */
	HOST_ICMP,
	HOST_OTHER,
	HOST_CLASS_COUNT
};

enum {
	HOST_RING_SIZE = 512,
	HOST_MAX_WAITING = 512, /* frames that wait for ARP, over all addresses */
	HOST_PATH_BUFFERS = HOST_CLASS_COUNT * HOST_RING_SIZE + HOST_MAX_WAITING,
};

struct host_path {
	struct dataplane_host host;
	struct rte_ring *rings[HOST_CLASS_COUNT];
	_Atomic port_set listening[LINK_PROTOCOL_COUNT];
	struct watch doorbell;
	struct waiting *waiting;
	unsigned waiting_frames;
	uint64_t next_resolve; /* TSC */
};

bool host_path_create(struct dataplane *dataplane, const struct dataplane_host *host,
                      struct error *error);

static inline bool host_path_listens(const struct host_path *path, unsigned port,
                                     enum link_protocol protocol)
{
	return relaxed(path->listening[protocol]) & PORT_BIT(port);
}

/* From any thread: has the control thread empty the rings. */
void host_path_wake(const struct host_path *path);

/* Sends the frames that were waiting for this neighbour. */
void host_path_release(struct dataplane *dataplane, unsigned port, uint32_t address,
                       struct mac mac);

/* Gives up on frames that have waited too long, and asks again for next hops. */
void host_path_tick(struct dataplane *dataplane);
