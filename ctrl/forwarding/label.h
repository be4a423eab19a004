/* Label entries of every origin. */
#pragma once

#include "ctrl/forwarding/entries.h"

struct label_object {
	struct name port;
	uint32_t in;
	struct forwarding forwarding;
	uint32_t payload, vid;
	struct name to;
	struct name in_port, next_port, bucket; /* of a signalled one */
	struct service service;
	uint32_t count;
};

/* signalled.c: takes into the change each signalled label whose ports or switchlet have gone. */
bool signalled_labels_follow(struct change *change, const struct layout *former,
                             const struct layout *layout, struct error *error);
