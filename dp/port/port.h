/* A port, and what each type of device must do to be one. */
#pragma once

#include <rte_mbuf.h>

#include "dp/dataplane.h"
#include "dp/shared.h"

enum { ETHERNET_HEADER = 14, TAG_BYTES = 4, SHORTEST_FRAME = 60 };

struct port {
	const struct port_driver *driver; /* NULL while it is closed */
	void *state;                      /* the driver's */
	struct dataplane *dataplane;
	struct port_device device;
	struct port_role role;
	struct rte_mempool *pool;
	struct rte_mempool *shaping_pool; /* NULL unless it is shaped */
	struct mac mac;
	unsigned queue_count;
	int descriptors[DATAPLANE_MAX_QUEUES]; /* readable when a queue has frames; or -1 */
	unsigned first_worker;                 /* queues are dealt out in turn from here */
	_Atomic bool up;
	bool attached; /* to the workers, which is not before it has a role */
	uint64_t losses_counted;
};

struct port_driver {
	/* Sets `state` and `queue_count`, and `mac` if it is zero. Undoes a failure itself. */
	bool (*open)(struct port *port, struct error *error);
	void (*close)(struct port *port);
	/* Sets `up`, `lost` and `reason`. */
	void (*poll)(struct port *port, struct port_status *status);
	/* Frames lost before `receive`, since it was opened. */
	uint64_t (*losses)(struct port *port);

	/* These two are for the queue's worker. A frame longer than its buffer keeps its length. */
	unsigned (*receive)(struct port *port, unsigned queue, struct rte_mbuf **mbufs,
	                    unsigned room);
	/* Consumes the frames that it sent and returns their number; the others end up after them.
	 */
	unsigned (*transmit)(struct port *port, unsigned queue, struct rte_mbuf **mbufs,
	                     unsigned count);

	/* Optional: tells the device which frames are ours. `vids` is not 0 for each that is
	 * switched. */
	void (*steer)(struct port *port, const uint32_t *vids);
};

extern const struct port_driver af_xdp_driver, af_packet_driver, tap_driver, memif_driver,
	ethdev_driver;

static inline unsigned port_largest_mtu(const struct port *port)
{
	return RTE_MAX(port->device.mtu, port->device.mpls_mtu);
}

static inline unsigned port_longest_frame(const struct port *port)
{
	return ETHERNET_HEADER + 2 * TAG_BYTES + port_largest_mtu(port);
}

/* Adds what the devices have lost since last time to the drop counters. */
void ports_collect_losses(struct dataplane *dataplane);

/* To be called when the port's address or its switched VLANs change. */
void port_steer(struct port *port);
