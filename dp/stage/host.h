/* A worker's side of the way to Linux. */
#pragma once

#include "dp/stage/packet.h"

/* Passes up the frame as it stands. */
void host_deliver_frame(struct packet *packet, enum host_class class);

/* Passes up the checked IP packet at the cursor, without any labels that it came under. */
void host_deliver_ip(struct packet *packet);

/* Passes up a copy. The packet stays the caller's. */
void host_copy(const struct packet *packet);

/* Hands over a finished frame, to be sent on `port` once ARP has found `address`. */
void host_resolve(struct packet *packet, unsigned port, uint32_t address);

/* Whether checked IPv4 is of a protocol that must cross the very link that it was sent on. */
bool host_is_for_link(const uint8_t *ip, uint32_t length);

/* Whether RSVP that is addressed to another is for this router to read. It stays the caller's. */
bool host_intercepts_rsvp(const struct packet *packet);
