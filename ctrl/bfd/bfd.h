/* Single-hop BFD (RFC 5880, RFC 5881), for protocols that want to know of a dead neighbour fast. */
#pragma once

#include "ctrl/protocol.h"

extern const struct protocol bfd_protocol;

/* One protocol's interest in one neighbour. Watches of the same neighbour share a session. */
struct bfd_watch;

/*
 * `down` is called when a session that was up fails (not when the neighbour merely disables it),
 * and may cancel the watch. The intervals are those of the `bfd` settings. NULL at the limit.
 */
struct bfd_watch *bfd_watch(struct node *node, unsigned port, uint32_t address,
                            void (*down)(void *context), void *context);

/* NULL is allowed. */
void bfd_cancel(struct bfd_watch *watch);
