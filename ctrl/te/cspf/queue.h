/* The priority queue of Dijkstra's algorithm: a binary heap. Zeroed, it is empty. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/memory.h"

struct queue {
	struct queued {
		uint64_t weight;
		uint32_t item;
	} * heap; /* the caller frees it */
	size_t count, capacity;
};

static inline void queue_push(struct queue *queue, uint64_t weight, uint32_t item)
{
	size_t at = queue->count++;

	queue->heap = memory_grow(queue->heap, &queue->capacity, at, sizeof *queue->heap);
	for (; at && queue->heap[(at - 1) / 2].weight > weight; at = (at - 1) / 2)
		queue->heap[at] = queue->heap[(at - 1) / 2];
	queue->heap[at] = (struct queued){weight, item};
}

/* Takes the lightest. The queue must not be empty. */
static inline struct queued queue_pop(struct queue *queue)
{
	struct queued *heap = queue->heap, lightest = heap[0], last = heap[--queue->count];
	size_t at = 0;

	for (size_t child = 1; child < queue->count; at = child, child = 2 * at + 1) {
		child += child + 1 < queue->count && heap[child + 1].weight < heap[child].weight;
		if (last.weight <= heap[child].weight)
			break;
		heap[at] = heap[child];
	}
	heap[at] = last;
	return lightest;
}
