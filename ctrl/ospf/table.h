/* A routing table in the making (section 11): every path is offered, and then the best are kept. */
#pragma once

#include "ctrl/forwarding/rib.h"
#include "ctrl/ospf/spf.h"

/* After the prefix, the fields are in the order in which they decide (16.4 (6)); less wins. */
struct ospf_route {
	struct prefix prefix;
	enum route_type type;
	uint32_t type_2_cost;
	bool less_preferred; /* 16.4.1 */
	uint64_t cost;
	uint32_t network_id; /* of the network-LSA that it comes from, or 0; more wins */
	struct next_hops next_hops;
};

struct ospf_table {
	struct ospf_route *routes;
	size_t count, capacity;
};

void ospf_table_offer(struct ospf_table *table, const struct ospf_route *route);

/* Leaves one route for each prefix, with the next hops of all its best paths. */
void ospf_table_settle(struct ospf_table *table);

/* The longest match in a settled table (11.1), or NULL. */
const struct ospf_route *ospf_table_match(const struct ospf_table *table, uint32_t address);
