/* Sending Hellos (9.5) and receiving them (10.5). */
#include "ctrl/ospf/neighbor.h"

/* However much news there is, or is forged. */
#define EXTRA_HELLO_GAP (100 * MILLISECOND)

static struct ospf_hello hello_of(const struct ospf_port *port)
{
	return (struct ospf_hello){
		.mask = ospf_port_is_unnumbered(port)
	                        ? 0
	                        : prefix_mask(port->layout.role.address.length),
		.hello_interval = port->settings.hello_interval / SECOND,
		.options = ospf_options(port->ospf),
		.dead_interval = port->settings.dead_interval / SECOND,
	};
}

static void send_hello(struct ospf_port *port, const struct ospf_hello *hello)
{
	uint8_t bytes[OSPF_HELLO_BYTES + OSPF_MAX_NEIGHBORS * sizeof(uint32_t)];
	struct writer body = writer_of(bytes, sizeof bytes);

	ospf_hello_write(&body, hello);
	ospf_send(port, OSPF_HELLO, OSPF_ALL_ROUTERS, reader_of(bytes, body.length));
}

static void greet(struct timer *timer)
{
	struct ospf_port *port = CONTAINER_OF(timer, struct ospf_port, hello);
	struct node *node = port->ospf->node;
	struct ospf_hello hello = hello_of(port);
	uint32_t ids[OSPF_MAX_NEIGHBORS];
	struct writer heard = writer_of(ids, sizeof ids);
	const struct ospf_neighbor *neighbor;

	TAILQ_FOREACH(neighbor, &port->neighbors, link)
		write_u32(&heard, neighbor->id);
	hello.priority = port->settings.priority;
	hello.designated = port->designated;
	hello.backup = port->backup;
	hello.neighbors = reader_of(ids, heard.length);
	send_hello(port, &hello);
	port->next_extra_hello = node_now(node) + EXTRA_HELLO_GAP;

	/* Up to a tenth early, so that routers do not fall into step (4.4). */
	uint64_t interval = port->settings.hello_interval;
	node_timer(node, timer, interval - interval / 1000 * (host_random(node->host) % 100),
	           greet);
}

void ospf_hello_soon(struct ospf_port *port)
{
	uint64_t now = ospf_now(port->ospf);

	ospf_timer_within(port->ospf, &port->hello,
	                  port->next_extra_hello > now ? port->next_extra_hello - now : 0, greet);
}

void ospf_hello_farewell(struct ospf_port *port)
{
	struct ospf_hello hello = hello_of(port);

	if (ospf_port_is_active(port))
		send_hello(port, &hello);
}

static bool agrees(struct ospf_port *port, uint32_t source, const struct ospf_hello *hello)
{
	struct ospf_hello ours = hello_of(port);

	if (ospf_port_is_broadcast(port) && hello->mask != ours.mask)
		ospf_reject(port, "ospf-mask-mismatch", source, "its mask is %s, and ours is %s",
		            ipv4_text(hello->mask).text, ipv4_text(ours.mask).text);
	else if (hello->hello_interval != ours.hello_interval ||
	         hello->dead_interval != ours.dead_interval)
		ospf_reject(port, "ospf-interval-mismatch", source,
		            "its hello and dead intervals are %u and %u, and ours are %u and %u",
		            hello->hello_interval, hello->dead_interval, ours.hello_interval,
		            ours.dead_interval);
	else if ((hello->options ^ ours.options) & OSPF_OPTION_EXTERNAL)
		ospf_reject(port, "ospf-stub-mismatch", source,
		            "its options are 0x%02x, and the area is %s here", hello->options,
		            port->ospf->settings.stub ? "a stub" : "no stub");
	else
		return true;
	return false;
}

/* The sender's neighbour structure, which may be new; NULL if there is no room. */
static struct ospf_neighbor *admit(struct ospf_port *port, uint32_t source, uint32_t id)
{
	struct ospf_neighbor *neighbor = ospf_neighbor_find(port, source, id);
	unsigned limit = ospf_port_is_broadcast(port) ? OSPF_MAX_NEIGHBORS : 1;

