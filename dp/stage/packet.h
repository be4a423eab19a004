/*
 * One packet on its way through the stages. They decide first and move a cursor; the frame is
 * rewritten only at the end, so that an error can still quote it as it came.
 * A function that is given a packet disposes of it, unless it says otherwise.
 */
#pragma once

#include "dp/stage/headers.h"
#include "dp/trace.h"
#include "dp/worker.h"

/* An entry that a packet matched. */
struct hit {
	struct slot *slot;
	const struct action *action;
	uint32_t label;
};

struct packet {
	struct worker *worker;
	struct rte_mbuf *mbuf;
	struct trace_record *trace; /* NULL unless it is being traced */
	uint8_t *data;              /* the first header that is not yet used up */
	uint32_t length;            /* from there on */
	uint8_t in_port;
	uint8_t depth;       /* of the label stack that it came with */
	uint8_t labels_left; /* at `data` */
	uint8_t ttl;         /* incoming, until a stage decides to forward it; then outgoing */
	uint8_t traffic_class;
	bool ttl_inherited; /* from a label popped under the uniform model */
	bool ttl_exposed;   /* the header at `data` is to be given `ttl` */
	bool swapped;       /* the lowest new label stands in for the one matched */
	bool router_alert;
	bool from_router;
	uint32_t entropy; /* the entropy label that it is to be given, once that is known */
	bool confined;    /* it has passed a tenant's entry, and stays in that switchlet */
	uint16_t vid;     /* of the tag that IPv4 for the classifiers came under, or 0 */
	struct hit owner; /* whose switchlet and meter it is charged to */
};

#define TRACE(packet, ...) \
	do { \
		if (unlikely((packet)->trace)) \
			trace_step((packet)->trace, __VA_ARGS__); \
	} while (0)

static inline uint8_t *packet_frame(const struct packet *packet)
{
	return rte_pktmbuf_mtod(packet->mbuf, uint8_t *);
}

/* With the cursor after the Ethernet header. */
static inline struct packet packet_start(struct worker *worker, unsigned port,
                                         struct rte_mbuf *mbuf)
{
	return (struct packet){
		.worker = worker,
		.mbuf = mbuf,
		.data = rte_pktmbuf_mtod(mbuf, uint8_t *) + ETHERNET_HEADER,
		.length = mbuf->data_len - ETHERNET_HEADER,
		.in_port = port,
	};
}

static inline void mbuf_drop(struct worker *worker, struct rte_mbuf *mbuf, enum drop_reason reason)
{
	counter_add(&worker->drops[reason], 1);
	rte_pktmbuf_free(mbuf);
}

/* All of a drop but the freeing. */
static inline void packet_count_drop(struct packet *packet, enum drop_reason reason)
{
	TRACE(packet, "drop: %s", drop_reason_name(reason));
	counter_add(&packet->worker->drops[reason], 1);
	if (packet->owner.action)
		counter_add(
			&packet->worker->switchlet_drops[packet->owner.action->switchlet][reason],
			1);
}

static inline void packet_drop(struct packet *packet, enum drop_reason reason)
{
	packet_count_drop(packet, reason);
	rte_pktmbuf_free(packet->mbuf);
}

/* Makes the frame run from `start` to the end of the packet. NULL, and dropped, without room. */
static inline uint8_t *packet_reframe(struct packet *packet, unsigned header_bytes)
{
	struct rte_mbuf *mbuf = packet->mbuf;
	ptrdiff_t offset = packet->data - (uint8_t *)mbuf->buf_addr - (ptrdiff_t)header_bytes;

	if (unlikely(offset < 0)) {
		packet_drop(packet, DROP_NO_BUFFER);
		return NULL;
	}
	mbuf->data_off = offset;
	mbuf->pkt_len = mbuf->data_len = header_bytes + packet->length;
	return packet_frame(packet);
}

static inline struct hit hit_at(const struct worker *worker, struct slot *slot)
{
	uint64_t entry = acquired(slot->entry);

	return (struct hit){slot, &worker->dataplane->actions.all[entry_action_index(entry)],
	                    entry_label(entry)};
}

static inline bool action_is_policed(const struct action *action)
{
	return action->switchlet || action->meter;
}

/* Puts the packet under the entry's switchlet. False, and dropped, if it may not use the entry. */
static inline bool packet_claim(struct packet *packet, struct hit hit, bool is_route)
{
	const struct action *owner = packet->owner.action;

	if (unlikely(!(hit.action->in_ports & PORT_BIT(packet->in_port))) && !packet->from_router) {
		packet_drop(packet, DROP_OUTSIDE_SWITCHLET);
		return false;
	}
	if (unlikely(packet->confined) && owner && hit.action->switchlet != owner->switchlet) {
		/* All that it may use of others' is the operator's plain IP routing, at its own
		 * cost. */
		if (is_route && !action_is_policed(hit.action) && !hit.action->label_count)
			return true;
		packet_drop(packet, DROP_FOREIGN_PATH);
		return false;
	}
	if (!owner || !action_is_policed(owner) || (action_is_policed(hit.action) && !owner->meter))
		packet->owner = hit;
	packet->confined |= hit.action->confined;
	return true;
}

/* True if one more event keeps to `rate` a second, in bursts of up to a tenth of that. */
static inline bool pacer_allows(struct pacer *pacer, uint64_t now, unsigned rate)
{
	uint64_t second = rte_get_tsc_hz();

	if (pacer->busy_until > now + second / 10)
		return false;
	pacer->busy_until = RTE_MAX(pacer->busy_until, now) + second / rate;
	return true;
}

static inline struct switchlet_pacers *packet_pacers(const struct packet *packet)
{
	return &packet->worker
	                ->switchlet_pacers[packet->owner.action ? packet->owner.action->switchlet
	                                                        : 0];
}
