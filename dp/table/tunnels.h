/* Tunnels: entries that no packet matches, and that other entries lead to by name. */
#pragma once

#include "dp/reclaim.h"
#include "dp/table/slots.h"

struct tunnel_table {
	struct slot_table slots; /* slot 0 stays empty */
	struct index_pool indexes;
	char (*names)[TUNNEL_NAME_SIZE]; /* by slot */
	struct tunnel_use *uses;
};

void tunnel_table_create(struct dataplane *dataplane);

/* Its slot, or 0. */
uint32_t tunnel_table_find(const struct tunnel_table *table, const char *name);

/* A slot lasts while it has an entry or is led to, so these may come in any order. 0 if full. */
uint32_t tunnel_acquire(struct dataplane *dataplane, const char *name);
void tunnel_release(struct dataplane *dataplane, uint32_t slot);
