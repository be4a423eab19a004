/* Rewriting a packet for its next hop, and sending it. */
#pragma once

#include "dp/stage/balance.h"

struct destination {
	adjacency adjacency;
	uint32_t address;
};

static inline struct destination next_hop_of(const struct packet *packet,
                                             const struct action *action)
{
	const struct dataplane *dataplane = packet->worker->dataplane;
	const struct next_hop *next_hop =
		&dataplane->neighbors
			 .next_hops[unlikely(action->multipath)
	                                    ? balance_choose(packet,
	                                                     &dataplane->paths.sets[action->target])
	                                    : action->target];

	return (struct destination){relaxed(next_hop->adjacency), next_hop->address};
}

/* Puts the entry's labels and an Ethernet header on what is left: labels, or checked IP. */
void forward_to_neighbor(struct packet *packet, struct hit hit, struct destination destination);

/* Pads, polices, counts and sends a frame that is complete, or lacks only an unresolved MAC. */
void forward_frame(struct packet *packet, struct hit hit, struct destination destination,
                   unsigned new_labels);

/* For a packet that exceeds `room`, counted from its cursor: fragments it, or tells its source. */
void forward_too_big(struct packet *packet, struct hit hit, struct destination destination,
                     uint32_t room);
