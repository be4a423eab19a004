#include "dp/table/meters.h"

#include "base/hash.h"
#include "base/memory.h"
#include "dp/worker.h"

struct shared_meter {
	UT_hash_handle hh;
	struct bucket_key {
		char name[TUNNEL_NAME_SIZE];
		unsigned switchlet, port;
	} key;
	uint32_t meter, members;
	uint64_t *rates; /* of each member */
};

uint32_t meter_create(struct dataplane *dataplane)
{
	uint32_t meter = index_take(dataplane, &dataplane->actions.meter_indexes);

	if (meter) {
		memset(&dataplane->actions.meters[meter], 0, sizeof(struct qos_meter));
		for (unsigned i = 0; i < dataplane->worker_count; i++)
			dataplane->workers[i]->meter_credit[meter] = (struct qos_meter_credit){0};
	}
	return meter;
}

void meter_configure(struct dataplane *dataplane, uint32_t index, const struct guarantee *guarantee)
{
	static const enum qos_excess excess[] = {
		[EXCESS_DROP] = QOS_EXCESS_RED,
		[EXCESS_REMARK] = QOS_EXCESS_YELLOW,
		[EXCESS_SINGLE_RATE] = QOS_EXCESS_SINGLE_RATE,
		[EXCESS_TWO_RATE] = QOS_EXCESS_TWO_RATE,
	};
	struct qos_meter *meter = &dataplane->actions.meters[index];
	struct qos_meter_settings settings = {
		.excess = excess[guarantee->excess],
		.rate = guarantee->rate,
		.burst = guarantee->burst ?: qos_default_burst(guarantee->rate),
		.peak_rate = guarantee->peak_rate,
		.excess_burst = guarantee->excess_burst ?: qos_default_burst(guarantee->peak_rate),
	};

	qos_meter_configure(meter, &settings, rte_get_tsc_hz());
	qos_bucket_forgive_debt(&meter->committed, clock_now());
	if (settings.excess == QOS_EXCESS_TWO_RATE)
		qos_bucket_forgive_debt(&meter->second, clock_now());
}

static void run_at_highest_rate(struct dataplane *dataplane, const struct shared_meter *shared)
{
	struct guarantee guarantee = {0};

	for (uint32_t i = 0; i < shared->members; i++)
		guarantee.rate = RTE_MAX(guarantee.rate, shared->rates[i]);
	meter_configure(dataplane, shared->meter, &guarantee);
}

uint32_t meter_join(struct dataplane *dataplane, const struct entry_action *action)
{
	struct action_table *table = &dataplane->actions;
	struct bucket_key key = {.switchlet = action->switchlet, .port = action->paths[0].port};
	struct shared_meter *shared;

	memcpy(key.name, action->bucket, sizeof key.name);
	HASH_FIND(hh, table->shared_by_name, &key, sizeof key, shared);
	if (!shared) {
		uint32_t meter = meter_create(dataplane);
		if (!meter)
			return 0;
		table->shared_by_meter[meter] = shared = memory_zeroed(sizeof *shared);
		shared->key = key;
		shared->meter = meter;
		HASH_ADD(hh, table->shared_by_name, key, sizeof key, shared);
		HASH_KEEP_SPARSE(table->shared_by_name);
	}
	shared->rates = memory_resize(shared->rates, (shared->members + 1) * sizeof *shared->rates);
	shared->rates[shared->members++] = action->guarantee.rate;
	run_at_highest_rate(dataplane, shared);
	return shared->meter;
}

void meter_leave(struct dataplane *dataplane, uint32_t meter, uint64_t rate)
{
	struct action_table *table = &dataplane->actions;
	struct shared_meter *shared = table->shared_by_meter[meter];
	uint32_t member = 0;

	while (shared->rates[member] != rate)
		member++;
	shared->rates[member] = shared->rates[--shared->members];
	if (shared->members) {
		run_at_highest_rate(dataplane, shared);
		return;
	}
	HASH_DELETE(hh, table->shared_by_name, shared);
	free(shared->rates);
	free(shared);
	index_retire(dataplane, &table->meter_indexes, meter);
}
