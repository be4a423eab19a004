#include "dp/port/port.h"

#include <rte_ether.h>
#include <sys/epoll.h>

#include "dp/memory.h"
#include "dp/worker.h"

static const struct port_driver *const drivers[] = {
	[PORT_AF_XDP] = &af_xdp_driver, [PORT_AF_PACKET] = &af_packet_driver,
	[PORT_TAP] = &tap_driver,       [PORT_MEMIF] = &memif_driver,
	[PORT_PCI] = &ethdev_driver,    [PORT_VDEV] = &ethdev_driver,
};

static unsigned port_number(const struct port *port)
{
	return port - port->dataplane->ports;
}

static struct worker *queue_owner(const struct port *port, unsigned queue)
{
	const struct dataplane *dataplane = port->dataplane;

	return dataplane->workers[(port->first_worker + queue) % dataplane->worker_count];
}

static void adopt_role(struct worker *worker, void *argument)
{
	const struct port *port = argument;
	unsigned number = port_number(port);
	unsigned space = port->role.own_labels ? number : ROUTER_LABEL_SPACE;
	struct worker_port *view = &worker->ports[number];

	if (!port->shaping_pool)
		shaper_release_port(worker, number);
	view->shut_down = port->role.shut_down;
	view->subnet = port->role.address;
	view->labels = worker->dataplane->labels[space].of_worker[worker->number];
	view->shaping_pool = port->shaping_pool;
	view->swap_lengths = port->shaping_pool
	                             ? 0
	                             : ETHERNET_HEADER + port->device.mpls_mtu - SHORTEST_FRAME + 1;
}

static void attach(struct worker *worker, void *argument)
{
	const struct port *port = argument;
	unsigned number = port_number(port);
	struct worker_port *view = &worker->ports[number];

	adopt_role(worker, argument);
	view->mtu = port->device.mtu;
	view->mpls_mtu = port->device.mpls_mtu;
	view->longest_frame = port_longest_frame(port);
	memcpy(&view->mac, &port->mac, sizeof port->mac);
	view->transmit_queue = -1;
	view->sender = queue_owner(port, worker->number % port->queue_count);
	worker_port_clear_counters(view);
	for (unsigned switchlet = 0; switchlet < DATAPLANE_MAX_SWITCHLETS; switchlet++)
		share_use_clear(&worker->shares[share_index(switchlet, number)]);
	for (unsigned queue = 0; queue < port->queue_count; queue++) {
		if (queue_owner(port, queue) != worker)
			continue;
		view->transmit_queue = (int)queue;
		worker->queues[worker->queue_count++] = (struct receive_queue){number, queue};
		/* Edge-triggered, or a device in error would keep the worker awake. */
		if (port->descriptors[queue] < 0)
			worker->silent_queues++;
		else
			epoll_ctl(worker->epoll, EPOLL_CTL_ADD, port->descriptors[queue],
			          &(struct epoll_event){.events = EPOLLIN | EPOLLET});
	}
	view->open = true;
}

static void detach(struct worker *worker, void *argument)
{
	const struct port *port = argument;
	unsigned kept = 0;

	shaper_release_port(worker, port_number(port));
	worker->ports[port_number(port)].open = false;
	for (unsigned i = 0; i < worker->queue_count; i++) {
		struct receive_queue queue = worker->queues[i];
		if (queue.port != port_number(port))
			worker->queues[kept++] = queue;
		else if (port->descriptors[queue.queue] < 0)
			worker->silent_queues--;
		else
			epoll_ctl(worker->epoll, EPOLL_CTL_DEL, port->descriptors[queue.queue],
			          NULL);
	}
	worker->queue_count = kept;
}

bool dataplane_port_open(struct dataplane *dataplane, unsigned number,
                         const struct port_device *device, struct error *error)
{
	struct port *port = &dataplane->ports[number];

	*port = (struct port){.dataplane = dataplane, .device = *device, .mac = device->mac};
	memset(port->descriptors, -1, sizeof port->descriptors);
	port->pool = pool_shared(dataplane, port_longest_frame(port));
	if (!port->pool)
		return fail(error, OUT_OF_DATAPLANE_MEMORY);
	if (!drivers[device->type]->open(port, error))
		return false;
	port->driver = drivers[device->type];
	port->first_worker = dataplane->next_worker;
	dataplane->next_worker = (port->first_worker + port->queue_count) % dataplane->worker_count;
	return true;
}

static void collect_losses(struct port *port)
{
	uint64_t losses = port->driver->losses(port);

	if (losses > port->losses_counted) {
		port->dataplane->drops[DROP_RX_MISSED] += losses - port->losses_counted;
		port->losses_counted = losses;
	}
}

void ports_collect_losses(struct dataplane *dataplane)
{
	for (unsigned number = 0; number < DATAPLANE_MAX_PORTS; number++)
		if (dataplane->ports[number].driver)
			collect_losses(&dataplane->ports[number]);
}

void dataplane_port_close(struct dataplane *dataplane, unsigned number)
{
	struct port *port = &dataplane->ports[number];

	if (!port->driver)
		return;
	port->up = false;
	if (port->attached)
		workers_call(dataplane, detach, port);
	collect_losses(port);
	pool_return(dataplane, port->shaping_pool);
	port->driver->close(port);
	port->driver = NULL;
}

void port_steer(struct port *port)
{
	if (port->driver && port->driver->steer)
		port->driver->steer(port, port->dataplane->vlans.vids[port_number(port)]);
}

bool dataplane_port_set_role(struct dataplane *dataplane, unsigned number,
                             const struct port_role *role, struct error *error)
{
	struct port *port = &dataplane->ports[number];

	if (!port->driver)
		return true;
	if (!role->shaped) {
		pool_return(dataplane, port->shaping_pool);
		port->shaping_pool = NULL;
	} else if (!port->shaping_pool) {
		port->shaping_pool = pool_borrow(dataplane, port_longest_frame(port),
		                                 SHAPER_FRAMES * dataplane->worker_count);
		if (!port->shaping_pool)
			return fail(error, OUT_OF_DATAPLANE_MEMORY);
	}
	if (role->own_labels)
		slot_table_create(dataplane, &dataplane->labels[number]);
	port->role = *role;
	workers_call(dataplane, port->attached ? adopt_role : attach, port);
	port->attached = true;
	port_steer(port);
	return true;
}

struct port_status dataplane_port_poll(struct dataplane *dataplane, unsigned number)
{
	struct port *port = &dataplane->ports[number];
	struct port_status status = {.mac = port->mac, .queues = port->queue_count};

	if (!port->driver)
		return (struct port_status){
			.lost = true, .mac = port->mac, .reason = "the device cannot be opened"};
	port->driver->poll(port, &status);
	if (port->role.shut_down) {
		status.up = false;
		status.reason = "shut down";
	}
	if (port->up != status.up) {
		port->up = status.up;
		dataplane->host_path.next_resolve = 0; /* at the next tick */
	}
	return status;
}

struct port_counters dataplane_port_counters(struct dataplane *dataplane, unsigned number)
{
	struct port_counters total = {0};

	for (unsigned i = 0; i < dataplane->worker_count; i++) {
		struct worker_port *view = &dataplane->workers[i]->ports[number];
		total.rx_packets += view->rx_packets;
		total.rx_bytes += view->rx_bytes;
		total.tx_packets += view->tx_packets;
		total.tx_bytes += view->tx_bytes;
	}
	return total;
}
