/* From a Resv to bandwidth and a label: RFC 3209 section 4.1.1. */
#include <sys/param.h>

#include "ctrl/rsvp/lsp.h"

/* RFC 2210 section 2.3.2, and RFC 3209 sections 4.4.3 and 4.7.1 */
bool rsvp_resv_originate(struct rsvp_lsp *lsp, const struct rsvp_message *path)
{
	struct rsvp_message resv = {
		.parts = RSVP_HAS_STYLE,
		.style = lsp->wants_sharing ? RSVP_SHARED_EXPLICIT : RSVP_FIXED_FILTER,
		.flow_count = 1,
		.flows = {{path->tspec, path->sender, .has_record_route = lsp->records_route}},
	};
	struct rsvp_traffic *flowspec = &resv.flows[0].flowspec;
	uint8_t bytes[RSVP_STATE_ROOM];
	struct writer state = writer_of(bytes, sizeof bytes);

	flowspec->service = RSVP_CONTROLLED_LOAD;
	if (path->tspec.service == RSVP_GUARANTEED)
		flowspec->rate = path->tspec.guaranteed_rate;
	if (path->adspec.mtu)
		flowspec->max_packet = MIN(flowspec->max_packet ?: UINT32_MAX, path->adspec.mtu);
	rsvp_objects_encode(&state, &resv);
	return rsvp_bytes_set(&lsp->downstream.received, &state);
}

static void release_label(struct rsvp_lsp *lsp)
{
	if (lsp->label.value)
		signalled_label_release(lsp->rsvp->node, &lsp->label);
}

/* The SE-style LSPs of a session have one booking on a port, and so one rate between them. */
static struct name bucket_of(const struct rsvp_lsp *lsp)
{
	if (!lsp->shared)
		return (struct name){0};
	return name_of(short_text("%08x-%08x-%04x", lsp->key.endpoint, lsp->key.extended_id,
	                          lsp->key.tunnel_id)
	                       .text);
}

/* Section 4.1.1.1: it is ready to forward before the label is given out. */
static bool install(struct rsvp_lsp *lsp, struct rsvp_fault *fault)
{
	struct node *node = lsp->rsvp->node;
	uint32_t policy = lsp->rsvp->settings.egress_label;
	unsigned port = lsp->upstream.neighbor->port;
	struct signalled_entry entry = {.out = LABEL_IMPLICIT_NULL};
	struct error error;

	if (lsp->role == RSVP_EGRESS && policy != RSVP_EGRESS_ALLOCATED) {
		release_label(lsp);
		lsp->in_label = policy == RSVP_EGRESS_EXPLICIT_NULL ? LABEL_IPV4_EXPLICIT_NULL
		                                                    : LABEL_IMPLICIT_NULL;
		return true;
	}
	if (lsp->role == RSVP_TRANSIT)
		entry = (struct signalled_entry){rsvp_path_to(lsp->downstream.neighbor),
		                                 lsp->out_label, lsp->reserved_rate,
		                                 bucket_of(lsp)};
	if (lsp->label.port != port)
		release_label(lsp);
	if (lsp->label.value ? !signalled_label_change(node, &lsp->label, &entry, &error)
	                     : !signalled_label_take(node, lsp->switchlet, port, 0, &entry,
	                                             &lsp->label, &error))
		return rsvp_fault_set(fault, lsp->rsvp, (int)port, RSVP_ROUTING_PROBLEM,
		                      RSVP_LABEL_ALLOCATION_FAILURE, "%s", error.message);
	lsp->in_label = lsp->label.value;
	return true;
}

/* RFC 2205 section 3.1.8: an increase that fails leaves the reservation in place. */
static void resize(struct rsvp_lsp *lsp, uint64_t rate)
{
	struct rsvp_fault fault;

	lsp->capped = lsp->booking && rate > lsp->reserved_rate &&
	              !rsvp_admit(lsp, lsp->downstream.neighbor->port, rate, &fault);
	if (!lsp->capped) {
		lsp->reserved_rate = rate;
		return;
	}
	fault.error.flags = RSVP_IN_PLACE;
	rsvp_reservation_error_send(lsp, fault.error);
}

bool rsvp_reserve(struct rsvp_lsp *lsp, bool changed, struct rsvp_fault *fault)
{
	uint32_t former_label = lsp->in_label;
	struct rsvp_message resv;
	uint64_t rate = 0;

	rsvp_side_read(&lsp->downstream, &resv);
	if (lsp->shared != (resv.style == RSVP_SHARED_EXPLICIT)) {
		rsvp_resv_withdraw(lsp);
		rsvp_unbook(lsp);
		lsp->shared = !lsp->shared;
	}
	/* RFC 2205 section 2.2: no more than the sender can use, which tells sharers apart. */
	rsvp_rate_of(&resv.flows[0].flowspec, &rate);
	resize(lsp, MIN(rate, lsp->rate));
	lsp->out_label = resv.flows[0].label.value;
	/* The label first, so that nothing is preempted for an LSP that cannot have one. */
	if ((lsp->role != RSVP_INGRESS && !install(lsp, fault)) ||
	    (lsp->role != RSVP_EGRESS && !rsvp_book(lsp, fault)))
		return false;
	if (!changed && lsp->reserved && lsp->in_label == former_label)
		return true;
	lsp->reserved = true;
	rsvp_fault_keep(lsp, NULL);
	rsvp_resv_announce(lsp);
	rsvp_lsp_tell(lsp);
	return true;
}

void rsvp_unreserve(struct rsvp_lsp *lsp, bool tear)
{
	if (lsp->reserved) {
		if (tear)
			rsvp_resv_tear_send(lsp, NULL);
		rsvp_resv_withdraw(lsp);
		rsvp_lsp_tell(lsp);
	}
	lsp->reserved = false;
	release_label(lsp);
	rsvp_unbook(lsp);
	rsvp_side_forget(&lsp->downstream, NULL);
	rsvp_bytes_clear(&lsp->downstream.received);
}
