/* The first stage: sorting frames by what they hold. */
#pragma once

#include "dp/worker.h"

/* Disposes of frames received on a port, and returns their bytes. The caller flushes. */
uint64_t pipeline_receive(struct worker *worker, unsigned port, struct rte_mbuf **mbufs,
                          unsigned count);

/* Disposes of a frame from the worker's inbox. */
void pipeline_run_errand(struct worker *worker, struct rte_mbuf *mbuf);
