/* Ports in the dataplane and the host. */
#include <string.h>

#include "ctrl/api/session.h"
#include "ctrl/commit.h"
#include "ctrl/forwarding/rib.h"

static void poll_link(struct node *node, unsigned number)
{
	struct live_port *port = &node->ports[number];
	bool was_up = port->status.up;

	port->status = dataplane_port_poll(node->dataplane, number);
	if (port->status.up == was_up)
		return;
	host_interface_set_carrier(node->host, number, port->status.up);
	if (port->status.up)
		node_log(node, LOG_LEVEL_INFO, "port %s is up", port->device.name);
	else
		node_log(node, LOG_LEVEL_INFO, "port %s is down: %s", port->device.name,
		         port->status.reason);
	sessions_announce_port(node, number);
}

static bool adopt_role(struct node *node, unsigned number, struct error *error)
{
	struct live_port *port = &node->ports[number];
	struct host_interface interface = {.mtu = port->device.mtu, .address = port->role.address};

	if (!dataplane_port_set_role(node->dataplane, number, &port->role, error))
		return false;
	poll_link(node, number);
	if (!interface.address.address) {
		host_interface_delete(node->host, number);
		return true;
	}
	interface.mac = port->status.mac;
	memcpy(interface.name, port->device.name, sizeof interface.name);
	if (!host_interface_set(node->host, number, &interface, error))
		return false;
	host_interface_set_carrier(node->host, number, port->status.up);
	return true;
}

static void close_port(struct node *node, unsigned number)
{
	dataplane_port_close(node->dataplane, number);
	host_interface_delete(node->host, number);
	node->ports[number] = (struct live_port){0};
}

static bool realize_port(struct node *node, unsigned number, struct error *error)
{
	const struct layout_port *wanted = &node->layout->ports[number];
	struct live_port *port = &node->ports[number];

	if (port->exists && port_roles_equal(&port->role, &wanted->role))
		return true;
	if (!port->exists && !dataplane_port_open(node->dataplane, number, &wanted->device, error))
		return false;
	port->exists = true;
	port->device = wanted->device;
	port->role = wanted->role;
	return adopt_role(node, number, error);
}

bool ports_realize(struct node *node, struct error *error)
{
	const struct layout *layout = node->layout;
	bool realized = true;

	/* All closing comes first, since a device may be passing from one port to another. */
	for (unsigned number = 0; number < DATAPLANE_MAX_PORTS; number++)
		if (node->ports[number].exists &&
		    (node->ports[number].refused || !(layout->port_numbers & PORT_BIT(number)) ||
		     !port_devices_equal(&node->ports[number].device,
		                         &layout->ports[number].device)))
			close_port(node, number);
	PORT_SET_FOREACH(number, layout->port_numbers) {
		struct error problem = {0};
		if (realize_port(node, number, &problem))
			continue;
		/* It stays as a lost port, so that an undo that fails here still restores the rest.
		 */
		close_port(node, number);
		node->ports[number] = (struct live_port){.exists = true,
		                                         .refused = true,
		                                         .device = layout->ports[number].device,
		                                         .role = layout->ports[number].role};
		if (realized)
			*error = problem, port_blame(&layout->ports[number], error);
		realized = false;
	}
	dataplane_set_router(node->dataplane, layout->router_id, layout->pipe_ttl);
	return realized && host_set_router_id(node->host, layout->router_id, error);
}

static void reopen(struct node *node, unsigned number)
{
	struct live_port *port = &node->ports[number];
	struct error error;

	port->refused = false;
	port->next_reopening = host_now(node->host) + SECOND;
	dataplane_port_close(node->dataplane, number);
	if (!dataplane_port_open(node->dataplane, number, &port->device, &error))
		return;
	if (adopt_role(node, number, &error))
		commit_again_to_host(node); /* the interface, or its MAC, may be new */
	else
		node_log(node, LOG_LEVEL_WARNING, "port %s: %s", port->device.name, error.message);
}

void ports_poll(struct node *node)
{
	PORT_SET_FOREACH(number, node->layout->port_numbers) {
		const struct live_port *port = &node->ports[number];
		bool was_up = port->status.up;
		poll_link(node, number);
		if (port->status.lost && host_now(node->host) >= port->next_reopening)
			reopen(node, number);
		if (port->status.up == was_up)
			continue;
		rib_link_changed(node, number);
		node_link_changed(node, number);
	}
}

void ports_close(struct node *node)
{
	for (unsigned number = 0; number < DATAPLANE_MAX_PORTS; number++)
		if (node->ports[number].exists)
			close_port(node, number);
}
