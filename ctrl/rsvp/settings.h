/* The group `rsvp`. Traffic engineering is on wherever RSVP is. */
#pragma once

#include "ctrl/layout.h"

enum rsvp_egress_label {
	RSVP_EGRESS_IMPLICIT_NULL,
	RSVP_EGRESS_EXPLICIT_NULL,
	RSVP_EGRESS_ALLOCATED
};

/* Times are in nanoseconds. */
struct rsvp_settings {
	struct list ports; /* of struct name; NULL items for all that are routed */
	uint64_t refresh_interval, hello_interval, max_restart_time;
	uint32_t egress_label, max_sessions, packet_rate;
	bool refresh_reduction, integrity_handshake;
};

extern const struct kind rsvp_kind;

/* The group or its defaults, without `ports`. */
struct rsvp_settings rsvp_settings_read(const struct store *store);

bool rsvp_is_configured(const struct store *store);

/* The ports that RSVP runs on; none without the group. */
port_set rsvp_ports(const struct store *store, const struct layout *layout);
