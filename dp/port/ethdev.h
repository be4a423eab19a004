/* What the ports on DPDK's ethdev drivers, PCI and memif, have in common. */
#pragma once

#include "dp/port/port.h"

enum { ETHDEV_RING_SIZE = 1024 };

struct ethdev {
	uint16_t id;
	struct rte_device *device;
	uint64_t next_attempt; /* of a memif client to connect; TSC */
};

/* Finds the device and sets `state`. `arguments` are DPDK's, and start with the device's name. */
bool ethdev_probe(struct port *port, const char *name, const char *arguments, struct error *error);

/* Sets up `queue_count` queues each way, with a flow hash if there are several. */
bool ethdev_configure(struct port *port, unsigned mtu, struct error *error);

bool ethdev_link_is_up(const struct port *port);
void ethdev_close(struct port *port);
uint64_t ethdev_losses(struct port *port);
unsigned ethdev_receive(struct port *port, unsigned queue, struct rte_mbuf **mbufs, unsigned room);
unsigned ethdev_transmit(struct port *port, unsigned queue, struct rte_mbuf **mbufs,
                         unsigned count);
