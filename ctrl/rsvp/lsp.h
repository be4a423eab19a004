/* The state of one sender in one session: RFC 2209's path and reservation state blocks in one. */
#pragma once

#include "ctrl/rsvp/neighbor.h"
#include "ctrl/te/cspf.h"

enum {
	RSVP_MAX_LSPS = DATAPLANE_MAX_ENTRIES,
	RSVP_STATE_ROOM = 4096,          /* for a Path, or a Resv with one flow */
	RSVP_MAX_RECORD_STEP_BYTES = 20, /* an unnumbered link and a label */
	RSVP_TOO_MANY_SESSIONS = 1,      /* values of a system error; see docs/code-points.md */
	RSVP_TOO_LONG = 2,
	RSVP_PAYLOAD_IPV4 = 0x0800,
	RSVP_PAYLOAD_MPLS = 0x8847,
};

enum rsvp_role { RSVP_INGRESS, RSVP_TRANSIT, RSVP_EGRESS };

/* In the order of sorting, so that a session's LSPs are side by side. */
struct rsvp_lsp_key {
	uint32_t endpoint, extended_id, tunnel_id, sender, lsp_id;
};

/* Why something cannot be done, for the wire and for people. */
struct rsvp_fault {
	struct rsvp_error error;
	char reason[224];
};

struct rsvp_lsp {
	RB_ENTRY(rsvp_lsp) tree;
	struct rsvp_lsp_key key;
	struct rsvp *rsvp;
	enum rsvp_role role;

	/* An ingress makes up the Path that it "received", and an egress the Resv. */
	struct rsvp_side upstream, downstream;
	struct rsvp_bytes *route; /* the explicit route that we send */
	bool follows_routing;
	struct cspf_result *expansion; /* of its loose hop, or NULL */

	/* From the Path. */
	uint64_t rate;
	struct rsvp_origin previous_hop;
	uint16_t switchlet;
	uint8_t setup_priority, holding_priority;
	bool wants_sharing, records_route, records_labels;

	/* From the Resv, while it is reserved. */
	bool reserved, shared;
	bool capped; /* below what the Resv asks for, as an increase was refused */
	uint32_t in_label, out_label;
	uint64_t reserved_rate;
	struct signalled_label label;
	struct rsvp_booking *booking;
	LIST_ENTRY(rsvp_lsp) sharing;

	struct rsvp_fault *fault; /* the latest, until it is reserved */
	bool refused;             /* by this router, which tries again at each refresh */

	rsvp_listener *listener;
	void *context;
	TAILQ_ENTRY(rsvp_lsp) news;
	bool has_news;
};

/* These run `each` over all LSPs, or those of an LSP's session. The body must not free `each`. */
// NOLINTBEGIN(bugprone-macro-parentheses): these declare their variable
#define RSVP_LSPS_FOREACH(each, rsvp) \
	for (struct rsvp_lsp *each = rsvp_lsp_seek(rsvp, (struct rsvp_lsp_key){0}); each; \
	     each = rsvp_lsp_next(each))
#define RSVP_SESSION_FOREACH(each, lsp) \
	for (struct rsvp_lsp *each = rsvp_session_rewind(lsp); each; each = rsvp_session_next(each))
// NOLINTEND(bugprone-macro-parentheses)

static inline bool rsvp_side_is_upstream(const struct rsvp_side *side)
{
	return side == &side->lsp->upstream;
}

/* lsp.c */
struct rsvp_lsp_key rsvp_key_of(const struct rsvp_session *session,
                                const struct rsvp_sender *sender);
/* NULL too if they are not a tunnel's. */
struct rsvp_lsp *rsvp_lsp_find(struct rsvp *rsvp, const struct rsvp_session *session,
                               const struct rsvp_sender *sender);
