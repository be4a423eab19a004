/* What the simulator knows of each protocol. A new channel in ctrl/host.h needs a row here. */
#pragma once

#include "ctrl/host.h"

struct sim_channel {
	const char *name;
	uint8_t protocol;
	uint16_t udp_port;
	/* Whether a packet is one that a converged network does not send. NULL if none is. */
	bool (*shows_work)(const struct datagram *datagram);
};

extern const struct sim_channel sim_channels[CHANNEL_COUNT];
