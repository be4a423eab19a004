/* Port, tags and destination MAC to slots. */
#pragma once

#include "dp/reclaim.h"
#include "dp/table/exact.h"
#include "dp/table/slots.h"

/* Which fields an entry matches on. A higher number is more specific. */
enum { VLAN_SHAPE_MAC = 1, VLAN_SHAPE_INNER = 2, VLAN_SHAPES = 4, VID_COUNT = 4096 };

struct vlan_table {
	struct exact_table by_match;
	struct slot_table slots; /* slot 0 stays empty */
	struct index_pool indexes;
	_Atomic uint32_t shapes[DATAPLANE_MAX_PORTS][VLAN_SHAPES]; /* entries of each */
	uint32_t (*vids)[VID_COUNT];                               /* likewise, by port */
};

/* A key for rte_hash, which compares 16 bytes fastest. */
struct vlan_key {
	struct vlan_match match;
	uint32_t zero;
};

void vlan_table_create(struct dataplane *dataplane);

/* The slot of exactly this match, or 0. */
uint32_t vlan_table_find(const struct vlan_table *table, const struct vlan_match *match);
bool vlan_table_link(struct dataplane *dataplane, const struct vlan_match *match, uint32_t slot,
                     struct error *error);
void vlan_table_unlink(struct dataplane *dataplane, const struct vlan_match *match);

/* The most specific slot for each frame's fields, or 0. At most RTE_HASH_LOOKUP_BULK_MAX. */
void vlan_table_lookup(const struct vlan_table *table, unsigned port,
                       const struct vlan_match *frames, uint32_t *slots, unsigned count);
