/* Ingress classification: the operator's filter picks a switchlet, and the switchlet's a label. */
#pragma once

#include "dp/stage/packet.h"

static inline bool filters_in_use(const struct worker *worker)
{
	return relaxed(worker->dataplane->filters.lists[OPERATOR_FILTERS]);
}

/*
 * For checked, unlabelled IPv4 in transit. Replaces the route in `*hit` with the filter that the
 * packet is to follow, if any. False if it dropped the packet.
 */
bool filter_choose(struct packet *packet, struct hit *hit);
