#include "dp/stage/vlan.h"

#include "dp/stage/filter.h"
#include "dp/stage/forward.h"
#include "dp/stage/ipv4.h"

enum { LOOKUP_BURST = RTE_HASH_LOOKUP_BULK_MAX, MATCHED_TAGS = 2 };

/* How many whole tags, up to two, start at the frame's ethertype. */
static unsigned count_tags(const uint8_t *frame, uint32_t length)
{
	unsigned count = 0;

	while (count < MATCHED_TAGS && length >= ETHERNET_HEADER + (count + 1) * TAG_BYTES &&
	       ethertype_is_tag(load_be16(frame + ETHER_TYPE_AT + count * TAG_BYTES)))
		count++;
	return count;
}

static uint16_t tag_control(const uint8_t *frame, unsigned tag)
{
	return load_be16(frame + ETHERNET_HEADER + tag * TAG_BYTES);
}

static void read_match(const struct rte_mbuf *mbuf, unsigned port, struct vlan_match *match)
{
	const uint8_t *frame = rte_pktmbuf_mtod(mbuf, const uint8_t *);
	unsigned tags = count_tags(frame, mbuf->data_len);

	match->port = port;
	match->vid = tags > 0 ? tag_control(frame, 0) & TAG_VID_MASK : 0;
	match->inner_vid = tags > 1 ? tag_control(frame, 1) & TAG_VID_MASK : 0;
	memcpy(&match->mac, frame, sizeof match->mac);
}

/* False if it dropped the packet. */
static bool edit_tags(struct packet *packet, struct tag_edits edits, unsigned tags)
{
	uint8_t addresses[ETHER_TYPE_AT], *frame = packet_frame(packet);
	uint16_t priority = tags ? tag_control(frame, 0) & ~TAG_VID_MASK : 0;

	TRACE(packet, "tags: pop %u, swap to %u, push %u", edits.pop, edits.swap, edits.push);
	memcpy(addresses, frame, sizeof addresses);
	packet->data += edits.pop * TAG_BYTES;
	packet->length -= edits.pop * TAG_BYTES;
	if (edits.swap)
		store_be16(packet->data, (load_be16(packet->data) & ~TAG_VID_MASK) | edits.swap);
	frame = packet_reframe(packet, ETHERNET_HEADER + (edits.push ? TAG_BYTES : 0));
	if (!frame)
		return false;
	memcpy(frame, addresses, sizeof addresses);
	if (edits.push)
		store_be16(frame + ETHERNET_HEADER, priority | edits.push);
	if (edits.push || edits.tpid)
		store_be16(frame + ETHER_TYPE_AT, edits.tpid ?: ETHER_TYPE_CUSTOMER_TAG);
	return true;
}

static bool fits(const struct packet *packet, const struct worker_port *out)
{
	const uint8_t *frame = packet_frame(packet);
	uint32_t length = packet->mbuf->data_len;

	if (likely(length <= ETHERNET_HEADER + (uint32_t)RTE_MIN(out->mtu, out->mpls_mtu)))
		return true;
	unsigned header = ETHERNET_HEADER + count_tags(frame, length) * TAG_BYTES;
	return length - header <=
	       (load_be16(frame + header - 2) == ETHER_TYPE_MPLS ? out->mpls_mtu : out->mtu);
}

void vlan_output(struct packet *packet, struct hit hit)
{
	struct tag_edits edits = hit.action->tags;
	const struct worker_port *out = &packet->worker->ports[hit.action->target];

	if ((edits.pop || edits.swap || edits.push) &&
	    !edit_tags(packet, edits, count_tags(packet_frame(packet), packet->mbuf->data_len)))
		return;
	if (unlikely(!out->open || !fits(packet, out)))
		packet_drop(packet, out->open ? DROP_TOO_BIG : DROP_PORT_DOWN);
	else
		forward_frame(packet, hit,
		              (struct destination){ADJACENCY_RESOLVED |
		                                   adjacency_unresolved(hit.action->target)},
		              0);
}

/* Tagged IPv4 for the router's own MAC may still be a classifier's. */
static void miss(struct packet *packet)
{
	const uint8_t *frame = packet_frame(packet);
	unsigned tags = count_tags(frame, packet->mbuf->data_len);

	packet->vid = tags ? tag_control(frame, 0) & TAG_VID_MASK : 0;
	if (packet->vid && filters_in_use(packet->worker) &&
	    load_be16(frame + ETHER_TYPE_AT + TAG_BYTES) == ETHER_TYPE_IPV4 &&
	    ethernet_destination(frame) == packet->worker->ports[packet->in_port].mac) {
		packet->data += TAG_BYTES;
		packet->length -= TAG_BYTES;
		ipv4_input(packet);
	} else {
		packet_drop(packet, tags ? DROP_UNKNOWN_VLAN : DROP_NOT_FOR_US);
	}
}

static void bridge(struct packet *packet, struct slot *slot)
{
	struct hit hit = hit_at(packet->worker, slot);

	if (unlikely(hit.action->type == ACTION_NONE))
		miss(packet);
	else if (packet_claim(packet, hit, false))
		vlan_output(packet, hit);
}

void vlan_input(struct packet *packet)
{
	const struct vlan_table *table = &packet->worker->dataplane->vlans;
	struct vlan_match match;
	uint32_t slot;

	read_match(packet->mbuf, packet->in_port, &match);
	vlan_table_lookup(table, packet->in_port, &match, &slot, 1);
	TRACE(packet, "vlan: vid %u, inner vid %u, %s", match.vid, match.inner_vid,
	      slot ? "an entry matches" : "no entry");
	bridge(packet, &table->slots.of_worker[packet->worker->number][slot]);
}

void vlan_input_burst(struct worker *worker, unsigned port, struct rte_mbuf **mbufs, unsigned count)
{
	const struct vlan_table *table = &worker->dataplane->vlans;
	struct slot *slots = table->slots.of_worker[worker->number];
	struct vlan_match matches[BURST];
	uint32_t found[BURST];

	for (unsigned i = 0; i < count; i++)
		read_match(mbufs[i], port, &matches[i]);
	for (unsigned i = 0; i < count; i += LOOKUP_BURST)
		vlan_table_lookup(table, port, matches + i, found + i,
		                  RTE_MIN(count - i, (unsigned)LOOKUP_BURST));
	for (unsigned i = 0; i < count; i++)
		rte_prefetch0(&slots[found[i]]);
	for (unsigned i = 0; i < count; i++) {
		struct packet packet = packet_start(worker, port, mbufs[i]);
		bridge(&packet, &slots[found[i]]);
	}
}
