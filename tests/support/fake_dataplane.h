/* All of dp/dataplane.h. It remembers what it was told, and refuses on request. */
#pragma once

#include <jansson.h>

#include "ctrl/layout.h"

struct dataplane {
	unsigned refuse_in; /* counts calls that can fail down to the one that does; 0 for none */
	port_set open, down;
	struct port_device devices[DATAPLANE_MAX_PORTS];
	struct port_role roles[DATAPLANE_MAX_PORTS];
	uint32_t router_id;
	bool pipe_ttl;
	struct fake_item *items; /* entries, neighbours and shares */
};

struct dataplane *fake_dataplane_create(void);
void fake_dataplane_free(struct dataplane *dataplane);

/*
 * All that it holds, under keys such as "label 100" and "share gold east". Ports and switchlets
 * appear by name, since their numbers depend on the order in which they came.
 */
json_t *fake_dataplane_state(const struct dataplane *dataplane, const struct layout *layout);
