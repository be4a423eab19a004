/* A Resv arrives: RFC 2209, "RESV MESSAGE ARRIVES", and RFC 3209 section 4.1.1.2. */
#include "ctrl/rsvp/lsp.h"

static bool is_acceptable(struct rsvp_label label)
{
	return label.c_type == RSVP_PLAIN &&
	       (label.value == LABEL_IPV4_EXPLICIT_NULL || label.value == LABEL_IMPLICIT_NULL ||
	        (label.value >= LABEL_FIRST_UNRESERVED && label.value <= LABEL_MAX));
}

static bool vet(const struct rsvp_neighbor *neighbor, const struct rsvp_flow *flow,
                const struct writer *state, struct rsvp_fault *fault)
{
	const struct rsvp *rsvp = neighbor->rsvp;
	uint8_t service = flow->flowspec.service;
	int port = (int)neighbor->port;
	uint64_t rate;

	if (!is_acceptable(flow->label))
		return rsvp_fault_set(fault, rsvp, port, RSVP_ROUTING_PROBLEM,
		                      RSVP_UNACCEPTABLE_LABEL,
		                      "the next hop gave no label that can be used");
	if (service && service != RSVP_CONTROLLED_LOAD && service != RSVP_GUARANTEED)
		return rsvp_fault_set(fault, rsvp, port, RSVP_TRAFFIC_CONTROL_ERROR,
		                      RSVP_SERVICE_UNSUPPORTED, "the next hop asks for service %u",
		                      service);
	if (!service || !rsvp_rate_of(&flow->flowspec, &rate))
		return rsvp_fault_set(fault, rsvp, port, RSVP_TRAFFIC_CONTROL_ERROR,
		                      RSVP_BAD_FLOWSPEC, "the next hop asks for no sensible rate");
	return !state->failed || rsvp_fault_set(fault, rsvp, port, RSVP_SYSTEM_ERROR, RSVP_TOO_LONG,
	                                        "the next hop's Resv is too long");
}

/* The Resv as it concerns one flow. */
static void narrow(struct rsvp_message *single, const struct rsvp_message *resv,
                   const struct rsvp_flow *flow)
{
	*single = *resv;
	single->parts &= RSVP_HAS_STYLE | RSVP_HAS_CONFIRM;
	single->flows[0] = *flow;
	single->flow_count = 1;
}

/* RFC 2205 section 3.1.9 */
static void confirm(struct rsvp_lsp *lsp, struct rsvp_message *single)
{
	rsvp_side_address(&lsp->downstream, single);
	single->parts = RSVP_HAS_SESSION | RSVP_HAS_ERROR | RSVP_HAS_CONFIRM | RSVP_HAS_STYLE;
	single->error = (struct rsvp_error){lsp->rsvp->router_id};
	single->flows[0] = (struct rsvp_flow){single->flows[0].flowspec, single->flows[0].filter};
	rsvp_send(lsp->downstream.neighbor, RSVP_RESV_CONFIRM, single);
}

static void take_flow(struct rsvp_lsp *lsp, const struct rsvp_message *resv,
                      const struct rsvp_flow *flow)
{
	struct rsvp_side *side = &lsp->downstream;
	uint8_t bytes[RSVP_STATE_ROOM];
	struct writer state = writer_of(bytes, sizeof bytes);
	struct rsvp_message single;
	struct rsvp_fault fault;

	narrow(&single, resv, flow);
	rsvp_objects_encode(&state, &single);
	if (vet(side->neighbor, flow, &state, &fault)) {
		rsvp_side_hear(side, resv);
		rsvp_outgoing_answered(&side->outgoing);
		rsvp_fault_keep(lsp, NULL);
		if (!rsvp_bytes_set(&side->received, &state))
			return;
		if (rsvp_reserve(lsp, true, &fault)) {
			if (lsp->role == RSVP_INGRESS && resv->parts & RSVP_HAS_CONFIRM &&
			    ipv4_is_unicast(resv->confirm))
				confirm(lsp, &single);
			return;
		}
	}
	rsvp_resv_error_send(side->neighbor, resv, flow, fault.error);
	rsvp_lsp_refuse(lsp, &fault);
}

static void receive_flow(struct rsvp_neighbor *neighbor, const struct rsvp_message *resv,
                         const struct rsvp_flow *flow)
{
	struct rsvp *rsvp = neighbor->rsvp;
	struct rsvp_lsp *lsp = rsvp_lsp_find(rsvp, &resv->session, &flow->filter);

	if (!lsp || lsp->downstream.neighbor != neighbor) {
		bool has_session =
			rsvp_session_first(rsvp, rsvp_key_of(&resv->session, &flow->filter));
		struct rsvp_error error = {rsvp_port_address(rsvp, neighbor->port),
		                           .code = has_session ? RSVP_NO_SENDER : RSVP_NO_PATH};
		rsvp_resv_error_send(neighbor, resv, flow, error);
	} else if (!rsvp_side_is_past(&lsp->downstream, resv) &&
	           !rsvp_record_has_loop(rsvp, flow->record_route)) { /* RFC 3209 section 4.4.4 */
		take_flow(lsp, resv, flow);
	}
}

void rsvp_resv_receive(struct rsvp_neighbor *neighbor, struct rsvp_message *resv)
{
	struct rsvp_error error = {neighbor->rsvp->router_id, 0, resv->refusal.code,
	                           resv->refusal.value};

	if (!error.code && resv->style != RSVP_FIXED_FILTER && resv->style != RSVP_SHARED_EXPLICIT)
		error.code = RSVP_UNKNOWN_STYLE;
	else if (!error.code && !resv->flow_count)
		error.code = RSVP_NO_SENDER;
	if (error.code) {
		rsvp_resv_error_send(neighbor, resv, resv->flow_count ? &resv->flows[0] : NULL,
		                     error);
		return;
	}
	for (unsigned i = 0; i < resv->flow_count; i++)
		receive_flow(neighbor, resv, &resv->flows[i]);
}

/* RFC 2205 section 3.1.9: it goes hop by hop to the receiver that asked for it. */
void rsvp_confirm_receive(struct rsvp_neighbor *neighbor, struct rsvp_message *confirm)
{
	struct rsvp_lsp *lsp =
		rsvp_lsp_find(neighbor->rsvp, &confirm->session, &confirm->flows[0].filter);

	confirm->parts &= ~RSVP_HAS_HOP;
	if (lsp && lsp->upstream.neighbor == neighbor && lsp->downstream.neighbor &&
	    ipv4_is_unicast(confirm->confirm))
		rsvp_send(lsp->downstream.neighbor, RSVP_RESV_CONFIRM, confirm);
}