	if (neighbor && neighbor->id == id && neighbor->address == source)
		return neighbor;
	if (!neighbor && port->neighbor_count == limit) {
		/* One that has never answered must not keep out one that might. */
		TAILQ_FOREACH(neighbor, &port->neighbors, link)
			if (neighbor->state == OSPF_INIT)
				break;
		if (!neighbor) {
			ospf_reject(port, "ospf-too-many-neighbors", source,
			            "router %s would be one more than the %u of a %s port",
			            ipv4_text(id).text, limit,
			            ospf_networks[port->settings.network]);
			return NULL;
		}
	}
	if (neighbor)
		ospf_neighbor_kill(neighbor, "its address or router ID changed");
	return ospf_neighbor_create(port, source, id);
}

/* Records what it says of the election. True if its own part in that has changed. */
static bool note_claims(struct ospf_neighbor *neighbor, const struct ospf_hello *hello)
{
	uint32_t address = neighbor->address;
	bool changed = neighbor->priority != hello->priority ||
	               (neighbor->designated == address) != (hello->designated == address) ||
	               (neighbor->backup == address) != (hello->backup == address);

	neighbor->priority = hello->priority;
	neighbor->designated = hello->designated;
	neighbor->backup = hello->backup;
	return changed;
}

/* Whether its router-LSA has this link as point-to-point (12.4.1.1). */
static bool advertises_point_to_point(const struct ospf_neighbor *neighbor)
{
	const struct ospf_port *port = neighbor->port;
	uint64_t renewal = LSA_MIN_INTERVAL * SECOND + port->settings.retransmit_interval;

	/* Until then, the LSA may be from before both ends were changed. */
	if (neighbor->state != OSPF_FULL || ospf_now(port->ospf) < neighbor->changed_at + renewal)
		return false;

	const struct lsa *lsa = ospf_database_find(
		port->ospf, &(struct lsa_key){LSA_ROUTER, 0, neighbor->id, neighbor->id});
	if (!lsa || lsa_is_flushed(lsa))
		return false;

	struct router_lsa router = router_lsa_read(lsa_body(lsa));
	for (struct router_link link; router_lsa_next(&router, &link);)
		if (link.type == LINK_POINT_TO_POINT && link.data == neighbor->address)
			return true;
	return false;
}

const char *ospf_network_mismatch(const struct ospf_neighbor *neighbor)
{
	if (!neighbor->network_differs)
		return NULL;
	return ospf_port_is_broadcast(neighbor->port)
	               ? "its network is point-to-point, and ours is broadcast; make them equal"
	               : "its network is broadcast, and ours is point-to-point; make them equal";
}

/* No packet has the type, so the adjacency forms, and then fails the check of 16.1 (2b). */
static void compare_networks(struct ospf_neighbor *neighbor)
{
	const struct ospf_port *port = neighbor->port;
	bool known = neighbor->network_differs;

	neighbor->network_differs =
		ospf_port_is_broadcast(port)
			? !neighbor->designated && advertises_point_to_point(neighbor)
			: neighbor->designated != 0;
	if (neighbor->network_differs && !known)
		node_log(port->ospf->node, LOG_LEVEL_WARNING,
		         "OSPF neighbour %s on %s carries no routes: %s",
		         ipv4_text(neighbor->id).text, port->layout.device.name,
		         ospf_network_mismatch(neighbor));
}

bool ospf_hello_receive(struct ospf_port *port, uint32_t source, const struct ospf_packet *packet)
{
	struct ospf_hello hello;

	if (!ospf_hello_read(packet->body, &hello))
		return false;

	struct ospf_neighbor *neighbor =
		agrees(port, source, &hello) ? admit(port, source, packet->header.router) : NULL;
	if (!neighbor)
		return true;
	neighbor->hello_sequence = packet->header.sequence;
	ospf_neighbor_hello_received(neighbor);

	bool changed = note_claims(neighbor, &hello);
	if (!ospf_routers_include(hello.neighbors, port->ospf->settings.router_id)) {
		ospf_neighbor_one_way(neighbor);
		return true;
	}
	ospf_neighbor_two_way(neighbor);
	compare_networks(neighbor);
	if (changed)
		ospf_election_neighbor_change(port);
	if (hello.backup == source || (hello.designated == source && !hello.backup))
		ospf_election_backup_seen(port);
	return true;
}
