/*
 * A token bucket that several workers draw on. Its whole state is the time at which it was empty,
 * so nothing refills it. A worker leases up to a millisecond
 * of tokens at once and spends them from its own credit, so packets cause no shared write.
 */
#pragma once

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

#define qos_read(field) atomic_load_explicit(&(field), memory_order_relaxed)

struct qos_bucket {
	_Atomic uint64_t empty_at; /* workers write it; the control thread writes the rest */
	_Atomic double ticks_per_byte;
	_Atomic int64_t depth; /* in ticks */
	_Atomic uint32_t lease_bytes;
};

/* Times are ticks of any clock, offset by this so that a bucket with no history is full. */
#define QOS_EPOCH (1ull << 61)

/* 300 ms at the rate, so that no tokens are lost while a TCP flow waits out its 200 ms timeout. */
uint64_t qos_default_burst(uint64_t rate);

/*
 * `rate` is in bits a second and `burst` in bytes. A rate of 0 lets nothing pass. The bucket will
 * be full when it would have been. Returns whether anything changed.
 */
bool qos_bucket_configure(struct qos_bucket *bucket, uint64_t rate, uint64_t burst,
                          uint64_t ticks_per_second);

/* After a change: what was taken at the old rate must not stop the new one. */
void qos_bucket_forgive_debt(struct qos_bucket *bucket, uint64_t now);

/* Ticks' worth of tokens in it; negative in debt. */
int64_t qos_bucket_level(const struct qos_bucket *bucket, uint64_t now);

/* When it will be full again, if nothing more is taken. A shaper sends at that time. */
static inline uint64_t qos_bucket_full_at(const struct qos_bucket *bucket)
{
	return qos_read(bucket->empty_at) + qos_read(bucket->depth);
}

/*
 * Raises `*credit` to at least `bytes` without taking the level below `floor`, or does nothing.
 * A full bucket gives even more than its depth, so that no frame is too large for ever.
 * Adds the ticks that it had overflowed by to `*overflow`, unless that is NULL.
 */
bool qos_bucket_lease(struct qos_bucket *bucket, uint32_t *credit, uint32_t bytes, int64_t floor,
                      uint64_t now, _Atomic uint64_t *overflow);

static inline bool qos_credit_spend(uint32_t *credit, uint32_t bytes)
{
	if (__builtin_expect(*credit < bytes, 0))
		return false;
	*credit -= bytes;
	return true;
}
