#include "dp/stage/ipv4.h"

#include "dp/stage/filter.h"
#include "dp/stage/forward.h"
#include "dp/stage/host.h"
#include "dp/stage/icmp.h"

static struct slot *route_slot(const struct worker *worker, uint32_t index)
{
	return &worker->dataplane->routes.slots.of_worker[worker->number][index];
}

static struct hit tunnel_of(const struct worker *worker, struct hit hit)
{
	return hit_at(worker,
	              &worker->dataplane->tunnels.slots.of_worker[worker->number][hit.label]);
}

struct hit ipv4_route(const struct worker *worker, uint32_t address)
{
	struct hit hit = hit_at(worker, route_slot(worker, ipv4_lookup(worker, address)));

	return hit.action->type == ACTION_TUNNEL ? tunnel_of(worker, hit) : hit;
}

static void not_unicast(struct packet *packet, uint32_t destination)
{
	static const struct prefix multicast = {0xe0000000, 4}, link_local = {0xe0000000, 24};

	if (destination == INADDR_BROADCAST || prefix_contains(link_local, destination) ||
	    (prefix_contains(multicast, destination) &&
	     packet->data[IPV4_PROTOCOL_AT] == IPPROTO_IGMP))
		host_deliver_ip(packet);
	else
		packet_drop(packet, prefix_contains(multicast, destination) ? DROP_NO_ROUTE
		                                                            : DROP_MARTIAN_ADDRESS);
}

/* A directed broadcast is for us where it was sent, and is never forwarded. */
static bool is_subnet_broadcast(const struct packet *packet, const struct action *action,
                                uint32_t destination)
{
	return action->type == ACTION_CONNECTED &&
	       !prefix_has_host(packet->worker->ports[action->target].subnet, destination);
}

static void send_on(struct packet *packet, struct hit hit, uint32_t address)
{
	const struct worker *worker = packet->worker;

	if (!packet_claim(packet, hit, true))
		return;
	packet->ttl_exposed = true;
	packet->traffic_class = packet->data[IPV4_TOS_AT] >> 5;
	forward_to_neighbor(
		packet, hit,
		hit.action->type == ACTION_NEXT_HOP
			? next_hop_of(packet, hit.action)
			: (struct destination){neighbor_find(&worker->dataplane->neighbors,
	                                                     hit.action->target, address),
	                                       address});
}

/* The tunnel's own rate and MTU hold, whatever led the packet to it. */
static void send_into(struct packet *packet, struct hit tunnel)
{
	if (!packet_claim(packet, tunnel, true))
		return;
	if (tunnel.action->meter)
		packet->owner = tunnel;
	packet->ttl_exposed = true;
	packet->traffic_class = packet->data[IPV4_TOS_AT] >> 5;

	struct destination next_hop = next_hop_of(packet, tunnel.action);
	if (packet->length > tunnel.action->lsp.mtu)
		forward_too_big(packet, tunnel, next_hop, tunnel.action->lsp.mtu);
	else
		forward_to_neighbor(packet, tunnel, next_hop);
}

static __rte_noinline void enter_tunnel(struct packet *packet, struct hit hit)
{
	struct hit tunnel = tunnel_of(packet->worker, hit);

	TRACE(packet, "lsp: %s", packet->worker->dataplane->tunnels.names[hit.label]);
	if (!packet_claim(packet, hit, true))
		return;
	if (tunnel.action->type != ACTION_NEXT_HOP) {
		icmp_reject(packet, DROP_NO_ROUTE, 0);
	} else if (packet->ttl <= 1) {
		icmp_reject(packet, DROP_TTL_EXPIRED, 0);
	} else {
		packet->ttl -= !packet->from_router;
		slot_count(hit.slot, ETHERNET_HEADER + tunnel.action->label_count * SHIM_BYTES +
		                             packet->length);
		send_into(packet, tunnel);
	}
}

static void transit(struct packet *packet, struct hit hit, uint32_t destination)
{
	if (unlikely(filters_in_use(packet->worker) || packet->vid) && !packet->owner.action &&
	    !packet->from_router && !filter_choose(packet, &hit))
		return;
	if (unlikely(hit.action->type <= ACTION_TUNNEL)) { /* it has no path of its own */
		if (hit.action->type == ACTION_TUNNEL)
			enter_tunnel(packet, hit);
		else
			icmp_reject(packet, DROP_NO_ROUTE, 0);
	} else if (unlikely(packet->ttl <= 1)) {
		icmp_reject(packet, DROP_TTL_EXPIRED, 0);
	} else {
		packet->ttl -= !packet->from_router;
		send_on(packet, hit, destination);
	}
}

