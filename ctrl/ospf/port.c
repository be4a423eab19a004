/* The interface state machine (9.3). */
#include "ctrl/ospf/port.h"

#include "base/memory.h"
#include "ctrl/ospf/neighbor.h"
#include "ctrl/ospf/originate.h"

static void join_groups(const struct ospf_port *port)
{
	struct host *host = port->ospf->node->host;
	bool active = ospf_port_is_active(port);

	host_listen(host, CHANNEL_OSPF, port->number, 0, active);
	host_listen(host, CHANNEL_OSPF, port->number, OSPF_ALL_ROUTERS, active);
	host_listen(host, CHANNEL_OSPF, port->number, OSPF_ALL_DESIGNATED,
	            port->state >= OSPF_PORT_BACKUP);
}

void ospf_port_set_state(struct ospf_port *port, enum ospf_port_state state)
{
	port->state = state;
	join_groups(port);
	ospf_links_changed(port->ospf);
}

/* InterfaceUp */
static void bring_up(struct ospf_port *port)
{
	if (port->settings.passive) {
		ospf_port_set_state(port, OSPF_PORT_PASSIVE);
		return;
	}
	if (!ospf_port_is_broadcast(port))
		ospf_port_set_state(port, OSPF_PORT_POINT_TO_POINT);
	else if (!port->settings.priority)
		ospf_port_set_state(port, OSPF_PORT_OTHER);
	else
		ospf_election_wait(port);
	ospf_hello_soon(port);
	ospf_own_review_all(port->ospf); /* for those of link scope */
}

/* InterfaceDown */
static void bring_down(struct ospf_port *port, const char *why)
{
	struct ospf *ospf = port->ospf;

	if (port->state == OSPF_PORT_DOWN)
		return;
	ospf_port_set_state(port, OSPF_PORT_DOWN);
	while (!TAILQ_EMPTY(&port->neighbors))
		ospf_neighbor_kill(TAILQ_FIRST(&port->neighbors), why);
	port->designated = port->backup = 0;
	timer_stop(&port->hello);
	timer_stop(&port->election);
	timer_stop(&port->flooding);
	timer_stop(&port->acknowledging);
	ospf_batch_discard(&port->updates);
	ospf_batch_discard(&port->acknowledgments);
	ospf_own_set(ospf, (struct lsa_key){LSA_NETWORK, .id = ospf_port_address(port)}, NULL);
	LSA_FOREACH(lsa, ospf, LSA_OPAQUE_LINK)
		if (lsa->header.key.port == port->number)
			ospf_database_remove(ospf, lsa);
}

static struct ospf_port *create(struct ospf *ospf, unsigned number)
{
	struct ospf_port *port = memory_zeroed(sizeof *port);

	port->ospf = ospf;
	port->number = number;
	port->layout = ospf->node->layout->ports[number];
	TAILQ_INIT(&port->neighbors);
	port->updates = (struct ospf_batch){port, OSPF_UPDATE};
	port->acknowledgments = (struct ospf_batch){port, OSPF_ACKNOWLEDGMENT};
	ospf->port_numbers |= PORT_BIT(number);
	return ospf->ports[number] = port;
}

void ospf_port_delete(struct ospf_port *port)
{
	struct ospf *ospf = port->ospf;

	bring_down(port, "OSPF was stopped on the port");
	ospf->ports[port->number] = NULL;
	ospf->port_numbers &= ~PORT_BIT(port->number);
	if (port->announced.link_id)
		OSPF_TELL(ospf, link_changed, ospf->node, port->number);
	free(port->keys.items);
	free(port);
}

static void adopt_settings(struct ospf_port *port)
{
	struct ospf_port_settings former = port->settings;
	struct ospf_port_settings wanted = ospf_port_settings_read(port->ospf->node, port->number);
	struct ospf_neighbor *neighbor;

	if (wanted.network != former.network || wanted.passive != former.passive) {
		ospf_hello_farewell(port);
		bring_down(port, "the port's settings changed");
	}
	port->settings = wanted;
	ospf_batch_send(&port->updates); /* they were packed for the old key's digest */
	ospf_batch_send(&port->acknowledgments);
	ospf_keys_read(port->ospf->node, port->number, &port->keys);
	if (!ospf_port_is_active(port))
		return;
	join_groups(port); /* the host may have made its interface anew */
	if (wanted.priority != former.priority)
		ospf_election_neighbor_change(port);
	if (wanted.priority != former.priority || wanted.hello_interval != former.hello_interval)
		ospf_hello_soon(port);
	TAILQ_FOREACH(neighbor, &port->neighbors, link) {
		if (wanted.dead_interval != former.dead_interval)
			ospf_neighbor_await_hello(neighbor);
		ospf_neighbor_watch(neighbor);
	}
}

static bool is_same_link(const struct layout_port *a, const struct layout_port *b)
{
	return port_devices_equal(&a->device, &b->device) &&
	       a->role.address.address == b->role.address.address &&
	       a->role.address.length == b->role.address.length;
}

void ospf_port_reconcile(struct ospf *ospf, unsigned number)
{
	const struct node *node = ospf->node;
	const struct layout_port *wanted = &node->layout->ports[number];
	bool routed = node->layout->port_numbers & PORT_BIT(number) && wanted->role.address.address;

	if (ospf->ports[number] && (!routed || !is_same_link(&ospf->ports[number]->layout, wanted)))
		ospf_port_delete(ospf->ports[number]);
	if (!routed)
		return;

	struct ospf_port *port = ospf->ports[number] ?: create(ospf, number);
	adopt_settings(port);
	if (!node->ports[number].status.up)
		bring_down(port, "the link went down");
	else if (port->state == OSPF_PORT_DOWN)
		bring_up(port);
}

bool ospf_port_link(const struct ospf_port *port, struct ospf_link *link)
{
	const struct ospf_neighbor *neighbor;
	uint32_t cost = port->settings.cost;

	TAILQ_FOREACH(neighbor, &port->neighbors, link) {
		if (neighbor->state != OSPF_FULL)
			continue;
		if (!ospf_port_is_broadcast(port)) { /* 12.4.1.1 */
			*link = (struct ospf_link){false, neighbor->id, neighbor->address, cost};
			return true;
		}
		/* 12.4.1.2 */
		if (port->state == OSPF_PORT_DESIGNATED || neighbor->address == port->designated) {
			*link = (struct ospf_link){true, port->designated, 0, cost};
			return true;
		}
	}
	return false;
}
