/* The settings of the router as a whole. */
#pragma once

#include "ctrl/model/kind.h"

enum ttl_model { TTL_UNIFORM, TTL_PIPE };

extern const char *const ttl_models[];

struct router_settings {
	uint32_t version;
	const char *hostname;
	uint32_t router_id;
	uint32_t ttl;
};

enum hugepages_setting { SETTING_HUGEPAGES_AUTO, SETTING_HUGEPAGES_TRUE, SETTING_HUGEPAGES_FALSE };

struct dataplane_settings {
	struct list cores;
	uint32_t workers;
	bool busy_poll;
	uint32_t hugepages;
	uint64_t memory;
};

extern const struct kind router_kind, dataplane_kind;
