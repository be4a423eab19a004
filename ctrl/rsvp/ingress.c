/* The LSPs that start here: signalling.h. */
#include <math.h>

#include "ctrl/rsvp/lsp.h"
#include "ctrl/rsvp/subobjects.h"
#include "ctrl/te/link.h"

enum {
	NEWS_AT_ONCE = 256,
	LEAST_PACKET = 20,
	BUCKET_BYTES = DATAPLANE_MAX_MTU,
};

static struct rsvp_attribute attribute_of(const struct rsvp_request *request)
{
	return (struct rsvp_attribute){
		.has_affinities =
			request->exclude_any | request->include_any | request->include_all,
		.exclude_any = request->exclude_any,
		.include_any = request->include_any,
		.include_all = request->include_all,
		.setup_priority = request->setup_priority % SIGNALLED_PRIORITIES,
		.holding_priority = request->holding_priority % SIGNALLED_PRIORITIES,
		.flags = RSVP_RECORD_LABELS | (request->fixed_filter ? 0 : RSVP_SHARING_DESIRED),
		.name = reader_of(request->name,
	                          request->name ? strnlen(request->name, UINT8_MAX) : 0),
	};
}

/* The Path as it would have come to us: RFC 3209 section 3.1. Some routers read the peak rate. */
static void write_path(struct writer *state, struct rsvp_lsp_key key,
                       const struct rsvp_request *request)
{
	uint8_t bytes[RSVP_MAX_ROUTE_BYTES];
	struct writer route = writer_of(bytes, sizeof bytes);
	float rate = te_bandwidth_of(request->bandwidth);
	struct rsvp_message path = {
		.parts = RSVP_HAS_SESSION | RSVP_HAS_LABEL_REQUEST | RSVP_HAS_ATTRIBUTE |
	                 RSVP_HAS_SENDER | RSVP_HAS_TSPEC | RSVP_HAS_ADSPEC |
	                 RSVP_HAS_RECORD_ROUTE | (request->hop_count ? RSVP_HAS_EXPLICIT_ROUTE : 0),
		.session = {key.endpoint, key.extended_id, 0, key.tunnel_id, RSVP_TUNNEL},
		.label_request = {RSVP_PLAIN, .payload = RSVP_PAYLOAD_IPV4},
		.attribute = attribute_of(request),
		.sender = {key.sender, .lsp_id = key.lsp_id, RSVP_TUNNEL},
		.tspec = {RSVP_GENERAL, rate, BUCKET_BYTES, rate, LEAST_PACKET, DATAPLANE_MAX_MTU},
		.adspec = {.mtu = DATAPLANE_MAX_MTU, .bandwidth = INFINITY},
	};
	/* RFC 2210 section 3.3.4: an empty fragment offers the Controlled-Load service. */
	static const uint8_t controlled_load[] = {RSVP_CONTROLLED_LOAD, 0, 0, 0};

	path.adspec.services = reader_of(controlled_load, sizeof controlled_load);
	for (unsigned i = 0; i < request->hop_count; i++)
		rsvp_hop_write(&route, request->route[i]);
	path.explicit_route = reader_of(bytes, route.length);
	if (request->switchlet && *request->switchlet &&
	    strcmp(request->switchlet, "default") != 0) {
		path.parts |= RSVP_HAS_SWITCHLET;
		path.switchlet = name_of(request->switchlet);
	}
	rsvp_path_write_state(state, &path);
}

/* Nobody refreshes our Path for us. */
static void refresh(struct timer *timer)
{
	struct rsvp_lsp *lsp = CONTAINER_OF(timer, struct rsvp_lsp, upstream.expiring);

	node_timer(lsp->rsvp->node, timer, rsvp_refresh_delay(lsp->rsvp), refresh);
	rsvp_path_refreshed(lsp);
}

void rsvp_lsp_change(struct rsvp_lsp *lsp, const struct rsvp_request *request)
{
	uint8_t bytes[RSVP_STATE_ROOM];
	struct writer state = writer_of(bytes, sizeof bytes);

	write_path(&state, lsp->key, request);
	rsvp_path_settle(lsp, rsvp_path_adopt(lsp, &state));
}

