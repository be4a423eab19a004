/* Where frames go: neighbours by address, and the next hops that entries share. */
#pragma once

#include "dp/dataplane.h"
#include "dp/reclaim.h"
#include "dp/table/exact.h"

/* One word, so that it changes in one step: a MAC as it lies in memory, a port, and a flag. */
typedef uint64_t adjacency;

#define ADJACENCY_MAC_MASK 0xffffffffffffull
#define ADJACENCY_RESOLVED (1ull << 63)

static inline adjacency adjacency_unresolved(unsigned port)
{
	return (uint64_t)port << 48;
}

static inline unsigned adjacency_port(adjacency word)
{
	return (uint8_t)(word >> 48);
}

struct next_hop {
	_Atomic adjacency adjacency;
	uint32_t address;
};

struct neighbor_table {
	struct next_hop *next_hops;
	struct exact_table by_address;
	struct exact_table peers; /* how many protocols hold each */
	struct index_pool indexes;
	struct next_hop_use *uses;
};

static inline uint64_t neighbor_key(unsigned port, uint32_t address)
{
	return (uint64_t)port << 32 | address;
}

static inline adjacency neighbor_find(const struct neighbor_table *table, unsigned port,
                                      uint32_t address)
{
	uint64_t key = neighbor_key(port, address);

	return exact_table_find(&table->by_address, &key) ?: adjacency_unresolved(port);
}

void neighbor_table_create(struct neighbor_table *table);

/* 0 if there are too many. */
uint32_t next_hop_acquire(struct dataplane *dataplane, unsigned port, uint32_t address);
void next_hop_release(struct dataplane *dataplane, uint32_t index);

/* Asks the host for each unresolved next hop on these ports, ahead of any traffic. */
void next_hops_resolve(struct dataplane *dataplane, port_set ports);
