#include "qos/bucket.h"

#include <stddef.h>
#include <sys/param.h>

enum { SMALLEST_DEFAULT_BURST = 6144, LARGEST_LEASE = 65536 };

#define LONGEST_DEPTH (QOS_EPOCH / 4.0)

uint64_t qos_default_burst(uint64_t rate)
{
	return MAX(rate / 8 * 3 / 10, SMALLEST_DEFAULT_BURST);
}

bool qos_bucket_configure(struct qos_bucket *bucket, uint64_t rate, uint64_t burst,
                          uint64_t ticks_per_second)
{
	double ticks_per_byte = rate ? 8.0 * (double)ticks_per_second / (double)rate : 0;
	int64_t depth = (int64_t)MIN((double)burst * ticks_per_byte, LONGEST_DEPTH);
	bool changed = bucket->ticks_per_byte != ticks_per_byte || bucket->depth != depth;

	bucket->empty_at += bucket->depth - depth;
	bucket->ticks_per_byte = ticks_per_byte;
	bucket->depth = depth;
	bucket->lease_bytes = MIN(MIN(rate / 8 / 1000, burst / 16), LARGEST_LEASE);
	return changed;
}

void qos_bucket_forgive_debt(struct qos_bucket *bucket, uint64_t now)
{
	if (qos_bucket_level(bucket, now) < 0)
		bucket->empty_at = now;
}

int64_t qos_bucket_level(const struct qos_bucket *bucket, uint64_t now)
{
	return MIN((int64_t)(now - qos_read(bucket->empty_at)), qos_read(bucket->depth));
}

/*
 * Rounds up as often as the fraction says, by a hash of `salt`. At 100G a short frame is worth ten
 * ticks, so rounding always the same way would move the rate by several percent.
 */
static uint64_t whole_ticks(double ticks, uint64_t salt)
{
	const uint64_t golden_ratio = 0x9e3779b97f4a7c15;

	salt *= golden_ratio;
	salt = (salt ^ salt >> 32) * golden_ratio;
	return (uint64_t)(ticks + (double)(salt >> 48) / 65536);
}

bool qos_bucket_lease(struct qos_bucket *bucket, uint32_t *credit, uint32_t bytes, int64_t floor,
                      uint64_t now, _Atomic uint64_t *overflow)
{
	double ticks_per_byte = qos_read(bucket->ticks_per_byte);
	int64_t depth = qos_read(bucket->depth), elapsed;
	uint64_t empty_at = qos_read(bucket->empty_at), next;
	uint32_t needed = bytes - *credit, wanted = MAX(needed, qos_read(bucket->lease_bytes));
	uint32_t granted;

	if (ticks_per_byte == 0)
		return false;
	do {
		elapsed = (int64_t)(now - empty_at);
		int64_t level = MIN(elapsed, depth);
		double available = (double)(level - floor);
		if (available >= wanted * ticks_per_byte)
			granted = wanted;
		else if (available >= needed * ticks_per_byte || level == depth)
			granted = needed;
		else
			return false;
		next = now - level + whole_ticks(granted * ticks_per_byte, empty_at);
	} while (!atomic_compare_exchange_weak_explicit(
		&bucket->empty_at, &empty_at, next, memory_order_relaxed, memory_order_relaxed));
	if (overflow && elapsed > depth)
		atomic_fetch_add_explicit(overflow, elapsed - depth, memory_order_relaxed);
	*credit += granted;
	return true;
}
