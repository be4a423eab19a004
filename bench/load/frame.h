/*
 * The frames that the load source sends, and what a router must make of them.
 *
 * Each is UDP over IPv4 and is aimed at one entry of the router's table. Its payload names that
 * entry, so a frame that comes back can be checked byte for byte with no record of what was sent.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/address.h"

enum frame_operation { FRAME_SWAP, FRAME_PUSH, FRAME_POP, FRAME_VLAN, FRAME_OPERATIONS };

enum frame_verdict {
	FRAME_RIGHT,
	FRAME_WRONG,
	FRAME_CHATTER, /* ARP or IPv6 multicast from the router's own host stack */
};

/* A size includes the FCS, as in RFC 2544; a length does not. */
enum { FRAME_FCS_BYTES = 4, FRAME_MIN_SIZE = 64, FRAME_MAX_SIZE = 1518, FRAME_IMIX = 1 };

/* Entry N is label, /24 or MAC number N from these. */
enum {
	FRAME_MAX_ENTRIES = 1000000,
	FRAME_FIRST_IN_LABEL = 1000,
	FRAME_FIRST_OUT_LABEL = 1001,
	FRAME_FIRST_PREFIX = 16 << 24,
	FRAME_PREFIX_LENGTH = 24,
	FRAME_IN_VID = 10,
	FRAME_OUT_VID = 20,
};

extern const struct mac frame_first_station, frame_in_port, frame_out_port, frame_next_hop;
extern const char *const frame_operation_names[FRAME_OPERATIONS];

/* The length of frame number `position` in a stream of one size, or of FRAME_IMIX. */
uint32_t frame_length(uint32_t size, uint32_t position);

/* Writes a whole frame for entry 0. */
void frame_build(uint8_t *frame, enum frame_operation operation, uint32_t length);

/* Aims a built frame at another entry, touching only its first cache line. */
void frame_aim(uint8_t *frame, enum frame_operation operation, uint32_t entry);

/*
 * Judges a frame that was `routed`, or else only moved. For a right one, `*entry` is the entry
 * that it was aimed at. Reads nothing past `length`.
 */
enum frame_verdict frame_check(const uint8_t *frame, uint32_t length,
                               enum frame_operation operation, bool routed, uint32_t *entry);
