/* What the parts of RSVP share. */
#pragma once

#include <bsd/sys/tree.h>

#include "ctrl/api/command.h"
#include "ctrl/forwarding/signalled.h"
#include "ctrl/node.h"
#include "ctrl/rsvp/integrity.h"
#include "ctrl/rsvp/settings.h"
#include "ctrl/rsvp/signalling.h"

struct rsvp_port {
	struct layout_port layout; /* as it was at the last `reconfigure` */
	struct rsvp_keys keys;
	struct rsvp_neighbor *neighbors; /* by address */
	/* Those that hold any bandwidth, by holding priority, the newest first. */
	LIST_HEAD(, rsvp_booking) bookings[SIGNALLED_PRIORITIES];
};

struct rsvp {
	struct node *node;
	struct rsvp_settings settings; /* without the list of ports */
	uint32_t router_id;            /* 0 while RSVP is off */
	uint32_t generation;           /* of the layout */
	port_set port_numbers;         /* where it runs */
	struct rsvp_port ports[DATAPLANE_MAX_PORTS];

	RB_HEAD(rsvp_lsps, rsvp_lsp) lsps;
	uint32_t lsp_count;
	TAILQ_HEAD(, rsvp_lsp) news; /* whose listeners have yet to hear */
	struct timer telling;

	uint32_t epoch, last_number; /* of message IDs */
	uint64_t last_sequence;      /* of INTEGRITY objects */
};

static inline uint32_t rsvp_port_address(const struct rsvp *rsvp, unsigned port)
{
	return rsvp->ports[port].layout.role.address.address;
}

static inline bool rsvp_port_is_unnumbered(const struct rsvp *rsvp, unsigned port)
{
	return rsvp->ports[port].layout.role.address.length == 32;
}

static inline const char *rsvp_port_name(const struct rsvp *rsvp, unsigned port)
{
	return rsvp->ports[port].layout.device.name;
}

static inline bool rsvp_port_is_up(const struct rsvp *rsvp, unsigned port)
{
	return rsvp->port_numbers & PORT_BIT(port) && rsvp->node->ports[port].status.up;
}

/* Whether one of this router's addresses is in the prefix. */
bool rsvp_is_within(const struct rsvp *rsvp, struct prefix prefix);

static inline bool rsvp_is_own(const struct rsvp *rsvp, uint32_t address)
{
	return rsvp_is_within(rsvp, (struct prefix){address, 32});
}

/* Our end of a port's link, as routes, hops and errors name it. */
struct rsvp_hop rsvp_port_hop(const struct rsvp *rsvp, unsigned port);

/* input.c */
void rsvp_receive(struct node *node, const struct datagram *datagram);

/* show.c and show_sessions.c */
extern const struct command rsvp_commands[];
extern const struct kind rsvp_sessions_parameters;
extern const struct column rsvp_sessions_columns[];
json_t *rsvp_run_show_sessions(struct request *request);
