/* Keeping each flow on one of several paths: RFC 6790 section 4. */
#pragma once

#include "dp/stage/packet.h"

/* The entropy label for the checked IP packet at the cursor. */
uint32_t balance_entropy_label(const struct packet *packet);

/* One of the set's next hops, by the packet as it came; one whose port is up, if there is any. */
uint32_t balance_choose(const struct packet *packet, const struct path_set *set);
