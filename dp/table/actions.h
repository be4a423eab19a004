/* What entries do, worked out ahead. Equal actions are stored once, and never change. */
#pragma once

#include "dp/dataplane.h"
#include "dp/reclaim.h"

struct action {
	_Alignas(64) port_set swap_ports; /* in_ports for a best-effort swap, and else none */
	port_set in_ports;
	uint16_t switchlet;
	uint16_t target;     /* for ACTION_NEXT_HOP the next hop or set of them, and else a port */
	uint32_t meter : 24; /* 0 for best effort */
	uint32_t remark_class : 8;
	uint8_t type;
	uint8_t label_count; /* the entry's own label included */
	bool pipe_ttl;
	uint8_t payload : 2;
	bool confined : 1, multipath : 1, entropy : 1, shares_meter : 1;
	union {
		uint32_t upper_labels[DATAPLANE_MAX_PUSH - 1];
		struct tag_edits tags;
		struct __attribute__((packed)) {
			struct tag_edits no_tags;
			uint16_t mtu;  /* of a tunnel's own entry */
			uint64_t rate; /* that it brings to a shared meter */
		} lsp;                 /* these entries have no upper labels */
	};
};

_Static_assert(sizeof(struct action) == 64, "an action is one cache line");

struct action_table {
	struct action *all; /* number 0 is ACTION_NONE */
	struct qos_meter *meters;
	struct index_pool indexes, meter_indexes;
	struct action_use *uses;
	struct shared_meter *shared_by_name, **shared_by_meter;
};

void action_table_create(struct action_table *table);

/*
 * Gives the entry that does `wanted`. `replaced` is the entry that it will take the place of,
 * or 0, and hands on its token bucket.
 */
bool action_acquire(struct dataplane *dataplane, const struct entry_action *wanted,
                    uint64_t replaced, uint64_t *entry, struct error *error);

/* `replacement` is what took its place, or 0. */
void action_release(struct dataplane *dataplane, uint64_t entry, uint64_t replacement);