/* The first that does not sort before the key. */
struct rsvp_lsp *rsvp_lsp_seek(struct rsvp *rsvp, struct rsvp_lsp_key key);
struct rsvp_lsp *rsvp_lsp_next(struct rsvp_lsp *lsp);
struct rsvp_lsp *rsvp_session_first(struct rsvp *rsvp, struct rsvp_lsp_key key);
/* The same from one of its LSPs, which saves a search. */
struct rsvp_lsp *rsvp_session_rewind(const struct rsvp_lsp *lsp);
struct rsvp_lsp *rsvp_session_next(struct rsvp_lsp *lsp);
/* NULL if a limit is reached. */
struct rsvp_lsp *rsvp_lsp_create(struct rsvp *rsvp, struct rsvp_lsp_key key, enum rsvp_role role);
/* Tells nobody, and gives back no label or bandwidth. */
void rsvp_lsp_free(struct rsvp_lsp *lsp);
/* Takes over the paths of `expansion`, which may be NULL or empty, in place of those it had. */
void rsvp_lsp_keep_expansion(struct rsvp_lsp *lsp, struct cspf_result *expansion);
/* Decodes what a side holds. */
void rsvp_side_read(const struct rsvp_side *side, struct rsvp_message *message);
/* Gives a message the RSVP_HOP with which it goes to the side's neighbour. */
void rsvp_side_address(const struct rsvp_side *side, struct rsvp_message *message);
bool rsvp_record_has_room(struct reader record);
/* Appends a recorded route with this router on top, and gives what it wrote. */
struct reader rsvp_record_push(struct writer *writer, const struct rsvp_side *side,
                               struct reader record);
bool rsvp_record_has_loop(const struct rsvp *rsvp, struct reader record);

/* path_receive.c and path.c */
void rsvp_path_receive(struct rsvp_neighbor *neighbor, struct rsvp_message *path);
bool rsvp_readers_equal(struct reader a, struct reader b);
/* Writes the objects of a Path that are kept as state. */
void rsvp_path_write_state(struct writer *state, struct rsvp_message *path);
/* Makes them the LSP's Path. False if they were that already. */
bool rsvp_path_adopt(struct rsvp_lsp *lsp, const struct writer *state);
/* Brings the LSP into line with its Path and this router, and sends the Path on if `resend`. */
void rsvp_path_settle(struct rsvp_lsp *lsp, bool resend);
/* What has been refused, or follows routing, may now go elsewhere. */
void rsvp_path_refreshed(struct rsvp_lsp *lsp);
void rsvp_path_encode(struct writer *writer, const struct rsvp_lsp *lsp);

/* next_hop.c */
struct rsvp_next_hop {
	struct path path;
	bool follows_routing;
	struct cspf_result expansion; /* of a loose hop; the caller releases it */
	struct writer route;          /* the explicit route to send; the caller gives it room */
};
/* 0 if an explicit route that has come to us begins here, and else a routing problem. */
uint16_t rsvp_route_check(const struct rsvp *rsvp, struct reader route);
bool rsvp_next_hop_choose(const struct rsvp_lsp *lsp, const struct rsvp_message *path,
                          struct rsvp_next_hop *next, struct rsvp_fault *fault);

/* adjacency.c */
struct rsvp_subobject;
/* A neighbour on one of `ports` that is part of the subobject's abstract node. */
bool rsvp_find_adjacent(const struct rsvp_lsp *lsp, const struct rsvp_subobject *node,
                        port_set ports, struct path *path);
/* The ID of the router that has the address, or 0 if the TE database does not say. */
uint32_t rsvp_router_of(const struct rsvp *rsvp, uint32_t address);
/* The next hop of our route to the address. */
bool rsvp_find_routed(const struct rsvp_lsp *lsp, uint32_t address, struct path *path);

/* resv_receive.c, resv.c and resv_send.c */
void rsvp_resv_receive(struct rsvp_neighbor *neighbor, struct rsvp_message *resv);
void rsvp_confirm_receive(struct rsvp_neighbor *neighbor, struct rsvp_message *confirm);
/* For an egress: makes up the Resv that answers the Path. True if it is new or changed. */
bool rsvp_resv_originate(struct rsvp_lsp *lsp, const struct rsvp_message *path);
/* Takes bandwidth and a label for the Resv, and passes it on if `changed` or they have.
 * On failure the caller must refuse the LSP. */
