#include "dp/stage/mpls.h"

#include "dp/stage/forward.h"
#include "dp/stage/host.h"
#include "dp/stage/icmp.h"
#include "dp/stage/ipv4.h"
#include "dp/stage/police.h"
#include "dp/stage/transmit.h"
#include "dp/stage/vlan.h"

static void skip_labels(struct packet *packet, unsigned count)
{
	packet->data += count * SHIM_BYTES;
	packet->length -= count * SHIM_BYTES;
	packet->labels_left -= count;
}

/* An entropy label goes with the tunnel's label above it: RFC 6790 sections 4.1 and 4.4. */
static void pop_entropy(struct packet *packet)
{
	if (packet->labels_left < 2 ||
	    shim_label(load_be32(packet->data)) != LABEL_ENTROPY_INDICATOR)
		return;
	TRACE(packet, "pop: the entropy label below");
	skip_labels(packet, 2);
}

/* Moves the cursor past the top label and returns it. RFC 3443 section 3.4 gives the TTL. */
static uint32_t take_label(struct packet *packet)
{
	uint32_t shim = load_be32(packet->data);

	skip_labels(packet, 1);
	packet->traffic_class = shim_class(shim);
	if (!packet->ttl_inherited)
		packet->ttl = shim_ttl(shim);
	TRACE(packet, "mpls: label %u, class %u, ttl %u%s", shim_label(shim), shim_class(shim),
	      packet->ttl, packet->labels_left ? "" : ", bottom of stack");
	return shim_label(shim);
}

/* False if it dropped the packet. */
static bool check_payload(struct packet *packet)
{
	enum drop_reason reason = ip_check(packet->data, &packet->length);

	if (reason != DROP_NONE)
		packet_drop(packet, reason);
	return reason == DROP_NONE;
}

/* An egress mapping that names its payload holds for the bottom label and that payload alone. */
static bool payload_fits(const struct packet *packet, enum payload payload)
{
	if (payload == PAYLOAD_ETHERNET)
		return !packet->labels_left && packet->length >= ETHERNET_HEADER;
	return payload == PAYLOAD_IP ||
	       (!packet->labels_left &&
	        ip_version(packet->data) == (payload == PAYLOAD_IPV4 ? 4 : 6));
}

/* A tenant's pop must not show the next router a label that is someone else's there. */
static bool exposes_own_label(const struct packet *packet, unsigned port)
{
	size_t share = share_index(packet->owner.action->switchlet, port);
	struct range own = relaxed(packet->worker->dataplane->out_labels[share]);

	return own.last && range_contains(own, shim_label(load_be32(packet->data)));
}

static bool selects_a_path(uint16_t ethertype)
{
	enum { MPLS_UPSTREAM = 0x8848, LEGACY_SERVICE_TAG = 0x9100 };

	return ethertype_is_tag(ethertype) || ethertype == LEGACY_SERVICE_TAG ||
	       ethertype == ETHER_TYPE_MPLS || ethertype == MPLS_UPSTREAM;
}

static void send_ethernet_payload(struct packet *packet, struct hit hit)
{
	uint16_t ethertype = load_be16(packet->data + ETHER_TYPE_AT);

	TRACE(packet, "pop, and send the Ethernet frame below");
	if (packet->confined && selects_a_path(ethertype)) {
		packet_drop(packet, DROP_FOREIGN_PATH);
		return;
	}
	packet->data += ETHERNET_HEADER;
	packet->length -= ETHERNET_HEADER;
	if (packet_reframe(packet, ETHERNET_HEADER))
		vlan_output(packet, hit);
}

static void switch_label(struct packet *packet, struct hit hit)
{
	bool pop = !hit.action->label_count;

	if (unlikely(packet->ttl <= 1)) {
		icmp_reject(packet, DROP_TTL_EXPIRED, 0);
		return;
	}
	if (unlikely(hit.action->type == ACTION_BRIDGE)) {
		send_ethernet_payload(packet, hit);
		return;
	}
	struct destination destination = next_hop_of(packet, hit.action);
	packet->ttl -= !packet->from_router;
	packet->swapped = !pop;
	packet->ttl_exposed = pop && !hit.action->pipe_ttl;
	if (pop)
		TRACE(packet, "pop, and send on");
	if (unlikely(packet->confined) && pop && packet->labels_left &&
	    !exposes_own_label(packet, adjacency_port(destination.adjacency)))
		packet_drop(packet, DROP_FOREIGN_PATH);
	else if (!pop || packet->labels_left || check_payload(packet))
		forward_to_neighbor(packet, hit, destination);
}

/* True if the packet goes on to what is below the label. */
static bool pop_reserved(struct packet *packet, uint32_t label)
{
	if (label == LABEL_ROUTER_ALERT && packet->labels_left) {
		if (!packet->router_alert && !packet->from_router)
			host_copy(packet);
		packet->router_alert = packet->ttl_inherited = true;
		return true;
	}
	if (label == LABEL_ENTROPY_INDICATOR &&
	    packet->labels_left) { /* the hop before popped the tunnel's */
		skip_labels(packet, 1);
		packet->ttl_inherited = !relaxed(packet->worker->dataplane->pipe_ttl);
		return true;
	}
	if (label != LABEL_IPV4_EXPLICIT_NULL && label != LABEL_IPV6_EXPLICIT_NULL) {
		packet_drop(packet, DROP_RESERVED_LABEL);
		return false;
	}
	pop_entropy(packet);
	if (!packet->labels_left && ip_version(packet->data) != (label ? 6 : 4)) {
		packet_drop(packet, DROP_UNKNOWN_PAYLOAD);
		return false;
	}
	TRACE(packet, "pop: explicit null");
	packet->ttl_inherited = !relaxed(packet->worker->dataplane->pipe_ttl);
	return true;
}

