/*
 * The Resv that goes upstream. In the SE style it lists every LSP of the session that came from
 * that neighbour (RFC 3209 section 4.6.4), since a Resv replaces the one before it.
 */
#include <sys/param.h>

#include "ctrl/rsvp/lsp.h"

static bool goes_with(const struct rsvp_lsp *other, const struct rsvp_lsp *lsp)
{
	return other != lsp && lsp->shared && other->shared && other->reserved &&
	       other->upstream.neighbor == lsp->upstream.neighbor && !other->upstream.stale;
}

void rsvp_resv_announce(struct rsvp_lsp *lsp)
{
	if (!lsp->upstream.neighbor || lsp->upstream.stale) /* RFC 3473 section 9.5.3 */
		return;
	/* One message ID then stands for them all. */
	RSVP_SESSION_FOREACH(each, lsp)
		if (goes_with(each, lsp) && rsvp_reduces_refresh(lsp->upstream.neighbor))
			rsvp_outgoing_cancel(&each->upstream.outgoing);
	rsvp_side_trigger(&lsp->upstream);
}

void rsvp_resv_withdraw(struct rsvp_lsp *lsp)
{
	if (!lsp->reserved)
		return;
	rsvp_outgoing_cancel(&lsp->upstream.outgoing);
	RSVP_SESSION_FOREACH(each, lsp)
		if (goes_with(each, lsp))
			rsvp_resv_announce(each);
}

/* The larger rates, and the smaller packet sizes. */
static void merge(struct rsvp_traffic *merged, const struct rsvp_traffic *other)
{
	merged->rate = MAX(merged->rate, other->rate);
	merged->bucket = MAX(merged->bucket, other->bucket);
	merged->peak = MAX(merged->peak, other->peak);
	merged->guaranteed_rate = MAX(merged->guaranteed_rate, other->guaranteed_rate);
	merged->min_unit = MIN(merged->min_unit, other->min_unit);
	merged->max_packet = MIN(merged->max_packet, other->max_packet);
}

static void add_flow(struct rsvp_message *resv, const struct rsvp_lsp *lsp, struct rsvp_flow flow,
                     struct writer *records)
{
	flow.label = (struct rsvp_label){lsp->in_label, RSVP_PLAIN};
	if (lsp->capped)
		flow.flowspec.rate = flow.flowspec.peak = flow.flowspec.guaranteed_rate =
			te_bandwidth_of(lsp->reserved_rate);
	/* RFC 3209 section 4.4.3 */
	flow.has_record_route &= lsp->records_route && rsvp_record_has_room(flow.record_route);
	if (flow.has_record_route)
		flow.record_route = rsvp_record_push(records, &lsp->upstream, flow.record_route);
	resv->flows[resv->flow_count++] = flow;
	merge(&resv->flows[0].flowspec, &flow.flowspec);
}

void rsvp_resv_encode(struct writer *writer, struct rsvp_lsp *lsp)
{
	uint8_t bytes[RSVP_MAX_FLOWS * RSVP_MAX_ROUTE_BYTES];
	struct writer records = writer_of(bytes, sizeof bytes);
	struct rsvp_message resv, other;

	rsvp_side_read(&lsp->downstream, &resv);
	rsvp_side_address(&lsp->upstream, &resv);
	resv.parts |= RSVP_HAS_TIME;
	resv.flow_count = 0;
	add_flow(&resv, lsp, resv.flows[0], &records);
	RSVP_SESSION_FOREACH(each, lsp) {
		if (!goes_with(each, lsp))
			continue;
		rsvp_side_read(&each->downstream, &other);
		add_flow(&resv, each, other.flows[0], &records);
	}
	rsvp_objects_encode(writer, &resv);
}

void rsvp_resv_outline(const struct rsvp_lsp *lsp, const struct rsvp_side *towards,
                       struct rsvp_message *message)
{
	rsvp_side_read(&lsp->downstream, message);
	message->parts = RSVP_HAS_STYLE;
	message->opaque_length = 0;
	message->flows[0] =
		(struct rsvp_flow){message->flows[0].flowspec, message->flows[0].filter};
	rsvp_side_address(towards, message);
}
