/* DPDK's start-up, and the packet buffers that live in its memory. */
#pragma once

#include <rte_mbuf.h>

#include "dp/runtime.h"

#define OUT_OF_DATAPLANE_MEMORY \
	"the dataplane is out of memory; raise dataplane.memory or add hugepages, and restart"

/* Chooses hugepages or ordinary memory, says which, and starts DPDK. */
bool environment_start(const struct dataplane_options *options, bool *hugepages,
                       struct error *error);

/* DPDK's most recent complaint, for an error message; reading it clears it. */
const char *environment_last_error(void);

/* DPDK wants a name of its own for every table, ring and pool. */
struct short_text unique_name(const char *stem);

/* The pool that ports share for frames this long. Frames are never chained. NULL if out of memory.
 */
struct rte_mempool *pool_shared(struct dataplane *dataplane, unsigned frame_bytes);

/* A pool for a device or shaper that keeps `held` buffers. */
struct rte_mempool *pool_borrow(struct dataplane *dataplane, unsigned frame_bytes, unsigned held);
void pool_return(struct dataplane *dataplane, struct rte_mempool *buffers);
