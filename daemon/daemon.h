/* The daemon's state. It is the host that ctrl/ knows only by name. */
#pragma once

#include <event2/event.h>

#include "ctrl/node.h"
#include "daemon/netlink.h"
#include "daemon/reassembly.h"

struct host_channel {
	struct host_tap *tap;
	int sender;
	struct event *readable; /* NULL unless it is listening */
};

struct rsvp_channel {
	bool listening;
	int sender;
	uint16_t last_id;
	unsigned sent;
	struct reassembly reassembly;
};

/* The TAP through which Linux uses a routed port, or the one that holds the router ID. */
struct host_tap {
	struct host *host;
	int descriptor; /* valid while `index` is not 0 */
	unsigned index;
	bool taken_down; /* by someone else, which cost Linux our routes through it */
	struct host_interface settings;
	struct host_channel channels[CHANNEL_COUNT];
	struct rsvp_channel rsvp;
	struct event *readable;
};

struct host {
	struct event_base *events;
	struct node *node;
	struct dataplane *dataplane;
	const char *config_path;
	struct netlink netlink;
	struct host_tap taps[DATAPLANE_MAX_PORTS], loopback;
	struct tenant *tenants;
};

/* These two are the dataplane's way to Linux; see dp/runtime.h. */
bool host_deliver(void *context, unsigned port, const void *frame, size_t length);
void host_resolve_neighbor(void *context, unsigned port, uint32_t address);

/* The port whose host interface has this index, or -1. */
int host_port_of(const struct host *host, unsigned index);

/* Sends Linux the routes and neighbours that are queued for it. */
void host_flush(struct host *host);

void host_tenant_sockets_close(struct host *host);
void host_channels_close(struct host_tap *tap);

void rsvp_channel_listen(struct host_tap *tap, bool listen);
void rsvp_channel_send(struct host_tap *tap, const struct datagram *datagram);
/* Takes a frame from the workers if it is RSVP and the port listens; else it is for Linux. */
bool rsvp_channel_take(struct host_tap *tap, const uint8_t *frame, size_t length);

/* Passes to the workers what Linux has sent so far. */
void host_interfaces_drain(struct host *host);
