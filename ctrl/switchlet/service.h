/* The service that an entry asks for: whose it is, and what is guaranteed to it. */
#pragma once

#include "ctrl/model/kind.h"

#define DEFAULT_SWITCHLET "default"
#define LARGEST_BURST (1ull << 34)

struct service {
	struct name switchlet;
	uint64_t bandwidth, burst;
};

#define SERVICE_DEFAULTS .service.switchlet = {DEFAULT_SWITCHLET}

#define SERVICE_KEYS(object) \
	{KEY("switchlet", VALUE_NAME, object, service.switchlet, \
	     "whose labels and bandwidth it uses"), \
	 .flags = KEY_OWNER | KEY_SHOWN, .refers_to = "switchlets"}, \
		{KEY("bandwidth", VALUE_RATE, object, service.bandwidth, \
	             "guaranteed, and held to it"), \
	         .min = 1}, \
	{ \
		KEY("burst", VALUE_SIZE, object, service.burst, "the depth of its token bucket"), \
			.min = 1, .max = LARGEST_BURST \
	}

bool service_check(const struct service *service, struct error *error);

/* Gives the plan its switchlet and guarantee, and lets it in by all of the switchlet's ports. */
bool service_plan(const struct layout *layout, const struct service *service, struct plan *plan,
                  struct error *error);
