#pragma once

#include "dp/stage/packet.h"

/*
 * Drops the packet and tells its source, where that is allowed. The reason is DROP_TTL_EXPIRED,
 * DROP_NO_ROUTE, DROP_NO_NEIGHBOR, or DROP_TOO_BIG with the `mtu` that would fit.
 */
void icmp_reject(struct packet *packet, enum drop_reason reason, unsigned mtu);
