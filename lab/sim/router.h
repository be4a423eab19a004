/* One simulated router: a real control plane, and the host and dataplane that it runs on. */
#pragma once

#include "ctrl/node.h"
#include "lab/sim/sim.h"
#include "lab/sim/tables.h"

/* A real clock does not start at 0, and code that takes 0 for "never" may rely on that. */
#define SIM_UPTIME (1000 * SECOND)

struct sim_listener {
	enum channel channel;
	uint32_t group;
};

struct sim_port {
	const struct lab_end *end; /* NULL if it is closed, or its device is not a link's */
	struct mac mac;
	struct port_role role;
	struct port_counters counters;
	struct sim_listener *listeners;
	size_t listener_count, listener_capacity;
};

struct dataplane {
	struct sim_port ports[DATAPLANE_MAX_PORTS];
	struct sim_tables tables;
};

struct host {
	struct sim *sim;
	const struct lab_node *plan;
	char *config;      /* its file, which outlives a restart */
	struct node *node; /* NULL while it is stopped */
	struct dataplane dataplane;
	struct timer alarm;
	struct sim_random random;

	struct session *session; /* the script's; NULL until it is needed */
	json_t *answer;          /* to the request in progress */
	json_t *events;          /* the array that the session's events go to, or NULL */
};

static inline struct host *sim_router_of(const struct sim *sim, const struct lab_node *node)
{
	return &sim->routers[node - sim->topology->nodes];
}

/* The open port at a router's end of a link, or NULL. */
static inline struct sim_port *sim_port_at(const struct sim *sim, const struct lab_end *end)
{
	int number = sim->network.ends[end->index].port;

	return number < 0 ? NULL : &sim_router_of(sim, end->node)->dataplane.ports[number];
}

/* Why a port is down, or NULL. */
static inline const char *sim_port_trouble(const struct sim *sim, const struct sim_port *port)
{
	if (port->role.shut_down)
		return "shut down";
	return port->end && sim->network.ends[port->end->index].state == SIM_CUT ? "no carrier"
	                                                                         : NULL;
}

/* Writes its file and starts it. An error has its line in the lab file. */
bool sim_router_open(struct sim *sim, const struct lab_node *plan, struct error *error);
void sim_router_close(struct host *router);

/* Both do nothing to a router that is in that state already. */
bool sim_router_start(struct host *router, struct error *error);
void sim_router_stop(struct host *router, bool cleanly);

/* To follow every call into the node, which may have moved its timers. */
void sim_router_set_alarm(struct host *router);

/* Has it look at its links. */
void sim_router_poll(struct host *router);

/* False if nothing listens for it at that end. Sets the datagram's port. */
bool sim_router_receive(struct sim *sim, const struct lab_end *end, struct datagram *datagram);

/* In host.c. NULL if the port has not asked for that. */
struct sim_listener *sim_port_listener(const struct sim_port *port, enum channel channel,
                                       uint32_t group);
