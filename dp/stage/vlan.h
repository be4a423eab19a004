/* Ethernet switching on port, tags and destination MAC. */
#pragma once

#include "dp/stage/packet.h"

/* For a frame whose outer tag, if it has one, is whole. */
void vlan_input(struct packet *packet);
void vlan_input_burst(struct worker *worker, unsigned port, struct rte_mbuf **mbufs,
                      unsigned count);

/* Does what an ACTION_BRIDGE says to the frame, whose Ethernet header the cursor follows. */
void vlan_output(struct packet *packet, struct hit hit);
