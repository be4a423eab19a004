#include "dp/stage/pipeline.h"

#include "dp/stage/host.h"
#include "dp/stage/icmp.h"
#include "dp/stage/ipv4.h"
#include "dp/stage/mpls.h"
#include "dp/stage/transmit.h"
#include "dp/stage/vlan.h"

enum lane { LANE_MPLS, LANE_IPV4, LANE_VLAN, LANE_OTHER, LANE_BAD_LENGTH };

enum { ARP_BYTES = 28 };

/* Takes the port's fields by value, so that the loop over a burst keeps them in registers. */
static inline enum lane classify(const uint8_t *frame, uint32_t length, uint64_t mac,
                                 uint32_t longest_frame, bool routed)
{
	uint16_t ethertype = load_be16(frame + ETHER_TYPE_AT);

	if (unlikely(length - ETHERNET_HEADER > longest_frame - ETHERNET_HEADER))
		return LANE_BAD_LENGTH;
	bool own_mac = ethernet_destination(frame) == mac;
	if (likely(own_mac && ethertype == ETHER_TYPE_MPLS))
		return LANE_MPLS;
	if (ethertype_is_tag(ethertype))
		return length < ETHERNET_HEADER + TAG_BYTES ? LANE_BAD_LENGTH : LANE_VLAN;
	/* A labelled broadcast would be switched by every router on the link. */
	if (!own_mac && !(routed && (frame[0] & 1) && ethertype != ETHER_TYPE_MPLS))
		return LANE_VLAN;
	return ethertype == ETHER_TYPE_IPV4 ? LANE_IPV4 : LANE_OTHER;
}

static void input_other(struct packet *packet)
{
	uint16_t ethertype = load_be16(packet_frame(packet) + ETHER_TYPE_AT);
	enum drop_reason reason = DROP_UNKNOWN_ETHERTYPE;

	if (ethertype == ETHER_TYPE_ARP)
		reason = packet->length < ARP_BYTES ? DROP_TRUNCATED : DROP_NONE;
	else if (ethertype == ETHER_TYPE_IPV6)
		reason = packet->length && ip_version(packet->data) == 6
		                 ? ip_check(packet->data, &packet->length)
		                 : DROP_BAD_IP_HEADER;
	if (reason != DROP_NONE)
		packet_drop(packet, reason);
	else if (ethertype == ETHER_TYPE_ARP)
		host_deliver_frame(packet, HOST_ARP);
	else
		host_deliver_ip(packet);
}

/* One frame by itself: what no burst stage takes, and everything while a trace runs. */
static __rte_noinline void input_frame(struct worker *worker, unsigned port, struct rte_mbuf *mbuf,
                                       enum lane lane)
{
	struct packet packet = packet_start(worker, port, mbuf);
	struct trace_record *record = worker->trace ? trace_begin(worker, port, mbuf) : NULL;

	packet.trace = record;
	switch (lane) {
	case LANE_MPLS:
		mpls_input(&packet);
		break;
	case LANE_IPV4:
		ipv4_input(&packet);
		break;
	case LANE_VLAN:
		vlan_input(&packet);
		break;
	case LANE_OTHER:
		input_other(&packet);
		break;
	case LANE_BAD_LENGTH:
		packet_drop(&packet,
		            mbuf->pkt_len < SHORTEST_FRAME ? DROP_TRUNCATED : DROP_OVERSIZED);
		break;
	}
	if (record)
		trace_finish(worker, record);
}

uint64_t pipeline_receive(struct worker *worker, unsigned port, struct rte_mbuf **mbufs,
                          unsigned count)
{
	const struct worker_port *in = &worker->ports[port];
	struct rte_mbuf *labelled[BURST], *routed[BURST], *bridged[BURST];
	unsigned labelled_count = 0, routed_count = 0, bridged_count = 0;
	struct slot *labels = in->labels;
	uint64_t bytes = 0, mac = in->mac;
	uint32_t longest_frame = in->longest_frame;
	bool has_address = in->subnet.address, tracing = worker->trace;

	for (unsigned i = 0; i < count; i++) {
		struct rte_mbuf *mbuf = mbufs[i];
		const uint8_t *frame = rte_pktmbuf_mtod(mbuf, const uint8_t *);
		enum lane lane = classify(frame, mbuf->pkt_len, mac, longest_frame, has_address);

		bytes += mbuf->pkt_len;
		if (unlikely(tracing) || lane > LANE_VLAN) {
			input_frame(worker, port, mbuf, lane);
		} else if (likely(lane == LANE_MPLS)) {
			rte_prefetch0(mpls_top_slot(labels, frame));
			labelled[labelled_count++] = mbuf;
		} else if (lane == LANE_IPV4) {
			routed[routed_count++] = mbuf;
		} else {
			bridged[bridged_count++] = mbuf;
		}
	}
	if (labelled_count)
		mpls_input_burst(worker, port, labelled, labelled_count);
	if (routed_count)
		ipv4_input_burst(worker, port, routed, routed_count);
	if (bridged_count)
		vlan_input_burst(worker, port, bridged, bridged_count);
	return bytes;
}

void pipeline_run_errand(struct worker *worker, struct rte_mbuf *mbuf)
{
	struct packet packet = packet_start(worker, mbuf->port, mbuf);
	enum errand errand = *mbuf_note(mbuf);

	if (errand == ERRAND_UNREACHABLE) {
		if (load_be16(packet_frame(&packet) + ETHER_TYPE_AT) == ETHER_TYPE_IPV4)
			icmp_reject(&packet, DROP_NO_NEIGHBOR, 0);
		else
			packet_drop(&packet, DROP_NO_NEIGHBOR);
		return;
	}
	packet.from_router = true;
	if (errand == ERRAND_FROM_HOST && ipv4_take_from_host(&packet))
		return;
	/* The port may have been opened afresh, with a smaller MTU, while the frame waited. */
	if (mbuf->data_len > worker->ports[packet.in_port].longest_frame) {
		packet_drop(&packet, DROP_TOO_BIG);
		return;
	}
	frame_pad(mbuf);
	transmit_frame(worker, packet.in_port, mbuf, mbuf->data_len);
}
