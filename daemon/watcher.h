/* Listens to Linux for neighbours and for changes of link. */
#pragma once

#include "daemon/daemon.h"

struct watcher {
	struct host *host;
	struct mnl_socket *socket;
	struct event *readable;
	bool links_changed;
};

bool watcher_start(struct watcher *watcher, struct host *host, struct error *error);
void watcher_stop(struct watcher *watcher);
