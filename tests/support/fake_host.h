/* All of ctrl/host.h, and the log. It remembers what it was told, and refuses on request. */
#pragma once

#include <jansson.h>

#include "ctrl/host.h"
#include "dp/dataplane.h"

struct host {
	uint64_t now, seed;
	unsigned refuse_in; /* counts calls that can fail down to the one that does; 0 for none */
	char *config;       /* the file */
	struct host_interface interfaces[DATAPLANE_MAX_PORTS];
	json_t *state; /* "interfaces", "routes", "neighbors", "sockets" and "router-id" */
};

struct host *fake_host_create(void);
void fake_host_free(struct host *host);
void fake_host_set_config(struct host *host, const char *text);
bool fake_host_serves(const struct host *host, const char *switchlet);

/* True for the call that a `refuse_in` was set for. */
static inline bool fake_refuses(unsigned *refuse_in, struct error *error)
{
	if (!*refuse_in || --*refuse_in)
		return false;
	error_set(error, "refused for the test");
	return true;
}
