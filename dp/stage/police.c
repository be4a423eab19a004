#include "dp/stage/police.h"

/* Writes the class where the next router will look: labels, a tag, or the DSCP. */
static void remark(struct rte_mbuf *mbuf, unsigned new_labels, unsigned class)
{
	enum { DROP_ELIGIBLE = 0x1000, ECN_MASK = 3 };
	uint8_t *frame = rte_pktmbuf_mtod(mbuf, uint8_t *), *header = frame + ETHERNET_HEADER;
	uint16_t ethertype = load_be16(frame + ETHER_TYPE_AT), first = load_be16(header);
	uint32_t length = mbuf->data_len - ETHERNET_HEADER;

	if (ethertype == ETHER_TYPE_MPLS) {
		for (unsigned i = 0; i < RTE_MAX(new_labels, 1u); i++, header += SHIM_BYTES)
			store_be32(header, (load_be32(header) & ~SHIM_CLASS_MASK) |
			                           shim_make(0, class, 0, 0));
	} else if (ethertype_is_tag(ethertype)) {
		store_be16(header, class << 13 | DROP_ELIGIBLE | (first & TAG_VID_MASK));
	} else if (ethertype == ETHER_TYPE_IPV4 && ipv4_check(header, &length) == DROP_NONE) {
		ipv4_set_word(header, 0, (first & (0xff00 | ECN_MASK)) | class << 5);
	} else if (ethertype == ETHER_TYPE_IPV6) {
		store_be16(header, (first & (0xf00f | ECN_MASK << 4)) | class << 9);
	}
}

/* Takes the frame's tokens, all or none. */
static enum drop_reason admit(struct worker *worker, struct hit owner, unsigned port,
                              uint32_t bytes, enum qos_color *color)
{
	size_t index = share_index(owner.action->switchlet, port);
	struct qos_share *share = &worker->dataplane->shares[index];
	struct qos_share_credit *credit = &worker->shares[index].credit;
	struct qos_meter *meter = &worker->dataplane->actions.meters[owner.action->meter];
	struct qos_meter_credit *meter_credit = &worker->meter_credit[owner.action->meter];
	bool metered = owner.action->meter;

	*color = metered ? qos_meter_color(meter, meter_credit, bytes, worker->now) : QOS_GREEN;
	if (*color == QOS_RED)
		return DROP_ENTRY_RATE;
	if (metered && *color == QOS_GREEN
	            ? qos_share_admit_guaranteed(share, credit, bytes, worker->now)
	            : qos_share_admit(share, credit, &owner.slot->turn, bytes, worker->now))
		return DROP_NONE;
	if (metered)
		qos_meter_refund(meter, meter_credit, bytes, *color);
	return DROP_SWITCHLET_RATE;
}

bool police_slowly(struct packet *packet, unsigned port, unsigned new_labels)
{
	const struct action *owner = packet->owner.action;
	struct share_use *use = &packet->worker->shares[share_index(owner->switchlet, port)];
	uint32_t bytes = packet->mbuf->data_len;
	enum qos_color color;
	enum drop_reason reason = admit(packet->worker, packet->owner, port, bytes, &color);

	if (reason != DROP_NONE) {
		slot_count_drop(packet->owner.slot);
		counter_add(&use->dropped, 1);
		packet_drop(packet, reason);
		return false;
	}
	if (color == QOS_YELLOW) {
		TRACE(packet, "police: above its guarantee, re-marked to class %u",
		      owner->remark_class);
		remark(packet->mbuf, new_labels, owner->remark_class);
	} else if (action_is_policed(owner)) {
		TRACE(packet, "police: %u bytes within its %s", bytes,
		      owner->meter ? "guarantee" : "switchlet's bandwidth");
	}
	share_use_count(use, bytes);
	return true;
}
