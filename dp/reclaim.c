#include "dp/reclaim.h"

#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/log.h"
#include "base/memory.h"
#include "dp/core.h"

struct retired {
	STAILQ_ENTRY(retired) link;
	uint64_t token;
	void (*release)(void *owner, uint32_t item);
	void *owner;
	uint32_t item;
};

void reclaim_later(struct dataplane *dataplane, void (*release)(void *owner, uint32_t item),
                   void *owner, uint32_t item)
{
	struct retired *retired = memory_zeroed(sizeof *retired);

	*retired = (struct retired){.token = rte_rcu_qsbr_start(dataplane->readers),
	                            .release = release,
	                            .owner = owner,
	                            .item = item};
	STAILQ_INSERT_TAIL(&dataplane->retired, retired, link);
	reclaim_poll(dataplane);
}

void reclaim_poll(struct dataplane *dataplane)
{
	struct retired *first;

	while ((first = STAILQ_FIRST(&dataplane->retired)) &&
	       rte_rcu_qsbr_check(dataplane->readers, first->token, false)) {
		STAILQ_REMOVE_HEAD(&dataplane->retired, link);
		first->release(first->owner, first->item);
		free(first);
	}
}

void reclaim_all(struct dataplane *dataplane)
{
	uint64_t token = rte_rcu_qsbr_start(dataplane->readers);

	/* Sleeps rather than spins: the worker may be waiting for this very CPU. */
	while (!rte_rcu_qsbr_check(dataplane->readers, token, false))
		usleep(10);
	reclaim_poll(dataplane);
}

void *sparse_map(size_t bytes)
{
	void *memory = mmap(NULL, bytes, PROT_READ | PROT_WRITE,
	                    MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);

	if (memory == MAP_FAILED) {
		log_error("out of address space for a table of %zu bytes", bytes);
		abort();
	}
	return memory;
}

uint32_t index_take(struct dataplane *dataplane, struct index_pool *pool)
{
	if (pool->in_use == pool->limit)
		return 0;
	if (!pool->free_count && pool->highest == pool->limit)
		reclaim_all(dataplane);
	pool->in_use++;
	return pool->free_count ? pool->free[--pool->free_count] : ++pool->highest;
}

static void index_release(void *owner, uint32_t index)
{
	struct index_pool *pool = owner;

	pool->free = memory_grow(pool->free, &pool->free_capacity, pool->free_count, sizeof index);
	pool->free[pool->free_count++] = index;
}

void index_retire(struct dataplane *dataplane, struct index_pool *pool, uint32_t index)
{
	pool->in_use--;
	reclaim_later(dataplane, index_release, pool, index);
}
