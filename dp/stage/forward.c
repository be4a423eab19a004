#include "dp/stage/forward.h"

#include "dp/stage/host.h"
#include "dp/stage/police.h"
#include "dp/stage/transmit.h"

enum { PIPE_TTL = 255 };

void forward_frame(struct packet *packet, struct hit hit, struct destination destination,
                   unsigned new_labels)
{
	struct worker *worker = packet->worker;
	const struct action *owner = packet->owner.action;
	unsigned port = adjacency_port(destination.adjacency);
	uint64_t departure = 0;

	if (unlikely(owner != hit.action) &&
	    !(relaxed(worker->dataplane->switchlet_ports[owner->switchlet]) & PORT_BIT(port))) {
		packet_drop(packet, DROP_OUTSIDE_SWITCHLET);
		return;
	}
	if (unlikely(!relaxed(worker->dataplane->ports[port].up))) {
		packet_drop(packet, DROP_PORT_DOWN);
		return;
	}
	frame_pad(packet->mbuf);
	/* The router's own packets must get out even where the switchlets leave nothing over. */
	bool exempt = unlikely(packet->from_router) && !action_is_policed(owner);
	if (!exempt && !police(packet, port, new_labels, &departure))
		return;
	slot_count(hit.slot, packet->mbuf->data_len);
	if (unlikely(!(destination.adjacency & ADJACENCY_RESOLVED))) {
		host_resolve(packet, port, destination.address);
		return;
	}
	TRACE(packet, "transmit: %u bytes on %s to %s", packet->mbuf->data_len,
	      worker->dataplane->ports[port].device.name, trace_mac(packet_frame(packet)).text);
	if (unlikely(departure))
		shaper_transmit(worker, port, owner->switchlet, packet->mbuf, departure);
	else
		transmit_frame(worker, port, packet->mbuf, packet->mbuf->data_len);
}

/* RFC 6790 section 4.2: below the label at `at`, which hands on its bottom-of-stack bit. */
static unsigned write_entropy(struct packet *packet, uint8_t *at, uint32_t entropy)
{
	uint32_t tunnel = load_be32(at);

	store_be32(at, tunnel & ~SHIM_BOTTOM);
	store_be32(at + SHIM_BYTES,
	           shim_make(LABEL_ENTROPY_INDICATOR, shim_class(tunnel), false, shim_ttl(tunnel)));
	store_be32(at + 2 * SHIM_BYTES,
	           shim_make(entropy, shim_class(tunnel), tunnel & SHIM_BOTTOM, 0));
	TRACE(packet, "entropy: label %u, below the next", entropy);
	return 2 * SHIM_BYTES;
}

/* RFC 3443 sections 3.5 and 3.6. */
static void write_labels(struct packet *packet, struct hit hit, uint8_t *at, bool alert,
                         uint32_t entropy)
{
	unsigned count = hit.action->label_count, class = packet->traffic_class;
	unsigned pushed_ttl = hit.action->pipe_ttl ? PIPE_TTL : packet->ttl;

	if (alert) {
		store_be32(at, shim_make(LABEL_ROUTER_ALERT, class, false, packet->ttl));
		at += SHIM_BYTES;
	}
	for (unsigned i = 0; i < count; i++, at += SHIM_BYTES) {
		bool lowest = i + 1 == count;
		uint32_t shim = shim_make(lowest ? hit.label : hit.action->upper_labels[i], class,
		                          lowest && !packet->labels_left,
		                          lowest && packet->swapped ? packet->ttl : pushed_ttl);
		store_be32(at, shim);
		if (unlikely(entropy) && !i)
			at += write_entropy(packet, at, entropy);
		TRACE(packet, "%s: label %u, class %u, ttl %u",
		      lowest && packet->swapped ? "swap" : "push", shim_label(shim), class,
		      shim_ttl(shim));
	}
}

void forward_to_neighbor(struct packet *packet, struct hit hit, struct destination destination)
{
	const struct worker_port *out =
		&packet->worker->ports[adjacency_port(destination.adjacency)];
	bool labelled = hit.action->label_count || packet->labels_left;
	bool alert = packet->router_alert && labelled; /* it may not be the bottom label */
	unsigned new_labels = hit.action->label_count + alert + 2 * hit.action->entropy;
	/* While the frame is still as it came. Fragments are to go the way of the whole. */
	if (unlikely(hit.action->entropy) && !packet->entropy)
		packet->entropy = balance_entropy_label(packet);
	uint32_t room = (labelled ? out->mpls_mtu : out->mtu) - new_labels * SHIM_BYTES;

	TRACE(packet, "next hop: %s", ipv4_text(destination.address).text);
	if (unlikely(!out->open)) {
		packet_drop(packet, DROP_PORT_DOWN);
		return;
	}
	if (unlikely(packet->length > room)) {
		forward_too_big(packet, hit, destination, room);
		return;
	}
	unsigned vid = hit.action->label_count ? 0 : hit.action->tags.push;
	unsigned header = ETHERNET_HEADER + (vid ? TAG_BYTES : 0);
	uint8_t *frame = packet_reframe(packet, header + new_labels * SHIM_BYTES);
	if (!frame)
		return;
	if (packet->ttl_exposed && packet->labels_left)
		packet->data[SHIM_BYTES - 1] = packet->ttl;
	else if (packet->ttl_exposed)
		ip_set_ttl(packet->data, packet->ttl);
	write_labels(packet, hit, frame + header, alert, packet->entropy);
	ethernet_set_addresses(frame, destination.adjacency, out->mac);
	if (unlikely(vid))
		store_be32(frame + ETHER_TYPE_AT, (uint32_t)ETHER_TYPE_CUSTOMER_TAG << 16 |
		                                          packet->traffic_class << 13 | vid);
	store_be16(frame + header - sizeof(uint16_t),
	           labelled ? ETHER_TYPE_MPLS : ip_ethertype(packet->data));
	forward_frame(packet, hit, destination, new_labels);
}
