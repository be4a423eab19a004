/* A Path arrives: RFC 2209, "PATH MESSAGE ARRIVES", and RFC 3209 section 4. */
#include "ctrl/rsvp/lsp.h"
#include "ctrl/rsvp/subobjects.h"
#include "ctrl/switchlet/divider.h"
#include "ctrl/te/te.h"

enum { MAX_ADSPEC_HOPS = 255 };

/* What the codec can read, and this router does not signal. */
static uint16_t unsupported_object(const struct rsvp_message *path)
{
	if (path->session.c_type != RSVP_TUNNEL)
		return RSVP_CLASS_SESSION << 8 | path->session.c_type;
	if (path->sender.c_type != RSVP_TUNNEL)
		return RSVP_CLASS_SENDER << 8 | path->sender.c_type;
	if (path->label_request.c_type == RSVP_GENERALIZED_REQUEST)
		return RSVP_CLASS_LABEL_REQUEST << 8 | path->label_request.c_type;
	return 0;
}

/* RFC 3209 section 4.4.4. Without a recorded route, a loop shows in other ways. */
static bool has_looped(const struct rsvp *rsvp, const struct rsvp_message *path)
{
	return rsvp_record_has_loop(rsvp, path->record_route) ||
	       rsvp_is_own(rsvp, path->sender.address) || path->adspec.hops > MAX_ADSPEC_HOPS;
}

/* RFC 3477 section 4.1 */
static bool names_another_link(const struct rsvp_neighbor *neighbor, struct rsvp_interface named)
{
	const struct te_link *link =
		te_own_link(neighbor->rsvp->node, te_port_identifier(neighbor->port));

	return named.identifier && link && link->ends.remote_identifier &&
	       link->ends.remote_identifier != named.identifier;
}

/* The faults for which no state is kept, and none that exists is touched. */
static struct rsvp_error vet(const struct rsvp_neighbor *neighbor, const struct rsvp_message *path)
{
	const struct rsvp *rsvp = neighbor->rsvp;
	struct rsvp_error error = {.code = RSVP_ROUTING_PROBLEM};
	uint64_t rate;

	if (path->refusal.code)
		return (struct rsvp_error){.code = path->refusal.code, path->refusal.value};
	if (unsupported_object(path))
		return (struct rsvp_error){.code = RSVP_UNKNOWN_C_TYPE, unsupported_object(path)};
	if (!(path->parts & RSVP_HAS_LABEL_REQUEST))
		return (struct rsvp_error){.code = RSVP_TRAFFIC_CONTROL_ERROR,
		                           RSVP_SERVICE_UNSUPPORTED};
	if (!rsvp_rate_of(&path->tspec, &rate))
		return (struct rsvp_error){.code = RSVP_TRAFFIC_CONTROL_ERROR, RSVP_BAD_TSPEC};
	if (has_looped(rsvp, path)) {
		error.value = RSVP_ROUTING_LOOP;
	} else if (names_another_link(neighbor, path->hop.interface)) {
		error.value = RSVP_UNKNOWN_INTERFACE;
		error.interface = path->hop.interface;
	} else if (path->parts & RSVP_HAS_EXPLICIT_ROUTE) {
		error.value = rsvp_route_check(rsvp, path->explicit_route);
	}
	return error.value ? error : (struct rsvp_error){0};
}

static void refuse(struct rsvp_neighbor *neighbor, const struct rsvp_message *path,
                   struct rsvp_error error)
{
	error.node = error.node ?: neighbor->rsvp->router_id;
	rsvp_path_error_send(neighbor, path, error);
}

/* A neighbour may not take over an LSP from a port that its switchlet or its keys keep out. */
static bool may_move(const struct rsvp_lsp *lsp, unsigned port, const struct rsvp_message *path)
{
	const struct rsvp *rsvp = lsp->rsvp;

	if (rsvp->ports[lsp->upstream.neighbor->port].keys.count && !rsvp->ports[port].keys.count)
		return false;
	return lsp->refused ||
	       (signalled_switchlet(rsvp->node, path->switchlet.text) == lsp->switchlet &&
	        rsvp->node->layout->switchlets[lsp->switchlet]->ports & PORT_BIT(port));
}