static void route(struct packet *packet, uint32_t slot)
{
	const uint8_t *ip = packet->data;
	uint32_t source = load_be32(ip + IPV4_SOURCE_AT),
		 destination = load_be32(ip + IPV4_DESTINATION_AT);
	struct hit hit = hit_at(packet->worker, route_slot(packet->worker, slot));
	bool broadcast = is_subnet_broadcast(packet, hit.action, destination);

	if (!packet->ttl_inherited)
		packet->ttl = ip[IPV4_TTL_AT];
	TRACE(packet, "ipv4: %s to %s, ttl %u, route %s", ipv4_text(source).text,
	      ipv4_text(destination).text, packet->ttl,
	      slot ? prefix_text(packet->worker->dataplane->routes.prefixes[slot]).text : "none");
	if (unlikely(!ipv4_is_unicast(destination))) {
		not_unicast(packet, destination);
	} else if (hit.action->type == ACTION_LOCAL ||
	           (broadcast && hit.action->target == packet->in_port)) {
		slot_count(hit.slot, ETHERNET_HEADER + packet->length);
		host_deliver_ip(packet);
	} else if (unlikely(!ipv4_is_unicast(source) || broadcast)) {
		packet_drop(packet, DROP_MARTIAN_ADDRESS);
	} else if (unlikely(packet_frame(packet)[0] & 1)) { /* RFC 1812 section 5.3.4 */
		packet_drop(packet, DROP_NOT_FOR_US);
	} else if (unlikely(ip[IPV4_PROTOCOL_AT] == IPPROTO_RSVP) && host_intercepts_rsvp(packet)) {
		host_deliver_ip(packet);
	} else {
		transit(packet, hit, destination);
	}
}

static bool check(struct packet *packet)
{
	enum drop_reason reason = ipv4_check(packet->data, &packet->length);

	if (unlikely(reason != DROP_NONE))
		packet_drop(packet, reason);
	return reason == DROP_NONE;
}

void ipv4_input(struct packet *packet)
{
	if (check(packet))
		route(packet,
		      ipv4_lookup(packet->worker, load_be32(packet->data + IPV4_DESTINATION_AT)));
}

void ipv4_input_burst(struct worker *worker, unsigned port, struct rte_mbuf **mbufs, unsigned count)
{
	uint32_t addresses[BURST];
	uint64_t slots[BURST];

	/* A frame too short for the address reads stale bytes of its buffer, and fails the check.
	 */
	for (unsigned i = 0; i < count; i++)
		addresses[i] = load_be32(rte_pktmbuf_mtod(mbufs[i], uint8_t *) + ETHERNET_HEADER +
		                         IPV4_DESTINATION_AT);
	route_table_lookup(&worker->dataplane->routes, addresses, slots, count);
	for (unsigned i = 0; i < count; i++)
		rte_prefetch0(route_slot(worker, slots[i]));
	for (unsigned i = 0; i < count; i++) {
		struct packet packet = packet_start(worker, port, mbufs[i]);
		if (check(&packet))
			route(&packet, slots[i]);
	}
}

bool ipv4_take_from_host(struct packet *packet)
{
	const uint8_t *frame = packet_frame(packet);

	if (load_be16(frame + ETHER_TYPE_AT) != ETHER_TYPE_IPV4 || (frame[0] & 1) ||
	    ipv4_check(packet->data, &packet->length) != DROP_NONE ||
	    host_is_for_link(packet->data, packet->length))
		return false;
	uint32_t destination = load_be32(packet->data + IPV4_DESTINATION_AT);
	struct hit hit =
		hit_at(packet->worker,
	               route_slot(packet->worker, ipv4_lookup(packet->worker, destination)));
	bool tunnelled = hit.action->type == ACTION_TUNNEL;
	if (tunnelled)
		hit = tunnel_of(packet->worker, hit);
	if (hit.action->type != ACTION_NEXT_HOP ||
	    (!tunnelled && !hit.action->label_count && !action_is_policed(hit.action)))
		return false;
	packet->ttl = packet->data[IPV4_TTL_AT];
	if (tunnelled)
		send_into(packet, hit);
	else
		send_on(packet, hit, destination);
	return true;
}
