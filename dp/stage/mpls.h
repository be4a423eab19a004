/* Label switching: RFC 3032, RFC 3443 and RFC 4182. */
#pragma once

#include "dp/stage/packet.h"

/* For a packet with its cursor on an unchecked label stack. */
void mpls_input(struct packet *packet);

/* The same for frames that hold a stack right after the Ethernet header. */
void mpls_input_burst(struct worker *worker, unsigned port, struct rte_mbuf **mbufs,
                      unsigned count);

/* The slot of the top label. A frame too short for one gives a stale label, which is harmless. */
static inline struct slot *mpls_top_slot(struct slot *labels, const uint8_t *frame)
{
	return &labels[shim_label(load_be32(frame + ETHERNET_HEADER))];
}
