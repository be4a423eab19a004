/* Freeing what a worker may still be reading. */
#pragma once

#include <stddef.h>
#include <stdint.h>

struct dataplane;

/* Calls `release` once every worker has finished the burst that it is in. */
void reclaim_later(struct dataplane *dataplane, void (*release)(void *owner, uint32_t item),
                   void *owner, uint32_t item);

/* Releases what is due. */
void reclaim_poll(struct dataplane *dataplane);

/* Waits for the workers, then releases everything. */
void reclaim_all(struct dataplane *dataplane);

/* Zeroed address space that costs memory only where it is written. */
void *sparse_map(size_t bytes);

/* Numbers from 1 up, reused only when no worker can hold them. */
struct index_pool {
	uint32_t highest, limit, in_use;
	uint32_t *free;
	size_t free_count, free_capacity;
};

/* 0 if all are taken. */
uint32_t index_take(struct dataplane *dataplane, struct index_pool *pool);
void index_retire(struct dataplane *dataplane, struct index_pool *pool, uint32_t index);