/* RFC 2205 section 3.1.8: an increase that fails leaves what there is in place, and refreshed. */
static bool refuse_increase(struct rsvp_lsp *lsp, const struct rsvp_message *path)
{
	struct rsvp_message former;
	struct rsvp_fault fault;
	uint64_t rate;

	if (!lsp->booking || !rsvp_rate_of(&path->tspec, &rate) || rate <= lsp->rate)
		return false;
	rsvp_side_read(&lsp->upstream, &former);
	if (!rsvp_readers_equal(former.explicit_route, path->explicit_route) ||
	    path->attribute.setup_priority < former.attribute.setup_priority ||
	    rsvp_admit(lsp, lsp->downstream.neighbor->port, rate, &fault))
		return false;
	rsvp_side_hear(&lsp->upstream, path);
	rsvp_path_error_send(lsp->upstream.neighbor, path, fault.error);
	return true;
}

/* The reservation stays, and gets a label for the new link. */
static void move_upstream(struct rsvp_lsp *lsp, struct rsvp_neighbor *neighbor)
{
	rsvp_resv_withdraw(lsp);
	rsvp_side_detach(&lsp->upstream);
	rsvp_side_attach(&lsp->upstream, neighbor);
}

static void take(struct rsvp_lsp *lsp, struct rsvp_neighbor *neighbor,
                 const struct rsvp_message *path, const struct writer *state)
{
	bool moved = lsp->upstream.neighbor != neighbor;

	if (moved)
		move_upstream(lsp, neighbor);

	bool needs_resv = rsvp_side_hear(&lsp->upstream, path) || moved ||
	                  lsp->previous_hop.handle != path->hop.handle;
	lsp->previous_hop = path->hop;
	if (rsvp_path_adopt(lsp, state)) {
		rsvp_path_settle(lsp, true);
		if (!rsvp_record_has_room(path->record_route) && lsp->role == RSVP_TRANSIT)
			refuse(neighbor, path, /* RFC 3209 section 4.4.3 */
			       (struct rsvp_error){.code = RSVP_NOTIFY_ERROR,
			                           RSVP_RECORD_TOO_LARGE});
	} else if (moved) {
		rsvp_path_settle(lsp, false);
	} else {
		rsvp_path_refreshed(lsp);
	}
	/* It may have restarted, and would otherwise wait for our next refresh. */
	if (needs_resv && lsp->reserved)
		rsvp_resv_announce(lsp);
}

/* The faults that depend on the LSP that exists already. */
static struct rsvp_error vet_claim(const struct rsvp_lsp *lsp, const struct rsvp_neighbor *neighbor,
                                   const struct rsvp_message *path)
{
	if (lsp->role == RSVP_INGRESS) /* under a router ID that we had */
		return (struct rsvp_error){.code = RSVP_ROUTING_PROBLEM, RSVP_ROUTING_LOOP};
	if (lsp->upstream.neighbor == neighbor || may_move(lsp, neighbor->port, path))
		return (struct rsvp_error){0};

	struct rsvp_hop way_in = rsvp_port_hop(lsp->rsvp, neighbor->port);
	return (struct rsvp_error){way_in.address,
	                           0,
	                           RSVP_POLICY_FAILURE,
	                           RSVP_POLICY_REJECTION,
	                           {way_in.address, way_in.identifier}};
}

void rsvp_path_receive(struct rsvp_neighbor *neighbor, struct rsvp_message *path)
{
	struct rsvp *rsvp = neighbor->rsvp;
	struct rsvp_lsp *lsp = rsvp_lsp_find(rsvp, &path->session, &path->sender);
	bool is_known = lsp && lsp->upstream.neighbor == neighbor;
	struct rsvp_error error = vet(neighbor, path);
	uint8_t bytes[RSVP_STATE_ROOM];
	struct writer state = writer_of(bytes, sizeof bytes);

	if (is_known && rsvp_side_is_past(&lsp->upstream, path))
		return;
	if (!error.code && lsp)
		error = vet_claim(lsp, neighbor, path);
	rsvp_path_write_state(&state, path);
	if (!error.code && state.failed)
		error = (struct rsvp_error){.code = RSVP_SYSTEM_ERROR, RSVP_TOO_LONG};
	if (error.code) {
		refuse(neighbor, path, error);
		return;
	}
	if (is_known && refuse_increase(lsp, path))
		return;

	bool has_room = is_known || neighbor->path_count < rsvp->settings.max_sessions;
	if (has_room && !lsp)
		lsp = rsvp_lsp_create(rsvp, rsvp_key_of(&path->session, &path->sender),
		                      RSVP_TRANSIT);
	if (has_room && lsp)
		take(lsp, neighbor, path, &state);
	else
		refuse(neighbor, path,
		       (struct rsvp_error){.code = RSVP_SYSTEM_ERROR, RSVP_TOO_MANY_SESSIONS});
}
