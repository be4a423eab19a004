#include "dp/port/ethdev.h"

#include <rte_dev.h>
#include <rte_ethdev.h>

#include "base/memory.h"
#include "dp/memory.h"

static uint16_t id_of(const struct port *port)
{
	return ((const struct ethdev *)port->state)->id;
}

bool ethdev_probe(struct port *port, const char *name, const char *arguments, struct error *error)
{
	struct rte_eth_dev_info details;
	uint16_t id;

	environment_last_error();
	if (rte_dev_probe(arguments) < 0 || rte_eth_dev_get_port_by_name(name, &id) < 0 ||
	    rte_eth_dev_info_get(id, &details) < 0)
		return fail(error, "DPDK cannot open %s (%s)", port->device.device,
		            environment_last_error());
	struct ethdev *state = port->state = memory_zeroed(sizeof *state);
	*state = (struct ethdev){.id = id, .device = details.device};
	if (mac_is_zero(port->mac))
		rte_eth_macaddr_get(id, (struct rte_ether_addr *)&port->mac);
	return true;
}

bool ethdev_configure(struct port *port, unsigned mtu, struct error *error)
{
	struct rte_eth_conf settings = {.rxmode.mtu = mtu};
	struct rte_eth_dev_info details;
	uint16_t id = id_of(port), rx_size = ETHDEV_RING_SIZE, tx_size = ETHDEV_RING_SIZE;
	int socket = rte_eth_dev_socket_id(id), result = rte_eth_dev_info_get(id, &details);

	if (!result && port->queue_count > 1) {
		settings.rxmode.mq_mode = RTE_ETH_MQ_RX_RSS;
		settings.rx_adv_conf.rss_conf.rss_hf =
			(RTE_ETH_RSS_IP | RTE_ETH_RSS_UDP | RTE_ETH_RSS_TCP) &
			details.flow_type_rss_offloads;
	}
	result = result
	                 ?: rte_eth_dev_configure(id, port->queue_count, port->queue_count,
	                                          &settings);
	result = result ?: rte_eth_dev_adjust_nb_rx_tx_desc(id, &rx_size, &tx_size);
	for (unsigned queue = 0; !result && queue < port->queue_count; queue++)
		result = rte_eth_rx_queue_setup(id, queue, rx_size, socket, NULL, port->pool)
		                 ?: rte_eth_tx_queue_setup(id, queue, tx_size, socket, NULL);
	return !result ||
	       fail(error, "%s refuses %u queues with an MTU of %u (%s); lower them",
	            port->device.device, port->queue_count, mtu, environment_last_error());
}

bool ethdev_link_is_up(const struct port *port)
{
	struct rte_eth_link link;

	return rte_eth_link_get_nowait(id_of(port), &link) == 0 && link.link_status;
}

void ethdev_close(struct port *port)
{
	struct ethdev *state = port->state;

	rte_eth_dev_stop(state->id);
	rte_eth_dev_close(state->id);
	rte_dev_remove(state->device);
	free(state);
}

uint64_t ethdev_losses(struct port *port)
{
	struct rte_eth_stats statistics;

	return rte_eth_stats_get(id_of(port), &statistics)
	               ? 0
	               : statistics.imissed + statistics.ierrors;
}

unsigned ethdev_receive(struct port *port, unsigned queue, struct rte_mbuf **mbufs, unsigned room)
{
	return rte_eth_rx_burst(id_of(port), queue, mbufs, room);
}

unsigned ethdev_transmit(struct port *port, unsigned queue, struct rte_mbuf **mbufs, unsigned count)
{
	return rte_eth_tx_burst(id_of(port), queue, mbufs, count);
}
