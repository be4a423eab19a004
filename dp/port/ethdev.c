/* Ports on DPDK's own drivers: a NIC by its PCI address, or a virtual device by its arguments. */
#include <rte_dev.h>
#include <rte_ethdev.h>
#include <rte_pci.h>

#include "base/memory.h"
#include "dp/core.h"
#include "dp/memory.h"

enum { RING_SIZE = 1024 };

struct ethdev {
	uint16_t id;
	struct rte_device *device;
};

static uint16_t id_of(const struct port *port)
{
	return ((const struct ethdev *)port->state)->id;
}

static void close_port(struct port *port)
{
	struct ethdev *state = port->state;

	rte_eth_dev_stop(state->id);
	rte_eth_dev_close(state->id);
	rte_dev_remove(state->device);
	pool_return(port->dataplane, port->pool);
	free(state);
}

/* Sets up `queue_count` queues each way, with a flow hash if there are several. */
static bool configure(struct port *port, const struct rte_eth_dev_info *details,
                      struct error *error)
{
	/* A NIC's MTU leaves no room for tags, so it gets more where it can. */
	unsigned most = RTE_MIN(details->max_mtu,
	                        details->max_rx_pktlen - RTE_ETHER_HDR_LEN - RTE_ETHER_CRC_LEN);
	unsigned mtu = RTE_MAX(port_largest_mtu(port),
	                       RTE_MIN(port_largest_mtu(port) + 2 * TAG_BYTES, most));
	uint64_t hash = (RTE_ETH_RSS_IP | RTE_ETH_RSS_UDP | RTE_ETH_RSS_TCP) &
	                details->flow_type_rss_offloads;
	struct rte_eth_conf settings = {.rxmode.mtu = mtu};
	uint16_t id = id_of(port), rx_size = RING_SIZE, tx_size = RING_SIZE;
	int socket = rte_eth_dev_socket_id(id);

	if (port->queue_count > 1 && hash) {
		settings.rxmode.mq_mode = RTE_ETH_MQ_RX_RSS;
		settings.rx_adv_conf.rss_conf.rss_hf = hash;
	}
	int result = rte_eth_dev_configure(id, port->queue_count, port->queue_count, &settings)
	                     ?: rte_eth_dev_adjust_nb_rx_tx_desc(id, &rx_size, &tx_size);
	for (unsigned queue = 0; !result && queue < port->queue_count; queue++)
		result = rte_eth_rx_queue_setup(id, queue, rx_size, socket, NULL, port->pool)
		                 ?: rte_eth_tx_queue_setup(id, queue, tx_size, socket, NULL);
	return !result ||
	       fail(error, "%s refuses %u queues with an MTU of %u (%s); lower them",
	            port->device.device, port->queue_count, mtu, environment_last_error());
}

static bool start(struct port *port, const struct rte_eth_dev_info *details, struct error *error)
{
	unsigned most_queues = RTE_MIN(details->max_rx_queues, details->max_tx_queues);
	uint16_t id = id_of(port);

	port->queue_count =
		port->device.queues ?: RTE_MIN(port->dataplane->worker_count, most_queues);
	port->pool = pool_borrow(port->dataplane, port_longest_frame(port),
	                         2 * RING_SIZE * port->queue_count);
	if (!port->pool)
		return fail(error, OUT_OF_DATAPLANE_MEMORY);
	if (!configure(port, details, error))
		return false;
	if (rte_eth_dev_start(id) < 0)
		return fail(error, "%s did not start (%s)", port->device.device,
		            environment_last_error());
	/* A virtual function may refuse either; it then gets what its own MAC attracts. */
	if (mac_is_zero(port->mac))
		rte_eth_macaddr_get(id, (struct rte_ether_addr *)&port->mac);
	else
		rte_eth_dev_default_mac_addr_set(id, (struct rte_ether_addr *)&port->mac);
	rte_eth_promiscuous_enable(id);
	return true;
}

/* `arguments` are DPDK's, and start with the device's name. */
static bool open_device(struct port *port, const char *arguments, const char *remedy,
                        struct error *error)
{
	struct short_text name = short_text("%.*s", (int)strcspn(arguments, ","), arguments);
	struct rte_eth_dev_info details;
	uint16_t id;

	environment_last_error();
	if (rte_eth_dev_get_port_by_name(name.text, &id) == 0)
		return fail(error, "another port has the device %s; name another", name.text);
	if (rte_dev_probe(arguments) < 0 || rte_eth_dev_get_port_by_name(name.text, &id) < 0 ||
	    rte_eth_dev_info_get(id, &details) < 0)
		return fail(error, "DPDK cannot open %s (%s); %s", port->device.device,
		            environment_last_error(), remedy);

	struct ethdev *state = port->state = memory_zeroed(sizeof *state);
	*state = (struct ethdev){id, details.device};
	if (start(port, &details, error))
		return true;
	close_port(port);
	return false;
}

static bool open_port(struct port *port, struct error *error)
{
	struct rte_pci_addr address;
	char name[PCI_PRI_STR_SIZE];

	if (port->device.type == PORT_VDEV)
		return open_device(port, port->device.device,
		                   "give it as testpmd's --vdev takes it", error);
	if (rte_pci_addr_parse(port->device.device, &address) < 0)
		return fail(error, "'%s' is not a PCI address; give one such as 0000:3b:00.0",
		            port->device.device);
	rte_pci_device_name(&address, name, sizeof name);
	return open_device(
		port, name,
		"check the address with 'dpdk-devbind.py --status' and bind the device to vfio-pci",
		error);
}

static void poll_port(struct port *port, struct port_status *status)
{
	struct rte_eth_link link;

	status->up = rte_eth_link_get_nowait(id_of(port), &link) == 0 && link.link_status;
	status->reason = status->up ? NULL : "no carrier";
}

static uint64_t losses(struct port *port)
{
	struct rte_eth_stats statistics;

	return rte_eth_stats_get(id_of(port), &statistics)
	               ? 0
	               : statistics.imissed + statistics.ierrors;
}

static unsigned receive(struct port *port, unsigned queue, struct rte_mbuf **mbufs, unsigned room)
{
	return rte_eth_rx_burst(id_of(port), queue, mbufs, room);
}

static unsigned transmit(struct port *port, unsigned queue, struct rte_mbuf **mbufs, unsigned count)
{
	return rte_eth_tx_burst(id_of(port), queue, mbufs, count);
}

const struct port_driver ethdev_driver = {open_port, close_port, poll_port,
                                          losses,    receive,    transmit};