struct rsvp_lsp *rsvp_lsp_start(struct node *node, const struct rsvp_request *request,
                                rsvp_listener *listener, void *context, struct error *error)
{
	struct rsvp *rsvp = node->rsvp;
	struct rsvp_session session = {request->to, rsvp->router_id, 0, request->tunnel_id,
	                               RSVP_TUNNEL};
	struct rsvp_sender sender = {rsvp->router_id, .lsp_id = request->lsp_id, RSVP_TUNNEL};
	struct rsvp_lsp *lsp = NULL;

	if (!rsvp->router_id)
		error_set(error, "RSVP is off; add the group rsvp");
	else if (request->hop_count > RSVP_MAX_HOPS)
		error_set(error, "the route has %u hops, and the limit is %d", request->hop_count,
		          RSVP_MAX_HOPS);
	else if (rsvp_lsp_find(rsvp, &session, &sender))
		error_set(error, "tunnel %u has an LSP %u already", request->tunnel_id,
		          request->lsp_id);
	else if (!(lsp = rsvp_lsp_create(rsvp, rsvp_key_of(&session, &sender), RSVP_INGRESS)))
		error_set(error, "the router or the tunnel has too many LSPs");
	if (!lsp)
		return NULL;
	lsp->listener = listener;
	lsp->context = context;
	node_timer(node, &lsp->upstream.expiring, rsvp_refresh_delay(rsvp), refresh);
	rsvp_lsp_change(lsp, request);
	return lsp;
}

void rsvp_lsp_stop(struct rsvp_lsp *lsp)
{
	rsvp_lsp_remove(lsp);
}

static void call_listener(struct rsvp_lsp *lsp)
{
	struct rsvp_status status = {.up = lsp->reserved};
	struct rsvp_fault fault = {.reason = "it is being set up anew"};
	struct rsvp_hop record[RSVP_MAX_HOPS];
	struct rsvp_message resv;

	if (lsp->reserved) {
		rsvp_side_read(&lsp->downstream, &resv);
		status.label = lsp->out_label;
		status.next_hop = rsvp_path_to(lsp->downstream.neighbor);
		status.bandwidth = lsp->reserved_rate;
		status.mtu = resv.flows[0].flowspec.max_packet;
		status.mtu = status.mtu <= DATAPLANE_MAX_MTU ? status.mtu : 0;
		status.record = record;
		status.record_count = rsvp_route_hops(resv.flows[0].record_route, record);
	} else {
		fault = lsp->fault ? *lsp->fault
		                   : fault; /* a copy, as the listener may stop the LSP */
		status.code = fault.error.code;
		status.value = fault.error.value;
		status.node = fault.error.node;
		status.identifier = fault.error.interface.identifier;
		status.reason = fault.reason;
	}
	lsp->listener(lsp->context, &status);
}

static void tell(struct timer *timer)
{
	struct rsvp *rsvp = CONTAINER_OF(timer, struct rsvp, telling);

	for (unsigned i = 0; i < NEWS_AT_ONCE && !TAILQ_EMPTY(&rsvp->news); i++) {
		struct rsvp_lsp *lsp = TAILQ_FIRST(&rsvp->news);
		TAILQ_REMOVE(&rsvp->news, lsp, news);
		lsp->has_news = false;
		call_listener(lsp);
	}
	if (!TAILQ_EMPTY(&rsvp->news))
		node_timer(rsvp->node, timer, 0, tell);
}

void rsvp_lsp_tell(struct rsvp_lsp *lsp)
{
	if (!lsp->listener || lsp->has_news)
		return;
	lsp->has_news = true;
	TAILQ_INSERT_TAIL(&lsp->rsvp->news, lsp, news);
	if (!timer_is_running(&lsp->rsvp->telling))
		node_timer(lsp->rsvp->node, &lsp->rsvp->telling, 0, tell);
}
