/* Holding a finished frame to its entry's and its switchlet's bandwidth. */
#pragma once

#include "dp/stage/packet.h"

static inline void share_use_count(struct share_use *use, uint32_t bytes)
{
	counter_add(&use->packets, 1);
	counter_add(&use->bytes, bytes);
}

/* The whole of it, where the worker's lease does not settle the matter. */
bool police_slowly(struct packet *packet, unsigned port, unsigned new_labels, uint64_t *departure);

/* False if it dropped the packet. On a shaped port, sets `*departure` to when it may leave. */
static inline bool police(struct packet *packet, unsigned port, unsigned new_labels,
                          uint64_t *departure)
{
	const struct action *owner = packet->owner.action;
	struct share_use *use = &packet->worker->shares[share_index(owner->switchlet, port)];
	uint32_t bytes = packet->mbuf->data_len;

	if (owner->meter || packet->trace || packet->worker->ports[port].shaping_pool ||
	    !qos_credit_spend(&use->credit.plentiful, bytes))
		return police_slowly(packet, port, new_labels, departure);
	share_use_count(use, bytes);
	return true;
}
