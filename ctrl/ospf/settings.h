/* OSPF's configuration: the kinds, and what they add up to for the router and for each port. */
#pragma once

#include "ctrl/node.h"
#include "ctrl/ospf/authentication.h"

extern const struct kind ospf_kind, ospf_port_kind, ospf_key_kind;

enum ospf_network { OSPF_BROADCAST, OSPF_POINT_TO_POINT };

extern const char *const ospf_networks[];

/* Times are in nanoseconds. */
struct ospf_settings {
	uint32_t router_id; /* 0 while OSPF is off */
	uint32_t area;
	bool stub, rfc1583_compatible;
	uint32_t max_lsas;
	uint64_t min_ls_interval, spf_delay, spf_max_hold;
};

struct ospf_port_settings {
	uint32_t network, cost, priority;
	uint64_t hello_interval, dead_interval, retransmit_interval, transmit_delay;
	bool passive, bfd;
};

struct ospf_settings ospf_settings_read(const struct node *node);
struct ospf_port_settings ospf_port_settings_read(const struct node *node, unsigned port);

/* Replaces what `keys` holds. */
void ospf_keys_read(const struct node *node, unsigned port, struct ospf_keys *keys);
