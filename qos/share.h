/*
 * The upper level of the hierarchy: a switchlet's bandwidth on one port.
 *
 * Guaranteed traffic is charged to the bucket first and may put it in debt. Best effort lives on
 * the rest: freely while tokens are plentiful, and by rounds once they run low. In a round every
 * connection may send the same number of bytes, and the next round opens only when tokens pile up
 * again. That shares the rest max-min fairly without a queue, and without a list of connections.
 */
#pragma once

#include "qos/bucket.h"

#define QOS_UNLIMITED UINT64_MAX

struct qos_share {
	_Alignas(64) struct qos_bucket bucket;
	_Atomic bool limited;   /* the control thread writes it and `slack` */
	_Atomic uint32_t slack; /* the most allowance that a quiet connection saves up */
	_Atomic bool contended; /* workers write it and `round` */
	_Atomic uint32_t round; /* bytes that each connection has been allowed so far */
};

/* One worker's tokens, by the kind of traffic that they were leased for. */
struct qos_share_credit {
	uint32_t plentiful, rationed, guaranteed;
};

/* A share that was zeroed is unlimited. Returns whether its bucket changed. */
bool qos_share_configure(struct qos_share *share, uint64_t rate, uint64_t burst,
                         uint64_t ticks_per_second);

/* False only if the guarantees together have overrun the share by a whole burst. */
bool qos_share_admit_guaranteed(struct qos_share *share, struct qos_share_credit *credit,
                                uint32_t bytes, uint64_t now);

/*
 * For best effort; a caller may spend `credit->plentiful` itself first. `turn` belongs to the
 * connection, and may start as anything. `crowded` says that a queue is filling, and brings on
 * rounds early.
 */
bool qos_share_admit(struct qos_share *share, struct qos_share_credit *credit, uint32_t *turn,
                     uint32_t bytes, bool crowded, uint64_t now);
