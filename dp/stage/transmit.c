#include "dp/stage/transmit.h"

void transmit_flush_port(struct worker *worker, unsigned number)
{
	struct worker_port *out = &worker->ports[number];
	struct port *port = &worker->dataplane->ports[number];
	unsigned count = out->pending_count, sent = 0;
	uint32_t bytes = out->pending_bytes;
	bool up = out->open && relaxed(port->up);

	if (up && out->transmit_queue >= 0)
		sent = port->driver->transmit(port, out->transmit_queue, out->pending, count);
	else if (up)
		sent = worker_post(out->sender, ERRAND_TRANSMIT, number, out->pending, count);
	if (unlikely(sent < count)) {
		for (unsigned i = sent; i < count; i++)
			bytes -= out->pending[i]->data_len;
		rte_pktmbuf_free_bulk(out->pending + sent, count - sent);
		counter_add(&worker->drops[up ? DROP_TX_QUEUE_FULL : DROP_PORT_DOWN], count - sent);
	}
	if (out->transmit_queue >= 0) { /* else the sender counts them */
		counter_add(&out->tx_packets, sent);
		counter_add(&out->tx_bytes, bytes);
	}
	out->pending_count = out->pending_bytes = 0;
	worker->pending_ports &= ~PORT_BIT(number);
}
