/* One router's control plane. It has no I/O and no clock: it is called, and calls its interfaces.
 */
#pragma once

#include <sys/queue.h>

#include "base/timer.h"
#include "ctrl/forwarding/port.h"
#include "ctrl/forwarding/tunnel.h"
#include "ctrl/host.h"
#include "ctrl/layout.h"
#include "ctrl/model/store.h"

struct node {
	struct store store;
	struct layout *layout;
	struct dataplane *dataplane; /* NULL until it starts: changes are then only checked */
	struct host *host;
	struct live_port ports[DATAPLANE_MAX_PORTS];
	LIST_HEAD(, session) sessions;
	struct timers timers;
	struct timer reconfiguring, rebooking; /* these tell the protocols, outside any change */
	struct reject *rejects;
	struct tunnels tunnels;
	struct store routes_aside; /* learned routes whose prefixes LSPs or ports have */
	size_t routes_refused;     /* learned routes that did not fit */

	/* Each protocol's own state. */
	struct bfd *bfd;
	struct head_end *head_end;
	struct ospf *ospf;
	struct rsvp *rsvp;
	struct te *te;

	struct {
		struct session *session; /* NULL unless one is running */
		unsigned wanted, sent;
		uint64_t deadline;
	} trace;
};

struct node *node_create(void);

/* Makes the text the whole configuration, or changes nothing. `changed` may be NULL. */
bool node_load(struct node *node, const char *text, size_t *changed, struct error *error);

/* The same from the host's file. The error starts with the file's name and line. */
bool node_reload(struct node *node, size_t *changed, struct error *error);

/* Opens the ports and installs everything. */
bool node_start(struct node *node, struct dataplane *dataplane, struct host *host,
                struct error *error);

/* To be called ten times a second, and when a link may have changed. */
void node_tick(struct node *node);

/* A control packet that the node has asked its host for. */
void node_receive(struct node *node, const struct datagram *datagram);

/* The host calls this when timers_next(&node->timers) has come, which any call may bring forward.
 */
void node_run_timers(struct node *node);

/* Lets the protocols take leave of their neighbours, before a clean stop. */
void node_farewell(struct node *node);

static inline uint64_t node_now(const struct node *node)
{
	return host_now(node->host);
}

static inline void node_timer(struct node *node, struct timer *timer, uint64_t delay,
                              void (*fire)(struct timer *timer))
{
	timer_start(&node->timers, timer, node_now(node) + delay, fire);
}

void node_log(struct node *node, enum log_level level, const char *format, ...)
	__attribute__((format(printf, 3, 4)));

/* Tells the protocols at once; not from within a change. */
void node_link_changed(struct node *node, unsigned port);

/* Has the protocols told, soon, that the configuration or else only reservations have changed. */
void node_notify_protocols(struct node *node, bool configuration);

/* Closes the ports. The sessions must be closed. */
void node_destroy(struct node *node);