bool rsvp_reserve(struct rsvp_lsp *lsp, bool changed, struct rsvp_fault *fault);
/* Forgets the Resv and gives them back, with a ResvTear if `tear`. */
void rsvp_unreserve(struct rsvp_lsp *lsp, bool tear);
void rsvp_resv_announce(struct rsvp_lsp *lsp);
/* Stops sending its Resv, and leaves those that shared the message to go on. */
void rsvp_resv_withdraw(struct rsvp_lsp *lsp);
void rsvp_resv_encode(struct writer *writer, struct rsvp_lsp *lsp);
/* Its style, flowspec and filter, addressed to one of its neighbours. */
void rsvp_resv_outline(const struct rsvp_lsp *lsp, const struct rsvp_side *towards,
                       struct rsvp_message *message);

/* admission.c */
/* Whether the LSP's rate could be had on the port, by preemption if need be. */
bool rsvp_admit(const struct rsvp_lsp *lsp, unsigned port, uint64_t rate, struct rsvp_fault *fault);
/* Books `reserved_rate` towards the next hop, and preempts what is in the way. */
bool rsvp_book(struct rsvp_lsp *lsp, struct rsvp_fault *fault);
void rsvp_unbook(struct rsvp_lsp *lsp);
bool rsvp_booking_stands(const struct rsvp_lsp *lsp);
/* For a node that is being destroyed. */
void rsvp_booking_abandon(struct rsvp_lsp *lsp);
/* False if the token bucket's rate is no number, or beyond any link's. */
bool rsvp_rate_of(const struct rsvp_traffic *traffic, uint64_t *rate);

/* tear.c */
/* Leaves the next hop, with a PathTear. */
void rsvp_path_retract(struct rsvp_lsp *lsp);
/* Tears it down from here on, and frees it. */
void rsvp_lsp_remove(struct rsvp_lsp *lsp);
/* What its neighbour had sent has timed out. This may free the LSP. */
void rsvp_side_expire(struct rsvp_side *side);
/* If it has sent a Resv. `cause` is the ResvTear that we got, or NULL. */
void rsvp_resv_tear_send(struct rsvp_lsp *lsp, const struct rsvp_message *cause);
void rsvp_path_tear_receive(struct rsvp_neighbor *neighbor, struct rsvp_message *tear);
void rsvp_resv_tear_receive(struct rsvp_neighbor *neighbor, struct rsvp_message *tear);

/* fault.c */
/* A fault of this router's, on a port or with -1 on none. Always false. */
bool rsvp_fault_set(struct rsvp_fault *fault, const struct rsvp *rsvp, int port, uint8_t code,
                    uint16_t value, const char *format, ...) __attribute__((format(printf, 6, 7)));
/* Puts another router's error into words. */
void rsvp_fault_describe(struct rsvp_fault *fault, struct rsvp *rsvp, struct rsvp_error error);
/* Keeps a copy, or with NULL none. */
void rsvp_fault_keep(struct rsvp_lsp *lsp, const struct rsvp_fault *fault);

/* errors.c */
void rsvp_path_error_send(struct rsvp_neighbor *to, const struct rsvp_message *path,
                          struct rsvp_error error);
/* The flow may be NULL. */
void rsvp_resv_error_send(struct rsvp_neighbor *to, const struct rsvp_message *resv,
                          const struct rsvp_flow *flow, struct rsvp_error error);
/* About the reservation that it has. */
void rsvp_reservation_error_send(const struct rsvp_lsp *lsp, struct rsvp_error error);
/* Tells the previous hop or the listener, and gives up the reservation. */
void rsvp_lsp_break(struct rsvp_lsp *lsp, const struct rsvp_fault *fault);
/* The same, and it leaves nothing downstream. The LSP itself stays. */
void rsvp_lsp_refuse(struct rsvp_lsp *lsp, const struct rsvp_fault *fault);
void rsvp_path_error_receive(struct rsvp_neighbor *neighbor, struct rsvp_message *message);
void rsvp_resv_error_receive(struct rsvp_neighbor *neighbor, struct rsvp_message *message);

/* ingress.c */
/* Has the listener called soon, if there is one. */
void rsvp_lsp_tell(struct rsvp_lsp *lsp);
