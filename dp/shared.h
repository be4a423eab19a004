/* Access to memory that one thread writes and others read. */
#pragma once

#include <stdatomic.h>
#include <stdint.h>

#define relaxed(field) atomic_load_explicit(&(field), memory_order_relaxed)
#define acquired(field) atomic_load_explicit(&(field), memory_order_acquire)
#define publish(field, value) atomic_store_explicit(&(field), (value), memory_order_release)

/* One writer, so an addition needs no locked instruction. */
typedef _Atomic uint64_t counter;

static inline void counter_add(counter *total, uint64_t amount)
{
	atomic_store_explicit(total, relaxed(*total) + amount, memory_order_relaxed);
}

/* Writes only if it must, so that an untouched page stays untouched. */
static inline void counter_clear(counter *total)
{
	if (relaxed(*total))
		atomic_store_explicit(total, 0, memory_order_relaxed);
}
