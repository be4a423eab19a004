/* Ethernet switching on port, tags and destination MAC. */
#pragma once

#include "dp/stage/packet.h"

/* For a frame whose outer tag, if it has one, is whole. */
void vlan_input(struct packet *packet);
void vlan_input_burst(struct worker *worker, unsigned port, struct rte_mbuf **mbufs,
                      unsigned count);
