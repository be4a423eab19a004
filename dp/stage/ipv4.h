/* IPv4 forwarding: RFC 1812 section 5.2. */
#pragma once

#include "dp/stage/packet.h"

/* The route's slot, or 0. */
static inline uint32_t ipv4_lookup(const struct worker *worker, uint32_t address)
{
	uint64_t slot;

	route_table_lookup(&worker->dataplane->routes, &address, &slot, 1);
	return slot;
}

/* The same as an entry, which is ACTION_NONE if there is no route, and a tunnel's if it leads to
 * one. */
struct hit ipv4_route(const struct worker *worker, uint32_t address);

/* For a packet with its cursor on an unchecked IPv4 header. */
void ipv4_input(struct packet *packet);

/* The same for frames that hold IPv4 right after the Ethernet header. */
void ipv4_input_burst(struct worker *worker, unsigned port, struct rte_mbuf **mbufs,
                      unsigned count);

/* Takes a frame from Linux if its route has labels, a switchlet or an LSP; else it stays the
 * caller's. */
bool ipv4_take_from_host(struct packet *packet);
