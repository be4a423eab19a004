/*
 * A port that creates a TAP interface as its wire. DPDK's own driver is not used because it
 * takes a signal for every frame and gives an idle worker nothing to sleep on.
 */
#include <ifaddrs.h>
#include <linux/if_link.h>
#include <rte_ether.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/tap.h"
#include "dp/port/interface.h"

enum { BATCH = 64 };

static void close_port(struct port *port)
{
	struct interface *interface = port->state;

	interface_close(interface);
	free(interface);
	for (unsigned queue = 0; queue < port->queue_count; queue++)
		if (port->descriptors[queue] >= 0)
			close(port->descriptors[queue]);
}

static bool open_port(struct port *port, struct error *error)
{
	struct interface *interface = port->state = memory_zeroed(sizeof *interface);

	interface->socket = -1;
	port->queue_count = port->device.queues ?: 1;
	if (mac_is_zero(port->mac)) /* the interface's own belongs to the far end of the wire */
		rte_eth_random_addr(port->mac.bytes);
	bool opened =
		tap_create(port->device.device, port->descriptors, port->queue_count, error) &&
		interface_open(interface, port, error) && interface_prepare(interface, port, error);
	if (!opened)
		close_port(port);
	return opened;
}

static void poll_port(struct port *port, struct port_status *status)
{
	/* Its user may have moved it to another namespace, so ask the descriptor: see base/tap.h.
	 */
	status->lost = !tap_exists(port->descriptors[0]);
	status->up = !status->lost && tap_is_up(port->descriptors[0]);
	if (!status->up)
		status->reason = status->lost ? "the interface is gone"
		                              : "the interface is administratively down";
}

/* What we lose is, to Linux, what the interface failed to transmit. */
static uint64_t losses(struct port *port)
{
	struct ifaddrs *all = NULL;
	uint64_t dropped = 0;

	getifaddrs(&all);
	for (const struct ifaddrs *each = all; each; each = each->ifa_next)
		if (each->ifa_data && strcmp(each->ifa_name, port->device.device) == 0)
			dropped = ((const struct rtnl_link_stats *)each->ifa_data)->tx_dropped;
	freeifaddrs(all);
	return dropped;
}

static unsigned receive(struct port *port, unsigned queue, struct rte_mbuf **mbufs, unsigned room)
{
	unsigned count = 0;

	for (; count < RTE_MIN(room, (unsigned)BATCH); count++) {
		struct rte_mbuf *mbuf = mbufs[count] = rte_pktmbuf_alloc(port->pool);
		if (!mbuf)
			break;
		/* A buffer is longer than any frame allowed, so one that fills it is oversized. */
		ssize_t length = read(port->descriptors[queue], rte_pktmbuf_mtod(mbuf, void *),
		                      rte_pktmbuf_tailroom(mbuf));
		if (length <= 0) {
			rte_pktmbuf_free(mbuf);
			break;
		}
		mbuf->pkt_len = mbuf->data_len = RTE_MIN(length, rte_pktmbuf_tailroom(mbuf));
	}
	return count;
}

static unsigned transmit(struct port *port, unsigned queue, struct rte_mbuf **mbufs, unsigned count)
{
	unsigned sent = 0;

	while (sent < count &&
	       write(port->descriptors[queue], rte_pktmbuf_mtod(mbufs[sent], void *),
	             mbufs[sent]->data_len) > 0)
		sent++;
	rte_pktmbuf_free_bulk(mbufs, sent);
	return sent;
}

const struct port_driver tap_driver = {open_port, close_port, poll_port, losses, receive, transmit};
