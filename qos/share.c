#include "qos/share.h"

#include <stddef.h>
#include <sys/param.h>

enum { UNLIMITED_LEASE = 16384, SMALLEST_SLACK = 10240, LARGEST_SLACK = 1 << 28 };

bool qos_share_configure(struct qos_share *share, uint64_t rate, uint64_t burst,
                         uint64_t ticks_per_second)
{
	bool changed = rate != QOS_UNLIMITED &&
	               qos_bucket_configure(&share->bucket, rate, burst, ticks_per_second);

	/* No more than the reserve: what a connection takes of that, it pauses later to refill. */
	share->slack = MIN(MAX(burst / 8, MIN(SMALLEST_SLACK, burst / 4)), LARGEST_SLACK);
	share->limited = rate != QOS_UNLIMITED;
	return changed;
}

static bool draw(struct qos_share *share, uint32_t *credit, uint32_t bytes, int64_t floor,
                 uint64_t now)
{
	if (*credit < bytes) {
		if (!qos_read(share->limited))
			*credit = bytes + UNLIMITED_LEASE;
		else if (!qos_bucket_lease(&share->bucket, credit, bytes, floor, now, NULL))
			return false;
	}
	*credit -= bytes;
	return true;
}

bool qos_share_admit_guaranteed(struct qos_share *share, struct qos_share_credit *credit,
                                uint32_t bytes, uint64_t now)
{
	return draw(share, &credit->guaranteed, bytes, -qos_read(share->bucket.depth), now);
}

static bool admit_in_turn(struct qos_share *share, struct qos_share_credit *credit, uint32_t *turn,
                          uint32_t bytes, bool tokens_to_spare, uint64_t now)
{
	uint32_t round = qos_read(share->round), slack = MAX(qos_read(share->slack), bytes);
	uint32_t allowance = MIN(round - *turn, slack);

	if (allowance < bytes) {
		if (!tokens_to_spare)
			return false;
		uint32_t step = MAX(bytes - allowance, qos_read(share->bucket.lease_bytes) / 4);
		*turn = round - allowance;
		round = atomic_fetch_add_explicit(&share->round, step, memory_order_relaxed) + step;
		allowance = round - *turn;
	}
	if (!draw(share, &credit->rationed, bytes, 0, now))
		return false;
	*turn = round - (allowance - bytes);
	return true;
}

bool qos_share_admit(struct qos_share *share, struct qos_share_credit *credit, uint32_t *turn,
                     uint32_t bytes, bool crowded, uint64_t now)
{
	/* Tokens below the reserve are kept for connections that have not had their turn. */
	int64_t depth = qos_read(share->bucket.depth), reserve = depth / 4;
	int64_t level = qos_bucket_level(&share->bucket, now);
	bool contended = qos_read(share->contended);

	if (qos_credit_spend(&credit->plentiful, bytes))
		return true;
	if (!contended || level == depth || !qos_read(share->limited)) {
		bool plentiful = !crowded && draw(share, &credit->plentiful, bytes, reserve, now);
		if (contended == plentiful)
			atomic_store_explicit(&share->contended, !plentiful, memory_order_relaxed);
		if (plentiful)
			return true;
	}
	return admit_in_turn(share, credit, turn, bytes, level >= reserve && !crowded, now);
}
