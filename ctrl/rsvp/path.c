/* What follows from an LSP's Path, and the Path that is sent on. */
#include <sys/param.h>

#include "ctrl/rsvp/lsp.h"
#include "ctrl/switchlet/divider.h"

enum {
	KEPT_PARTS = RSVP_HAS_SESSION | RSVP_HAS_EXPLICIT_ROUTE | RSVP_HAS_LABEL_REQUEST |
	             RSVP_HAS_ATTRIBUTE | RSVP_HAS_SWITCHLET | RSVP_HAS_SENDER | RSVP_HAS_TSPEC |
	             RSVP_HAS_ADSPEC | RSVP_HAS_RECORD_ROUTE,
	WEAKEST = SIGNALLED_PRIORITIES - 1,
};

void rsvp_path_write_state(struct writer *state, struct rsvp_message *path)
{
	uint32_t parts = path->parts;

	path->parts &= KEPT_PARTS;
	path->flow_count = 0;
	rsvp_objects_encode(state, path);
	path->parts = parts;
}

bool rsvp_readers_equal(struct reader a, struct reader b)
{
	return a.left == b.left && (!a.left || !memcmp(a.at, b.at, a.left));
}

bool rsvp_path_adopt(struct rsvp_lsp *lsp, const struct writer *state)
{
	struct reader objects = reader_of(state->start, state->length);
	struct rsvp_message former, path;
	struct error impossible;

	if (rsvp_readers_equal(rsvp_bytes_reader(lsp->upstream.received), objects))
		return false;
	rsvp_side_read(&lsp->upstream, &former);
	rsvp_objects_decode(objects, &path, &impossible);
	if (!rsvp_readers_equal(former.explicit_route, path.explicit_route))
		rsvp_bytes_clear(&lsp->route);

	/* RFC 3209 section 4.7.3. Setting up above its holding would have two LSPs take turns. */
	bool has_priorities = path.parts & RSVP_HAS_ATTRIBUTE;
	lsp->holding_priority = has_priorities ? path.attribute.holding_priority : WEAKEST;
	lsp->setup_priority = MAX(path.attribute.setup_priority, lsp->holding_priority);
	lsp->wants_sharing = path.attribute.flags & RSVP_SHARING_DESIRED;
	lsp->records_route = path.parts & RSVP_HAS_RECORD_ROUTE;
	lsp->records_labels = path.attribute.flags & RSVP_RECORD_LABELS;
	rsvp_rate_of(&path.tspec, &lsp->rate);
	return rsvp_bytes_set(&lsp->upstream.received, state);
}

static bool switchlet_has(const struct rsvp_lsp *lsp, unsigned port, struct rsvp_fault *fault)
{
	const struct switchlet *switchlet = lsp->rsvp->node->layout->switchlets[lsp->switchlet];

	return switchlet->ports & PORT_BIT(port) ||
	       rsvp_fault_set(fault, lsp->rsvp, (int)port, RSVP_POLICY_FAILURE,
	                      RSVP_POLICY_REJECTION, "switchlet %s does not have port %s",
	                      switchlet->name.text, rsvp_port_name(lsp->rsvp, port));
}

/* Nothing that it had in another switchlet or another role can be kept. */
static bool place(struct rsvp_lsp *lsp, const struct rsvp_message *path, struct rsvp_fault *fault)
{
	struct rsvp *rsvp = lsp->rsvp;
	int switchlet = signalled_switchlet(rsvp->node, path->switchlet.text);
	bool ends_here = rsvp_is_own(rsvp, lsp->key.endpoint);
	enum rsvp_role role = lsp->role == RSVP_INGRESS ? RSVP_INGRESS
	                      : ends_here               ? RSVP_EGRESS
	                                                : RSVP_TRANSIT;

	if (role != lsp->role || switchlet != lsp->switchlet) {
		rsvp_unreserve(lsp, true);
		rsvp_path_retract(lsp);
	}
	lsp->role = role;
	lsp->switchlet = MAX(switchlet, 0);
	if (switchlet < 0)
		return rsvp_fault_set(fault, rsvp, -1, RSVP_POLICY_FAILURE, RSVP_POLICY_REJECTION,
		                      "there is no switchlet %s", path->switchlet.text);
	if (role != RSVP_INGRESS)
		return switchlet_has(lsp, lsp->upstream.neighbor->port, fault);
	if (lsp->key.sender != rsvp->router_id)
		return rsvp_fault_set(fault, rsvp, -1, RSVP_ROUTING_PROBLEM, RSVP_NO_ROUTE,
		                      "RSVP is off, or the router ID has changed");
	return !ends_here || rsvp_fault_set(fault, rsvp, -1, RSVP_ROUTING_PROBLEM,
	                                    RSVP_ROUTING_LOOP, "the LSP would end where it starts");
}

static bool terminate(struct rsvp_lsp *lsp, const struct rsvp_message *path, bool resend,
                      struct rsvp_fault *fault)
{
	uint16_t payload = path->label_request.payload;

