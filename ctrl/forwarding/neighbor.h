/* Neighbours: fixed ones from the configuration, and those that the host learns by ARP. */
#pragma once

#include "ctrl/model/kind.h"

extern const struct kind neighbor_kind;

/* What the host knows of an address now; a NULL `mac` for nothing. A fixed neighbour stands. */
void neighbor_learn(struct node *node, unsigned port, uint32_t address, const struct mac *mac);
