/* The steps of explicit and recorded routes: RFC 3209 sections 4.3.3 and 4.4.1, and RFC 3477. */
#pragma once

#include "base/wire.h"
#include "ctrl/rsvp/signalling.h"

enum rsvp_subobject_type {
	RSVP_SUBOBJECT_IPV4 = 1,
	RSVP_SUBOBJECT_LABEL = 3,
	RSVP_SUBOBJECT_UNNUMBERED = 4,
};

enum { RSVP_GLOBAL_LABEL = 0x01 };

/* Of any other type, only `type` and `loose` are known. */
struct rsvp_subobject {
	uint8_t type, flags;
	bool loose;
	struct prefix prefix; /* the router ID, if it is unnumbered */
	uint32_t identifier, label;
};

/* False at the end, or with `route` failed if the next one is malformed. */
bool rsvp_subobject_next(struct reader *route, struct rsvp_subobject *subobject);
void rsvp_subobject_write(struct writer *writer, const struct rsvp_subobject *subobject);

/* A hop without its label. */
void rsvp_hop_write(struct writer *writer, struct rsvp_hop hop);

/* How many subobjects there are besides labels, or -1 if one is malformed. */
int rsvp_route_length(struct reader route);

/* The first RSVP_MAX_HOPS hops of known types, each with the label that follows it. */
unsigned rsvp_route_hops(struct reader route, struct rsvp_hop hops[RSVP_MAX_HOPS]);