/* Likewise. */
static bool look_up(struct packet *packet, uint32_t label)
{
	struct worker *worker = packet->worker;
	struct hit hit = hit_at(worker, &worker->ports[packet->in_port].labels[label]);

	if (unlikely(hit.action->type == ACTION_NONE || hit.action->type == ACTION_UNREACHABLE)) {
		packet_drop(packet,
		            hit.action->type == ACTION_NONE ? DROP_UNKNOWN_LABEL : DROP_NO_ROUTE);
		return false;
	}
	if (!packet_claim(packet, hit, false))
		return false;
	if (!hit.action->label_count)
		pop_entropy(packet);
	if (unlikely(!payload_fits(packet, hit.action->payload))) {
		packet_drop(packet, DROP_UNKNOWN_PAYLOAD);
		return false;
	}
	if (hit.action->type != ACTION_LOOK_BELOW) {
		switch_label(packet, hit);
		return false;
	}
	TRACE(packet, "pop, and look below");
	slot_count(hit.slot, ETHERNET_HEADER + packet->length);
	packet->ttl_inherited = !hit.action->pipe_ttl;
	return true;
}

void mpls_input(struct packet *packet)
{
	packet->labels_left = packet->depth = stack_depth(packet->data, packet->length);
	if (unlikely(!packet->depth || packet->length == packet->depth * (uint32_t)SHIM_BYTES)) {
		bool endless = !packet->depth && packet->length >= SHIM_BYTES;
		packet_drop(packet, endless ? DROP_BAD_LABEL_STACK : DROP_TRUNCATED);
		return;
	}
	while (packet->labels_left) {
		uint32_t label = take_label(packet);
		if (!(label < LABEL_FIRST_UNRESERVED ? pop_reserved(packet, label)
		                                     : look_up(packet, label)))
			return;
	}
	if (ip_version(packet->data) == 4)
		ipv4_input(packet);
	else if (check_payload(packet))
		host_deliver_ip(packet);
}

static __rte_noinline void input_frame(struct worker *worker, unsigned port, struct rte_mbuf *mbuf)
{
	struct packet packet = packet_start(worker, port, mbuf);

	mpls_input(&packet);
}

static inline bool stack_is_sound(uint32_t top, const uint8_t *stack, uint32_t length)
{
	if (likely(top & SHIM_BOTTOM))
		return true;
	unsigned depth = stack_depth(stack, length);
	return depth && depth * SHIM_BYTES < length;
}

/* A frame's way through the common case: a best-effort swap in which nothing is the matter. */
struct swap {
	uint8_t *frame;
	struct slot *slot;
	struct share_use *use; /* NULL if it is not that case */
	adjacency next_hop;
	uint32_t shim, length;
};

/* Copied out once for a burst, so that they stay in registers. */
struct tables {
	struct slot *labels;
	const struct action *actions;
	const struct next_hop *next_hops;
	struct share_use *shares;
	port_set in_port;
};

static inline void plan_swap(const struct worker *worker, const struct tables *tables,
                             struct rte_mbuf *mbuf, struct swap *swap)
{
	uint8_t *frame = rte_pktmbuf_mtod(mbuf, uint8_t *), *stack = frame + ETHERNET_HEADER;
	uint32_t length = mbuf->data_len, shim = load_be32(stack);
	struct slot *slot = &tables->labels[shim_label(shim)];
	uint64_t entry = acquired(slot->entry);
	const struct action *action = &tables->actions[entry_action_index(entry)];
	adjacency next_hop = relaxed(tables->next_hops[action->target].adjacency);
	unsigned out = adjacency_port(next_hop);

	if (unlikely(!(action->swap_ports & tables->in_port) || shim_ttl(shim) <= 1 ||
	             !(next_hop & ADJACENCY_RESOLVED) ||
	             length - SHORTEST_FRAME >= worker->ports[out].swap_lengths ||
	             !stack_is_sound(shim, stack, length - ETHERNET_HEADER))) {
		swap->use = NULL;
		return;
	}
	*swap = (struct swap){
		frame,
		slot,
		&tables->shares[share_index(action->switchlet, out)],
		next_hop,
		shim_make(entry_label(entry), 0, false, 0) |
			((shim - 1) & (SHIM_CLASS_MASK | SHIM_BOTTOM | SHIM_TTL_MASK)),
		length};
	rte_prefetch0(swap->use);
}

/*
 * Swaps in two straight loops, and leaves all else to mpls_input. The first only reads, so that the
 * chains of lookups for several frames overlap; no load in it waits on a store.
 */
void mpls_input_burst(struct worker *worker, unsigned port, struct rte_mbuf **mbufs, unsigned count)
{
	const struct tables tables = {worker->ports[port].labels, worker->dataplane->actions.all,
	                              worker->dataplane->neighbors.next_hops, worker->shares,
	                              PORT_BIT(port)};
	struct swap swaps[BURST];

	for (unsigned i = 0; i < count; i++)
		plan_swap(worker, &tables, mbufs[i], &swaps[i]);
	for (unsigned i = 0; i < count; i++) {
		struct swap swap = swaps[i];
		if (unlikely(!swap.use ||
		             !qos_credit_spend(&swap.use->credit.plentiful, swap.length))) {
			input_frame(worker, port, mbufs[i]);
			continue;
		}
		unsigned out = adjacency_port(swap.next_hop);
		ethernet_set_addresses(swap.frame, swap.next_hop, worker->ports[out].mac);
		store_be32(swap.frame + ETHERNET_HEADER, swap.shim);
		slot_count(swap.slot, swap.length);
		share_use_count(swap.use, swap.length);
		transmit_frame(worker, out, mbufs[i], swap.length);
	}
}
