/* One router's control plane. It has no I/O and no clock: it is called, and calls its interfaces.
 */
#pragma once

#include <sys/queue.h>

#include "ctrl/forwarding/port.h"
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

/* Closes the ports. The sessions must be closed. */
void node_destroy(struct node *node);
