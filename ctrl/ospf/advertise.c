/* What our router-LSA (12.4.1) and network-LSAs (12.4.2) hold. */
#include "ctrl/ospf/neighbor.h"
#include "ctrl/ospf/originate.h"

enum { MAX_LINKS = 2 * DATAPLANE_MAX_PORTS + 1, MAX_BODY_BYTES = 2048 };

/* Gives up to two links, and returns how many. */
static size_t describe_port(const struct ospf_port *port, struct router_link *links)
{
	struct prefix subnet = prefix_network(port->layout.role.address);
	bool unnumbered = ospf_port_is_unnumbered(port);
	uint32_t data = unnumbered ? port->number + 1 : ospf_port_address(port);
	struct ospf_link link = {0};
	size_t count = 0;

	if (ospf_port_link(port, &link))
		links[count++] = (struct router_link){
			link.link_id, data, link.multi_access ? LINK_TRANSIT : LINK_POINT_TO_POINT,
			link.cost};
	if (port->state != OSPF_PORT_DOWN && !link.multi_access && !unnumbered)
		links[count++] = (struct router_link){subnet.address, prefix_mask(subnet.length),
		                                      LINK_STUB, port->settings.cost};
	return count;
}

static void advertise_router(struct ospf *ospf)
{
	uint32_t id = ospf->settings.router_id;
	struct router_link links[MAX_LINKS];
	uint8_t bytes[MAX_BODY_BYTES];
	struct writer writer = writer_of(bytes, sizeof bytes);
	size_t count = 0;

	PORT_SET_FOREACH(number, ospf->port_numbers)
		count += describe_port(ospf->ports[number], &links[count]);
	links[count++] = (struct router_link){id, UINT32_MAX, LINK_STUB, 0};
	router_lsa_write(&writer, 0, links, count);
	ospf_own_set(ospf, (struct lsa_key){LSA_ROUTER, .id = id},
	             &(struct reader){bytes, writer.length});
}

static void advertise_network(const struct ospf_port *port)
{
	uint32_t routers[OSPF_MAX_NEIGHBORS + 1] = {port->ospf->settings.router_id};
	uint8_t bytes[MAX_BODY_BYTES];
	struct writer writer = writer_of(bytes, sizeof bytes);
	const struct ospf_neighbor *neighbor;
	size_t count = 1;

	TAILQ_FOREACH(neighbor, &port->neighbors, link)
		if (neighbor->state == OSPF_FULL)
			routers[count++] = neighbor->id;
	network_lsa_write(&writer, prefix_mask(port->layout.role.address.length), routers, count);

	struct reader body = reader_of(bytes, writer.length);
	ospf_own_set(port->ospf, (struct lsa_key){LSA_NETWORK, .id = ospf_port_address(port)},
	             port->state == OSPF_PORT_DESIGNATED && count > 1 ? &body : NULL);
}

static void announce_link(struct ospf_port *port)
{
	struct ospf_link former = port->announced, link = {0};

	ospf_port_link(port, &link);
	port->announced = link;
	if (link.link_id != former.link_id || link.multi_access != former.multi_access ||
	    link.remote_address != former.remote_address || link.cost != former.cost)
		OSPF_TELL(port->ospf, link_changed, port->ospf->node, port->number);
}

static void advertise(struct timer *timer)
{
	struct ospf *ospf = CONTAINER_OF(timer, struct ospf, advertising);

	advertise_router(ospf);
	PORT_SET_FOREACH(number, ospf->port_numbers) {
		advertise_network(ospf->ports[number]);
		announce_link(ospf->ports[number]);
	}
}

void ospf_links_changed(struct ospf *ospf)
{
	ospf_timer_within(ospf, &ospf->advertising, 0, advertise);
	ospf_routes_schedule(ospf);
}
