/* PathErr and ResvErr: RFC 2205 sections 3.1.7 and 3.1.8. */
#include "ctrl/rsvp/lsp.h"

enum { PATH_STATE_REMOVED = 0x04 }; /* RFC 3473 section 4.4 */

void rsvp_path_error_send(struct rsvp_neighbor *to, const struct rsvp_message *path,
                          struct rsvp_error error)
{
	struct rsvp_message message = *path;

	message.parts &= RSVP_HAS_SESSION | RSVP_HAS_SENDER | RSVP_HAS_TSPEC | RSVP_HAS_ADSPEC;
	message.parts |= RSVP_HAS_ERROR;
	message.error = error;
	message.opaque_length = message.flow_count = 0;
	rsvp_send(to, RSVP_PATH_ERROR, &message);
}

void rsvp_resv_error_send(struct rsvp_neighbor *to, const struct rsvp_message *resv,
                          const struct rsvp_flow *flow, struct rsvp_error error)
{
	struct rsvp_message message = {
		.parts = RSVP_HAS_SESSION | RSVP_HAS_HOP | RSVP_HAS_ERROR | RSVP_HAS_STYLE,
		.session = resv->session,
		.hop = {rsvp_port_address(to->rsvp, to->port), resv->hop.handle},
		.error = error,
		.style = resv->style,
	};

	if (flow)
		message.flows[message.flow_count++] =
			(struct rsvp_flow){flow->flowspec, flow->filter};
	rsvp_send(to, RSVP_RESV_ERROR, &message);
}

void rsvp_reservation_error_send(const struct rsvp_lsp *lsp, struct rsvp_error error)
{
	struct rsvp_message resv;

	rsvp_resv_outline(lsp, &lsp->downstream, &resv);
	rsvp_resv_error_send(lsp->downstream.neighbor, &resv, &resv.flows[0], error);
}

/* The PathErr goes first, so that the ingress knows why by the time that it is down. */
void rsvp_lsp_break(struct rsvp_lsp *lsp, const struct rsvp_fault *fault)
{
	struct rsvp_message path;

	rsvp_fault_keep(lsp, fault);
	if (lsp->upstream.neighbor) {
		rsvp_side_read(&lsp->upstream, &path);
		rsvp_path_error_send(lsp->upstream.neighbor, &path, fault->error);
	}
	rsvp_unreserve(lsp, true);
	rsvp_lsp_tell(lsp);
}

void rsvp_lsp_refuse(struct rsvp_lsp *lsp, const struct rsvp_fault *fault)
{
	rsvp_lsp_break(lsp, fault);
	rsvp_path_retract(lsp);
	lsp->refused = true;
}

static bool refuses_only_increase(const struct rsvp_lsp *lsp, const struct rsvp_error *error)
{
	return error->code == RSVP_ADMISSION_FAILURE && !(error->flags & PATH_STATE_REMOVED) &&
	       lsp->reserved && lsp->reserved_rate < lsp->rate;
}

void rsvp_path_error_receive(struct rsvp_neighbor *neighbor, struct rsvp_message *message)
{
	struct rsvp_lsp *lsp = rsvp_lsp_find(neighbor->rsvp, &message->session, &message->sender);
	struct rsvp_fault fault;

	if (!lsp || lsp->downstream.neighbor != neighbor ||
	    rsvp_side_is_past(&lsp->downstream, message))
		return;
	if (message->error.code != RSVP_NOTIFY_ERROR) {
		rsvp_outgoing_answered(&lsp->downstream.outgoing);
		rsvp_fault_describe(&fault, lsp->rsvp, message->error);
		/* Only the sender acts on it. Should the reservation last, its refresh restores it.
		 */
		if (lsp->role == RSVP_INGRESS && !refuses_only_increase(lsp, &message->error))
			rsvp_lsp_break(lsp, &fault);
		else
			rsvp_fault_keep(lsp, &fault);
	}
	message->error.flags &= ~PATH_STATE_REMOVED;
	message->parts &= ~RSVP_HAS_HOP;
	if (lsp->upstream.neighbor)
		rsvp_send(lsp->upstream.neighbor, RSVP_PATH_ERROR, message);
}

/*
 * A Path that was overtaken by its PathTear would hold its reservation for minutes. It is safe to
 * take the previous hop's word for it, as a summary refresh would bring the Path back.
 */
static bool disowns_path(const struct rsvp_neighbor *neighbor, const struct rsvp_error *error)
{
	return (error->code == RSVP_NO_PATH || error->code == RSVP_NO_SENDER) &&
	       error->node == neighbor->address && rsvp_reduces_refresh(neighbor);
}

void rsvp_resv_error_receive(struct rsvp_neighbor *neighbor, struct rsvp_message *message)
{
	struct rsvp_message onward = *message;

	for (unsigned i = 0; i < message->flow_count; i++) {
		struct rsvp_lsp *lsp =
			rsvp_lsp_find(neighbor->rsvp, &message->session, &message->flows[i].filter);
		if (!lsp || lsp->upstream.neighbor != neighbor ||
		    rsvp_side_is_past(&lsp->upstream, message))
			continue;
		if (disowns_path(neighbor, &message->error) && !lsp->upstream.stale) {
			rsvp_lsp_remove(lsp);
		} else if (lsp->downstream.neighbor && lsp->reserved) {
			onward.flows[0] = message->flows[i];
			onward.flow_count = 1;
			rsvp_side_address(&lsp->downstream, &onward);
			rsvp_send(lsp->downstream.neighbor, RSVP_RESV_ERROR, &onward);
		}
	}
}
