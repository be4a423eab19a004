/* The links: their state, and the control packets on them. */
#pragma once

#include "ctrl/host.h"
#include "lab/plan/topology.h"
#include "lab/sim/random.h"

struct sim;

enum sim_link_state {
	SIM_MENDED,
	SIM_CUT,    /* it has no carrier */
	SIM_SILENT, /* it has, and passes nothing */
};

struct sim_end {
	enum sim_link_state state;
	int port; /* the router's number for it; -1 while it has none open */
};

/* A packet is sent once, and then lost or delivered for each router that it is meant for. */
struct sim_traffic {
	uint64_t sent, bytes, delivered, lost, duplicated;
};

struct sim_network {
	struct sim_end *ends; /* by `index` */
	LIST_HEAD(, sim_flight) flights;
	struct sim_random random;
	struct sim_traffic traffic[CHANNEL_COUNT];
	struct sim_capture *capture; /* or NULL */
};

void sim_network_open(struct sim *sim);
void sim_network_close(struct sim *sim);

void sim_network_send(struct sim *sim, const struct lab_end *from, const struct datagram *datagram);

/* Sets the state of a link with two ends, or of this one end of a segment. */
void sim_network_set_state(struct sim *sim, const struct lab_end *end, enum sim_link_state state);

bool sim_end_is_mended(const struct sim *sim, const struct lab_end *end);

/* The other end on the link that would answer ARP for the address, cuts aside. Or NULL. */
const struct lab_end *sim_network_neighbor(const struct sim *sim, const struct lab_end *from,
                                           uint32_t address);

/* Whether a host, which is not a router, has that address or alias. */
bool sim_host_has_address(const struct sim *sim, const struct lab_node *host, uint32_t address);
