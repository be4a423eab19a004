#include <rte_ethdev.h>
#include <rte_pci.h>

#include "dp/core.h"
#include "dp/memory.h"
#include "dp/port/ethdev.h"

static void close_port(struct port *port)
{
	ethdev_close(port);
	pool_return(port->dataplane, port->pool);
}

static bool start(struct port *port, struct error *error)
{
	uint16_t id = ((struct ethdev *)port->state)->id;
	struct rte_eth_dev_info details;

	if (rte_eth_dev_info_get(id, &details) < 0)
		return fail(error, "cannot ask %s about itself", port->device.device);
	port->queue_count =
		port->device.queues
			?: RTE_MIN(port->dataplane->worker_count,
	                           (unsigned)RTE_MIN(details.max_rx_queues, details.max_tx_queues));
	port->pool = pool_borrow(port->dataplane, port_longest_frame(port),
	                         2 * ETHDEV_RING_SIZE * port->queue_count);
	if (!port->pool)
		return fail(error, OUT_OF_DATAPLANE_MEMORY);
	/* A NIC's MTU leaves no room for tags. */
	unsigned mtu = RTE_MAX(port_largest_mtu(port),
	                       RTE_MIN(port_largest_mtu(port) + 2 * TAG_BYTES, details.max_mtu));
	if (!ethdev_configure(port, mtu, error))
		return false;
	if (rte_eth_dev_start(id) < 0)
		return fail(error, "%s did not start (%s)", port->device.device,
		            environment_last_error());
	/* A virtual function may refuse either; it then gets what its own MAC attracts. */
	rte_eth_dev_default_mac_addr_set(id, (struct rte_ether_addr *)&port->mac);
	rte_eth_promiscuous_enable(id);
	return true;
}

static bool open_port(struct port *port, struct error *error)
{
	struct rte_pci_addr address;
	char name[PCI_PRI_STR_SIZE];

	if (rte_pci_addr_parse(port->device.device, &address) < 0)
		return fail(error, "'%s' is not a PCI address; give one such as 0000:3b:00.0",
		            port->device.device);
	rte_pci_device_name(&address, name, sizeof name);
	if (!ethdev_probe(port, name, name, error))
		return fail(error,
		            "%s; check the address with 'dpdk-devbind.py --status' and bind the "
		            "device to vfio-pci",
		            error->message);
	if (start(port, error))
		return true;
	close_port(port);
	return false;
}

static void poll_port(struct port *port, struct port_status *status)
{
	status->up = ethdev_link_is_up(port);
	status->reason = status->up ? NULL : "no carrier";
}

const struct port_driver pci_driver = {open_port,     close_port,     poll_port,
                                       ethdev_losses, ethdev_receive, ethdev_transmit};
