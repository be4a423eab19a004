/* BFD Control packets (RFC 5880 section 4.1). */
#pragma once

#include "base/wire.h"

enum { BFD_PACKET_LENGTH = 24, BFD_TTL = 255 };

enum bfd_state { BFD_ADMIN_DOWN, BFD_DOWN, BFD_INIT, BFD_UP };

/* Those that lsrd sends. */
enum bfd_diagnostic {
	BFD_NO_DIAGNOSTIC = 0,
	BFD_DETECTION_TIME_EXPIRED = 1,
	BFD_NEIGHBOR_SIGNALED_DOWN = 3,
	BFD_ADMINISTRATIVELY_DOWN = 7,
};

struct bfd_packet {
	enum bfd_state state;
	uint8_t diagnostic, multiplier;
	bool poll, final, independent, authenticated, demand;
	uint32_t my_discriminator, your_discriminator;
	uint32_t desired_transmit, required_receive, required_echo; /* microseconds */
};

/* Why a packet is discarded: a row of `show drops`, and the field at fault. */
struct bfd_fault {
	const char *reason, *field;
	uint32_t value;
};

static inline bool bfd_fail(struct bfd_fault *fault, const char *reason, const char *field,
                            uint32_t value)
{
	*fault = (struct bfd_fault){reason, field, value};
	return false;
}

/* Makes those checks of section 6.8.6 that need no session. */
bool bfd_packet_decode(struct reader reader, struct bfd_packet *packet, struct bfd_fault *fault);

/* Always without an Authentication Section. */
void bfd_packet_encode(struct writer *writer, const struct bfd_packet *packet);

const char *bfd_state_name(enum bfd_state state);
