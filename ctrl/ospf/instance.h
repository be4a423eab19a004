/* The state of OSPF as a whole (section 5), and the parts that act on all of it. */
#pragma once

#include "ctrl/ospf/database.h"
#include "ctrl/ospf/ospf.h"
#include "ctrl/ospf/settings.h"

struct ospf {
	struct node *node;
	struct ospf_settings settings;
	struct ospf_port *ports[DATAPLANE_MAX_PORTS]; /* the routed ones */
	port_set port_numbers;
	unsigned synchronizing; /* neighbours in Exchange or Loading */
	uint32_t cryptographic_sequence;
	uint64_t requests_received;

	struct lsa_hash_seed hash_seed;
	struct ospf_database database;
	struct own_lsa *own;
	struct timer advertising;

	struct timer routing;
	uint64_t routed_at, routing_hold;

	struct ospf_listener *listeners;
	size_t listener_count, listener_capacity;
};

static inline uint64_t ospf_now(const struct ospf *ospf)
{
	return node_now(ospf->node);
}

/* Starts a timer, unless it would fire sooner as it is. */
static inline void ospf_timer_within(struct ospf *ospf, struct timer *timer, uint64_t delay,
                                     void (*fire)(struct timer *timer))
{
	if (!timer_is_running(timer) || timer->due > ospf_now(ospf) + delay)
		node_timer(ospf->node, timer, delay, fire);
}

/* A.2 */
static inline uint8_t ospf_options(const struct ospf *ospf)
{
	return ospf->settings.stub ? 0 : OSPF_OPTION_EXTERNAL;
}

/* Calls a hook of every listener that has it. */
#define OSPF_TELL(ospf, hook, ...) \
	for (size_t each_ = 0; each_ < (ospf)->listener_count; each_++) \
		if ((ospf)->listeners[each_].hook) \
	(ospf)->listeners[each_].hook(__VA_ARGS__)

/* ospf.c: drops every neighbour and LSA, and starts again soon. */
void ospf_restart(struct ospf *ospf);

/* input.c */
void ospf_receive(struct node *node, const struct datagram *datagram);

/* advertise.c: a port or an adjacency has changed, so our LSAs and routes are looked at, soon. */
void ospf_links_changed(struct ospf *ospf);

/* routes.c */
void ospf_routes_schedule(struct ospf *ospf);
