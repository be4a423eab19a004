/* The last stage: frames gather per port and leave in bursts. */
#pragma once

#include "dp/worker.h"

void transmit_flush_port(struct worker *worker, unsigned port);

static inline void transmit_flush(struct worker *worker)
{
	PORT_SET_FOREACH(port, worker->pending_ports)
		transmit_flush_port(worker, port);
}

static inline void transmit_frame(struct worker *worker, unsigned port, struct rte_mbuf *mbuf,
                                  uint32_t length)
{
	struct worker_port *out = &worker->ports[port];

	if (unlikely(out->pending_count == BURST))
		transmit_flush_port(worker, port);
	out->pending[out->pending_count++] = mbuf;
	out->pending_bytes += length;
	worker->pending_ports |= PORT_BIT(port);
}

static inline void frame_pad(struct rte_mbuf *mbuf)
{
	if (likely(mbuf->data_len >= SHORTEST_FRAME))
		return;
	memset(rte_pktmbuf_mtod(mbuf, char *) + mbuf->data_len, 0, SHORTEST_FRAME - mbuf->data_len);
	mbuf->pkt_len = mbuf->data_len = SHORTEST_FRAME;
}
