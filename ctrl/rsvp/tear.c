/* The ends of state: RFC 2205 sections 3.1.5 and 3.1.6. */
#include "ctrl/rsvp/lsp.h"

/* Objects that are passed on come from the tear that caused this one (section 3.10). */
static void carry_opaque(struct rsvp_message *tear, const struct rsvp_message *cause)
{
	tear->opaque_length = cause ? cause->opaque_length : 0;
	if (cause)
		memcpy(tear->opaque, cause->opaque, cause->opaque_length);
}

/* The whole sender descriptor goes along, as some routers insist on it. */
static void retract(struct rsvp_lsp *lsp, const struct rsvp_message *cause)
{
	struct rsvp_message tear;

	if (lsp->downstream.neighbor) {
		rsvp_side_read(&lsp->upstream, &tear);
		tear.parts &= RSVP_HAS_SENDER | RSVP_HAS_TSPEC | RSVP_HAS_ADSPEC;
		carry_opaque(&tear, cause);
		rsvp_side_address(&lsp->downstream, &tear);
		rsvp_send(lsp->downstream.neighbor, RSVP_PATH_TEAR, &tear);
	}
	rsvp_side_detach(&lsp->downstream);
	rsvp_bytes_clear(&lsp->route);
	lsp->follows_routing = false;
}

void rsvp_path_retract(struct rsvp_lsp *lsp)
{
	retract(lsp, NULL);
}

static void remove_lsp(struct rsvp_lsp *lsp, const struct rsvp_message *cause)
{
	rsvp_unreserve(lsp, false);
	retract(lsp, cause);
	rsvp_lsp_free(lsp);
}

void rsvp_lsp_remove(struct rsvp_lsp *lsp)
{
	remove_lsp(lsp, NULL);
}

void rsvp_resv_tear_send(struct rsvp_lsp *lsp, const struct rsvp_message *cause)
{
	struct rsvp_message tear;

	if (!lsp->reserved || !lsp->upstream.neighbor)
		return;
	rsvp_resv_outline(lsp, &lsp->upstream, &tear);
	carry_opaque(&tear, cause);
	rsvp_send(lsp->upstream.neighbor, RSVP_RESV_TEAR, &tear);
}

/* A PathErr that came first has said more than this could. */
static void end_reservation(struct rsvp_lsp *lsp, const char *how, const struct rsvp_message *cause)
{
	const struct rsvp_neighbor *neighbor = lsp->downstream.neighbor;
	struct rsvp_fault fault;

	if (lsp->reserved && !lsp->fault) {
		rsvp_fault_set(&fault, lsp->rsvp, (int)neighbor->port, RSVP_NO_ERROR, 0,
		               "the next hop %s %s the reservation",
		               ipv4_text(neighbor->address).text, how);
		rsvp_fault_keep(lsp, &fault);
	}
	rsvp_resv_tear_send(lsp, cause);
	rsvp_unreserve(lsp, false);
}

void rsvp_side_expire(struct rsvp_side *side)
{
	if (rsvp_side_is_upstream(side))
		rsvp_lsp_remove(side->lsp);
	else
		end_reservation(side->lsp, "stopped refreshing", NULL);
}

void rsvp_path_tear_receive(struct rsvp_neighbor *neighbor, struct rsvp_message *tear)
{
	struct rsvp_lsp_key key = rsvp_key_of(&tear->session, &tear->sender);
	struct rsvp_lsp *named = rsvp_lsp_find(neighbor->rsvp, &tear->session, &tear->sender),
			*next;

	if (tear->session.c_type != RSVP_TUNNEL)
		return;
	for (struct rsvp_lsp *each = rsvp_session_first(neighbor->rsvp, key); each; each = next) {
		next = rsvp_session_next(each);
		if ((each == named || !(tear->parts & RSVP_HAS_SENDER)) &&
		    each->upstream.neighbor == neighbor &&
		    !rsvp_side_is_past(&each->upstream, tear))
			remove_lsp(each, tear);
	}
}

void rsvp_resv_tear_receive(struct rsvp_neighbor *neighbor, struct rsvp_message *tear)
{
	for (unsigned i = 0; i < tear->flow_count; i++) {
		struct rsvp_lsp *lsp =
			rsvp_lsp_find(neighbor->rsvp, &tear->session, &tear->flows[i].filter);
		if (!lsp || lsp->downstream.neighbor != neighbor ||
		    rsvp_side_is_past(&lsp->downstream, tear))
			continue;
		end_reservation(lsp, "tore down", tear);
		rsvp_side_forget(&lsp->downstream, tear);
	}
}
