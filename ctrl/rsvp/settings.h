/* The group `rsvp`. Traffic engineering is on wherever RSVP is. */
#pragma once

#include "ctrl/layout.h"

struct rsvp_settings {
	struct list ports; /* of struct name; NULL items for all that are routed */
};

extern const struct kind rsvp_kind;

bool rsvp_is_configured(const struct store *store);

/* The ports that RSVP runs on; none without the group. */
port_set rsvp_ports(const struct store *store, const struct layout *layout);

/* The number of a port that RSVP could run on, or -1. */
int rsvp_port_named(const struct layout *layout, const char *name, struct error *error);
