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

/* The buckets that one frame draws on. */
struct account {
	struct qos_share *share;
	struct share_use *use;
	struct qos_meter *meter; /* NULL for best effort */
	struct qos_meter_credit *meter_credit;
};

static struct account account_of(struct worker *worker, const struct action *owner, unsigned port)
{
	size_t index = share_index(owner->switchlet, port);

	return (struct account){&worker->dataplane->shares[index], &worker->shares[index],
	                        owner->meter ? &worker->dataplane->actions.meters[owner->meter]
	                                     : NULL,
	                        &worker->meter_credit[owner->meter]};
}

/* Takes the frame's tokens, all or none. */
static enum drop_reason admit(struct packet *packet, struct account account, bool crowded,
                              enum qos_color *color)
{
	struct qos_share_credit *credit = &account.use->credit;
	uint32_t bytes = packet->mbuf->data_len;
	uint64_t now = packet->worker->now;

	*color = account.meter ? qos_meter_color(account.meter, account.meter_credit, bytes, now)
	                       : QOS_GREEN;
	if (*color == QOS_RED)
		return DROP_ENTRY_RATE;
	if (account.meter && *color == QOS_GREEN
	            ? qos_share_admit_guaranteed(account.share, credit, bytes, now)
	            : qos_share_admit(account.share, credit, &packet->owner.slot->turn, bytes,
	                              crowded, now))
		return DROP_NONE;
	if (account.meter)
		qos_meter_refund(account.meter, account.meter_credit, bytes, *color);
	return DROP_SWITCHLET_RATE;
}

/* A connection that re-marks keeps its switchlet's time, or its colours would pass each other. */
static bool keeps_own_time(struct account account)
{
	return account.meter && relaxed(account.meter->excess) == QOS_EXCESS_RED;
}

static uint64_t departure_time(struct account account, uint64_t now)
{
	uint64_t tolerance = rte_get_tsc_hz() / 500; /* two leases */

	if (keeps_own_time(account))
		return RTE_MAX(qos_bucket_full_at(&account.meter->committed), now) - tolerance;
	return RTE_MAX(relaxed(account.share->limited) ? qos_bucket_full_at(&account.share->bucket)
	                                               : 0,
	               now) -
	       tolerance;
}

static enum drop_reason admit_shaped(struct packet *packet, struct account account, unsigned port,
                                     enum qos_color *color, uint64_t *departure)
{
	struct worker *worker = packet->worker;
	uint32_t room =
		SHAPER_FRAMES / RTE_MAX(relaxed(worker->dataplane->switchlet_counts[port]), 1u);
	uint64_t horizon = shaper_horizon(&worker->shaper);
	/* An entry that keeps its own time takes no turns, so that word is free. */
	uint32_t *latest = keeps_own_time(account)
	                           ? &packet->owner.slot->turn
	                           : &worker->shaper.latest[account.use - worker->shares];

	/* Taken before its own tokens: a frame waits for those ahead of it, not for itself. */
	*departure = departure_time(account, worker->now);
	/* A new rate or burst can set the bucket's clock back, behind frames that still wait. */
	if (account.use->held)
		*departure = RTE_MAX(*departure, shaper_time_of(&worker->shaper, *latest));
	uint64_t wait = RTE_MAX(*departure, worker->now) - worker->now;
	/* Best effort leaves a quarter of the room to the guarantees. */
	if (wait &&
	    (wait > horizon || account.use->held >= (account.meter ? room : room - room / 4)))
		return DROP_SHAPER_FULL;
	bool crowded = wait && (wait > horizon / 2 || account.use->held >= room / 2);
	enum drop_reason reason = admit(packet, account, crowded, color);
	if (reason == DROP_NONE)
		*latest = shaper_slot_at(&worker->shaper, *departure);
	return reason;
}

bool police_slowly(struct packet *packet, unsigned port, unsigned new_labels, uint64_t *departure)
{
	const struct action *owner = packet->owner.action;
	struct account account = account_of(packet->worker, owner, port);
	uint32_t bytes = packet->mbuf->data_len;
	enum qos_color color = QOS_RED;
	enum drop_reason reason = packet->worker->ports[port].shaping_pool
	                                  ? admit_shaped(packet, account, port, &color, departure)
	                                  : admit(packet, account, false, &color);

	if (reason != DROP_NONE) {
		slot_count_drop(packet->owner.slot);
		counter_add(&account.use->dropped, 1);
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
	if (*departure > packet->worker->now)
		TRACE(packet, "shape: held for %.1f ms",
		      1e3 * (double)(*departure - packet->worker->now) / (double)rte_get_tsc_hz());
	share_use_count(account.use, bytes);
	return true;
}
