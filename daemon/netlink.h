/* Requests to Linux's routing netlink. */
#pragma once

#include <libmnl/libmnl.h>

#include "base/address.h"

struct netlink {
	struct mnl_socket *socket;
	size_t queued;
	_Alignas(struct nlmsghdr) char queue[16384];
};

struct netlink_next_hop {
	unsigned index;
	uint32_t via;
	bool on_link; /* though on no subnet of the interface */
};

bool netlink_open(struct netlink *netlink, struct error *error);
void netlink_close(struct netlink *netlink);

/* Sends what is queued, and returns the first errno that it met, or 0. */
int netlink_flush(struct netlink *netlink);

/* All of these only queue their request, since routes may come by the million. */

void netlink_link_set(struct netlink *netlink, unsigned index, const struct mac *mac, unsigned mtu,
                      bool arp);
void netlink_address(struct netlink *netlink, bool add, unsigned index, struct prefix address);
void netlink_route_set(struct netlink *netlink, struct prefix prefix,
                       const struct netlink_next_hop *next_hops, unsigned count, unsigned mtu);
void netlink_route_delete(struct netlink *netlink, struct prefix prefix);

/* Fixes the neighbour's MAC; or with NULL, has Linux find or confirm it by ARP. */
void netlink_neighbor_set(struct netlink *netlink, unsigned index, uint32_t address,
                          const struct mac *mac);
void netlink_neighbor_delete(struct netlink *netlink, unsigned index, uint32_t address);
