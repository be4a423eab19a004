#include "base/memory.h"
#include "dp/core.h"
#include "dp/memory.h"
#include "dp/worker.h"

enum { STANDARD_FRAME = 2048, JUMBO_FRAME = DATAPLANE_MAX_MTU + 128 };

/* Never freed: another device's transmit ring may hold a buffer long after its port has closed. */
struct pool {
	SLIST_ENTRY(pool) link;
	struct rte_mempool *buffers;
	unsigned frame_bytes, held;
	bool borrowed;
};

struct short_text unique_name(const char *stem)
{
	static unsigned serial;

	return short_text("%s%u", stem, serial++);
}

/* What threads' caches, bursts in flight and the rings between threads can hold at once. */
static unsigned buffers_in_flight(const struct dataplane *dataplane)
{
	unsigned cached = RTE_MEMPOOL_CACHE_MAX_SIZE * 3 / 2;

	return HOST_PATH_BUFFERS + cached +
	       dataplane->worker_count * (cached + 2 * BURST + WORKER_INBOX_SIZE);
}

static struct pool *find_or_create(struct dataplane *dataplane, unsigned frame_bytes, unsigned held)
{
	struct pool *pool;

	frame_bytes = frame_bytes < STANDARD_FRAME ? STANDARD_FRAME : JUMBO_FRAME;
	SLIST_FOREACH(pool, &dataplane->pools, link)
		if (pool->frame_bytes == frame_bytes && pool->held == held && !pool->borrowed)
			return pool;

	struct rte_mempool *buffers = rte_pktmbuf_pool_create(
		unique_name("pool").text, held + buffers_in_flight(dataplane),
		RTE_MEMPOOL_CACHE_MAX_SIZE, 0, RTE_PKTMBUF_HEADROOM + frame_bytes, SOCKET_ID_ANY);
	if (!buffers)
		return NULL;
	pool = memory_zeroed(sizeof *pool);
	*pool = (struct pool){.buffers = buffers, .frame_bytes = frame_bytes, .held = held};
	SLIST_INSERT_HEAD(&dataplane->pools, pool, link);
	return pool;
}

struct rte_mempool *pool_shared(struct dataplane *dataplane, unsigned frame_bytes)
{
	struct pool *pool = find_or_create(dataplane, frame_bytes, 0);

	return pool ? pool->buffers : NULL;
}

struct rte_mempool *pool_borrow(struct dataplane *dataplane, unsigned frame_bytes, unsigned held)
{
	struct pool *pool = find_or_create(dataplane, frame_bytes, held);

	if (!pool)
		return NULL;
	pool->borrowed = true;
	return pool->buffers;
}

void pool_return(struct dataplane *dataplane, struct rte_mempool *buffers)
{
	struct pool *pool;

	SLIST_FOREACH(pool, &dataplane->pools, link)
		if (pool->buffers == buffers)
			pool->borrowed = false;
}
