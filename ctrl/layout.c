#include "ctrl/layout.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "ctrl/forwarding/port.h"
#include "ctrl/settings.h"
#include "ctrl/switchlet/divider.h"

struct layout *layout_create(void)
{
	return memory_zeroed(sizeof(struct layout));
}

struct layout *layout_build(const struct store *store, const struct layout *former,
                            struct error *error)
{
	struct layout *layout = layout_create();
	struct draft draft;
	const struct router_settings *router = store_single(store, KIND_ROUTER, &draft);

	layout->router_id = router->router_id;
	layout->pipe_ttl = router->ttl == TTL_PIPE;
	if (ports_lay_out(layout, store, former, error) &&
	    divider_lay_out(layout, store, former, error) &&
	    bookings_carry_over(layout, former, error))
		return layout;
	layout_free(layout);
	return NULL;
}

void layout_free(struct layout *layout)
{
	divider_free(layout);
	free(layout);
}

int layout_port_named(const struct layout *layout, const char *name, struct error *error)
{
	PORT_SET_FOREACH(port, layout->port_numbers)
		if (strcmp(layout->ports[port].device.name, name) == 0)
			return (int)port;
	if (error)
		error_set(error, "there is no port %s; add it, or name one of 'show ports'", name);
	return -1;
}

int layout_routed_port_named(const struct layout *layout, const char *name, struct error *error)
{
	int port = layout_port_named(layout, name, error);

	if (port < 0 || layout->ports[port].role.address.address)
		return port;
	error_set(error, "port %s is not routed; give it an address, or make it unnumbered", name);
	return -1;
}

int layout_port_towards(const struct layout *layout, port_set ports, uint32_t address,
                        struct error *error)
{
	PORT_SET_FOREACH(port, layout->port_numbers & ports) {
		struct prefix subnet = layout->ports[port].role.address;
		if (!subnet.address || subnet.length == 32 || !prefix_has_host(subnet, address))
			continue;
		if (address != subnet.address)
			return (int)port;
		error_set(error, "%s is port %s's own address; give the neighbour's",
		          ipv4_text(address).text, layout->ports[port].device.name);
		return -1;
	}
	error_set(error, "%s is on no port's subnet; give a neighbour's address (see 'show ports')",
	          ipv4_text(address).text);
	return -1;
}

bool layout_port_equal(const struct layout_port *a, const struct layout_port *b)
{
	return port_devices_equal(&a->device, &b->device) && port_roles_equal(&a->role, &b->role);
}

bool layout_port_same_link(const struct layout_port *a, const struct layout_port *b)
{
	return port_devices_equal(&a->device, &b->device) &&
	       !memcmp(&a->role.address, &b->role.address, sizeof a->role.address);
}
