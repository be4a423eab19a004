#include "dp/table/neighbors.h"

#include <uthash.h>

#include "base/memory.h"
#include "dp/core.h"

struct next_hop_use {
	UT_hash_handle hh;
	uint64_t key;
	uint32_t index, references;
};

void neighbor_table_create(struct neighbor_table *table)
{
	table->next_hops = sparse_map((DATAPLANE_MAX_NEXT_HOPS + 1) * sizeof *table->next_hops);
	table->by_address.key_length = sizeof(uint64_t);
	table->peers.key_length = sizeof(uint64_t);
	table->indexes.limit = DATAPLANE_MAX_NEXT_HOPS;
}

static struct next_hop_use *find_use(const struct neighbor_table *table, uint64_t key)
{
	struct next_hop_use *use;

	HASH_FIND(hh, table->uses, &key, sizeof key, use);
	return use;
}

static void resolve(struct dataplane *dataplane, const struct next_hop *next_hop, port_set ports)
{
	const struct dataplane_host *host = &dataplane->host_path.host;
	unsigned port = adjacency_port(next_hop->adjacency);

	if (!(next_hop->adjacency & ADJACENCY_RESOLVED) && (ports & PORT_BIT(port)) &&
	    dataplane->ports[port].up)
		host->resolve(host->context, port, next_hop->address);
}

uint32_t next_hop_acquire(struct dataplane *dataplane, unsigned port, uint32_t address)
{
	struct neighbor_table *table = &dataplane->neighbors;
	struct next_hop_use *use = find_use(table, neighbor_key(port, address));

	if (!use) {
		uint32_t index = index_take(dataplane, &table->indexes);
		if (!index)
			return 0;
		use = memory_zeroed(sizeof *use);
		use->key = neighbor_key(port, address);
		use->index = index;
		HASH_ADD(hh, table->uses, key, sizeof use->key, use);
		table->next_hops[index].address = address;
		table->next_hops[index].adjacency = neighbor_find(table, port, address);
		resolve(dataplane, &table->next_hops[index], ALL_PORTS);
	}
	use->references++;
	return use->index;
}

void next_hop_release(struct dataplane *dataplane, uint32_t index)
{
	struct neighbor_table *table = &dataplane->neighbors;
	const struct next_hop *next_hop = &table->next_hops[index];
	struct next_hop_use *use = find_use(
		table, neighbor_key(adjacency_port(next_hop->adjacency), next_hop->address));

	if (!use || --use->references)
		return;
	HASH_DELETE(hh, table->uses, use);
	free(use);
	index_retire(dataplane, &table->indexes, index);
}

void next_hops_resolve(struct dataplane *dataplane, port_set ports)
{
	struct neighbor_table *table = &dataplane->neighbors;

	for (struct next_hop_use *use = table->uses; use; use = use->hh.next)
		resolve(dataplane, &table->next_hops[use->index], ports);
}

bool dataplane_neighbor_set(struct dataplane *dataplane, unsigned port, uint32_t address,
                            const struct mac *mac, struct error *error)
{
	struct neighbor_table *table = &dataplane->neighbors;
	uint64_t key = neighbor_key(port, address);
	adjacency word = adjacency_unresolved(port);

	if (mac) {
		memcpy(&word, mac, sizeof *mac);
		word |= ADJACENCY_RESOLVED;
		if (!exact_table_set(dataplane, &table->by_address, &key, word, error))
			return false;
		host_path_release(dataplane, port, address, *mac);
	} else {
		exact_table_delete(&table->by_address, &key);
	}
	struct next_hop_use *use = find_use(table, key);
	if (use)
		publish(table->next_hops[use->index].adjacency, word);
	return true;
}

static void count_peer(struct dataplane *dataplane, unsigned port, uint32_t address, int step)
{
	struct exact_table *peers = &dataplane->neighbors.peers;
	uint64_t key = neighbor_key(port, address);
	int64_t holders = (int64_t)exact_table_find(peers, &key) + step;

	if (holders > 0) /* without memory, it merely gets no more than a stranger */
		exact_table_set(dataplane, peers, &key, holders, &(struct error){0});
	else
		exact_table_delete(peers, &key);
}

void dataplane_peer_hold(struct dataplane *dataplane, unsigned port, uint32_t address)
{
	count_peer(dataplane, port, address, 1);
}

void dataplane_peer_release(struct dataplane *dataplane, unsigned port, uint32_t address)
{
	count_peer(dataplane, port, address, -1);
}
