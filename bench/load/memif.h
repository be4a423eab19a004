/* The client side of a memif 2.0 interface. The client owns the memory, so it copies nothing. */
#pragma once

#include <stdatomic.h>
#include <stddef.h>
#include <stdint.h>

#include "base/error.h"

/* The stride is an odd number of cache lines, which spreads headers over the cache's sets. */
enum { MEMIF_BUFFER_BYTES = 2048, MEMIF_CACHE_LINE = 64, MEMIF_BUFFER_STRIDE = 2048 + 64 };

struct memif_descriptor {
	uint16_t flags, region;
	uint32_t length, offset, metadata;
};

/* In both directions the client moves `head` and the server moves `tail`. */
struct memif_ring {
	uint32_t cookie;
	uint16_t flags;
	_Atomic uint16_t head;
	_Alignas(MEMIF_CACHE_LINE) _Atomic uint16_t tail;
	_Alignas(MEMIF_CACHE_LINE) struct memif_descriptor descriptors[];
};

struct memif_queue {
	struct memif_ring *ring;
	uint8_t *buffers;
	uint32_t slots;
};

/* Closed when zeroed. */
struct memif {
	struct memif_queue to_server, from_server;
	uint8_t *memory;
	size_t size;
	int control;
};

/* Joins interface `id` of the server at `path`, with rings of `slots`, a power of two. */
bool memif_connect(struct memif *memif, const char *path, uint32_t id, uint32_t slots,
                   struct error *error);

void memif_close(struct memif *memif);

static inline struct memif_descriptor *memif_descriptor(const struct memif_queue *queue,
                                                        uint32_t position)
{
	return &queue->ring->descriptors[position & (queue->slots - 1)];
}

static inline uint8_t *memif_buffer(const struct memif_queue *queue, uint32_t position)
{
	return queue->buffers + (size_t)(position & (queue->slots - 1)) * MEMIF_BUFFER_STRIDE;
}