	if (payload != RSVP_PAYLOAD_IPV4 &&
	    payload != RSVP_PAYLOAD_MPLS) /* RFC 3209 section 4.2.4 */
		return rsvp_fault_set(fault, lsp->rsvp, -1, RSVP_ROUTING_PROBLEM,
		                      RSVP_UNSUPPORTED_L3PID, "the LSP would carry protocol 0x%04x",
		                      payload);
	return rsvp_reserve(lsp, rsvp_resv_originate(lsp, path) || resend, fault);
}

/* Sets `resend` if the Path is now to go elsewhere, or otherwise. */
static bool route(struct rsvp_lsp *lsp, const struct rsvp_message *path, struct rsvp_next_hop *next,
                  bool *resend, struct rsvp_fault *fault)
{
	struct rsvp_neighbor *neighbor = lsp->downstream.neighbor;

	/* A computed route stays put: computed again, it would shy from its own reservation. */
	if (neighbor && lsp->route && !lsp->follows_routing)
		next->path = rsvp_path_to(neighbor);
	else if (!rsvp_next_hop_choose(lsp, path, next, fault))
		return false;
	/* What is reserved already is judged again when its Resv changes. */
	bool stays = lsp->reserved && neighbor && neighbor->port == next->path.port &&
	             neighbor->address == next->path.via;
	if (!switchlet_has(lsp, next->path.port, fault) ||
	    (!stays && !rsvp_admit(lsp, next->path.port, lsp->rate, fault)))
		return false;
	if (!next->route.length)
		return true;
	neighbor = rsvp_neighbor_get(lsp->rsvp, next->path.port, next->path.via);
	if (!neighbor)
		return rsvp_fault_set(fault, lsp->rsvp, (int)next->path.port, RSVP_ROUTING_PROBLEM,
		                      RSVP_NO_ROUTE, "the port has too many RSVP neighbours");
	if (neighbor != lsp->downstream.neighbor) {
		rsvp_unreserve(lsp, true);
		rsvp_path_retract(lsp);
		rsvp_side_attach(&lsp->downstream, neighbor);
	}
	rsvp_lsp_keep_expansion(lsp, &next->expansion);
	lsp->follows_routing = next->follows_routing;
	*resend |= rsvp_bytes_set(&lsp->route, &next->route);
	return true;
}

static bool forward(struct rsvp_lsp *lsp, const struct rsvp_message *path, bool resend,
                    struct rsvp_fault *fault)
{
	uint8_t bytes[RSVP_MAX_ROUTE_BYTES];
	struct rsvp_next_hop next = {.route = writer_of(bytes, sizeof bytes)};
	bool routed = route(lsp, path, &next, &resend, fault);

	cspf_result_release(&next.expansion);
	if (!routed)
		return false;
	if (lsp->refused)
		rsvp_fault_keep(lsp, NULL);
	if (resend)
		rsvp_side_trigger(&lsp->downstream);
	return !lsp->downstream.received || rsvp_reserve(lsp, resend, fault);
}

void rsvp_path_settle(struct rsvp_lsp *lsp, bool resend)
{
	struct rsvp_message path;
	struct rsvp_fault fault;

	rsvp_side_read(&lsp->upstream, &path);
	if (place(lsp, &path, &fault) &&
	    (lsp->role == RSVP_EGRESS ? terminate : forward)(lsp, &path, resend, &fault))
		lsp->refused = false;
	else
		rsvp_lsp_refuse(lsp, &fault);
}

void rsvp_path_refreshed(struct rsvp_lsp *lsp)
{
	if (lsp->refused || lsp->follows_routing)
		rsvp_path_settle(lsp, false);
}

/* RFC 2210 section 3.3.2, and RFC 3209 section 2.6: the MTU is for labels and payload together. */
static void compose(struct rsvp_adspec *adspec, const struct layout_port *port)
{
	adspec->hops++;
	adspec->mtu = MIN(adspec->mtu ?: UINT32_MAX, port->device.mpls_mtu);
	if (port->bandwidth != RATE_UNLIMITED)
		adspec->bandwidth = MIN(adspec->bandwidth, (float)port->bandwidth / 8);
}

void rsvp_path_encode(struct writer *writer, const struct rsvp_lsp *lsp)
{
	const struct rsvp_side *side = &lsp->downstream;
	uint8_t bytes[RSVP_MAX_ROUTE_BYTES];
	struct writer record = writer_of(bytes, sizeof bytes);
	struct rsvp_message path;

	rsvp_side_read(&lsp->upstream, &path);
	rsvp_side_address(side, &path);
	path.parts |= RSVP_HAS_TIME | RSVP_HAS_EXPLICIT_ROUTE;
	path.explicit_route = rsvp_bytes_reader(lsp->route);
	compose(&path.adspec, &lsp->rsvp->ports[side->neighbor->port].layout);
	if (rsvp_record_has_room(path.record_route))
		path.record_route = rsvp_record_push(&record, side, path.record_route);
	else
		path.parts &= ~RSVP_HAS_RECORD_ROUTE;
	if (side->stale) { /* RFC 3473 section 9.5.3 */
		path.parts |= RSVP_HAS_RECOVERY_LABEL;
		path.recovery_label = (struct rsvp_label){lsp->out_label, RSVP_PLAIN};
	}
	rsvp_objects_encode(writer, &path);
}
