/*
 * How a head end starts, changes and ends one LSP, and hears what becomes of it. RSVP takes the
 * bandwidth on the first link; the head end puts traffic into the LSP.
 */
#pragma once

#include "ctrl/protocol.h"

struct rsvp_lsp;

extern const struct protocol rsvp_protocol;

enum { RSVP_MAX_HOPS = 64 }; /* of an explicit or recorded route */

/* A step of an explicit or recorded route: RFC 3209 sections 4.3.3 and 4.4.1, and RFC 3477. */
struct rsvp_hop {
	uint32_t address;    /* a router ID, if there is an identifier */
	uint32_t identifier; /* of an unnumbered link at that router, or 0 */
	uint32_t label;      /* recorded routes only, if `has_label` */
	bool has_label;
	bool loose; /* explicit routes only */
};

/* RFC 2205 appendix B, and RFC 3209 section 7.3. */
enum rsvp_error_code {
	RSVP_NO_ERROR = 0,
	RSVP_ADMISSION_FAILURE = 1,
	RSVP_POLICY_FAILURE = 2,
	RSVP_NO_PATH = 3,
	RSVP_NO_SENDER = 4,
	RSVP_CONFLICTING_STYLE = 5,
	RSVP_UNKNOWN_STYLE = 6,
	RSVP_SERVICE_PREEMPTED = 12,
	RSVP_UNKNOWN_CLASS = 13,
	RSVP_UNKNOWN_C_TYPE = 14,
	RSVP_TRAFFIC_CONTROL_ERROR = 21,
	RSVP_SYSTEM_ERROR = 23,
	RSVP_ROUTING_PROBLEM = 24,
	RSVP_NOTIFY_ERROR = 25,
};

enum rsvp_error_value {
	RSVP_BANDWIDTH_UNAVAILABLE = 2, /* of an admission failure */

	RSVP_POLICY_REJECTION = 3, /* of a policy failure: no such switchlet there */
	RSVP_PREEMPTED = 5,

	RSVP_SERVICE_UNSUPPORTED = 2, /* of a traffic control error */
	RSVP_BAD_FLOWSPEC = 3,
	RSVP_BAD_TSPEC = 4,

	RSVP_BAD_EXPLICIT_ROUTE = 1, /* of a routing problem */
	RSVP_BAD_STRICT_NODE = 2,
	RSVP_BAD_LOOSE_NODE = 3,
	RSVP_BAD_INITIAL_SUBOBJECT = 4,
	RSVP_NO_ROUTE = 5,
	RSVP_UNACCEPTABLE_LABEL = 6,
	RSVP_ROUTING_LOOP = 7,
	RSVP_NON_RSVP_ROUTER = 8,
	RSVP_LABEL_ALLOCATION_FAILURE = 9,
	RSVP_UNSUPPORTED_L3PID = 10,
	RSVP_UNKNOWN_INTERFACE = 16,

	RSVP_RECORD_TOO_LARGE = 1, /* of a notification */
};

/* All of it is copied. */
struct rsvp_request {
	/* The session, with our router ID as its extended tunnel ID. Its LSPs share bandwidth. */
	uint32_t to;
	uint16_t tunnel_id;
	uint16_t lsp_id;

	/* From the next router on. With no hops, routing decides. */
	const struct rsvp_hop *route;
	unsigned hop_count;
	uint64_t bandwidth;
	uint8_t setup_priority, holding_priority;
	uint32_t include_any, include_all, exclude_any; /* for routers that expand loose hops */
	bool fixed_filter;     /* asks for FF style, which shares nothing */
	const char *switchlet; /* NULL or "" for `default` */
	const char *name;
};

/* Valid during the call only. */
struct rsvp_status {
	bool up;

	/* While it is up. */
	uint32_t label; /* as received, so possibly LABEL_IMPLICIT_NULL */
	struct path next_hop;
	uint64_t bandwidth;            /* that is reserved */
	unsigned mtu;                  /* the path's, for IP under no label; 0 if it is not known */
	const struct rsvp_hop *record; /* from the next router on */
	unsigned record_count;

	/* While it is down. The code is 0 if the reservation timed out or was torn down. */
	enum rsvp_error_code code;
	uint16_t value;
	/*
	 * The router that found the fault. An lsrd gives its address on the link at fault, in or
	 * out, with `identifier` if that is unnumbered, and otherwise its router ID.
	 */
	uint32_t node, identifier;
	const char *reason; /* in plain words, naming the router */
};

/*
 * Called when the LSP comes up, when anything in its status changes, and for each error. It is
 * called from a timer, never from within the functions below, and may call any of them.
 */
typedef void rsvp_listener(void *context, const struct rsvp_status *status);

/*
 * Sends the Path at once, and refreshes it, up or down, until it is stopped. Faults, even at this
 * router, come to the listener. NULL only if RSVP is off, the route is too long or this LSP exists.
 */
struct rsvp_lsp *rsvp_lsp_start(struct node *node, const struct rsvp_request *request,
                                rsvp_listener *listener, void *context, struct error *error);

/*
 * In place, which may break it for a moment. The session and LSP ID stay as they were. If only more
 * bandwidth cannot be had, it stays up with what it has.
 */
void rsvp_lsp_change(struct rsvp_lsp *lsp, const struct rsvp_request *request);

/*
 * Sends a PathTear and frees it; the listener is not called again. A protocol's `destroy` must not
 * call this: RSVP frees all LSPs in its own.
 */
void rsvp_lsp_stop(struct rsvp_lsp *lsp);
