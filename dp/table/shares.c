/* The switchlets of dataplane.h. */
#include <rte_cycles.h>

#include "dp/core.h"
#include "dp/worker.h"

void dataplane_share_set(struct dataplane *dataplane, unsigned switchlet, unsigned port,
                         const struct share_settings *settings)
{
	size_t index = share_index(switchlet, port);
	bool was_member = dataplane->switchlet_ports[switchlet] & PORT_BIT(port);

	if (settings->member && !was_member) {
		/* The last owner's debt is not this one's, and every new entry is due a turn. */
		dataplane->shares[index].bucket.empty_at = 0;
		dataplane->shares[index].round = UINT32_MAX / 2;
	}
	if (settings->member &&
	    qos_share_configure(&dataplane->shares[index], settings->rate,
	                        settings->burst ?: qos_default_burst(settings->rate),
	                        rte_get_tsc_hz()))
		qos_bucket_forgive_debt(&dataplane->shares[index].bucket, clock_now());
	dataplane->out_labels[index] = settings->out_labels;
	if (settings->member != was_member) {
		dataplane->switchlet_ports[switchlet] ^= PORT_BIT(port);
		dataplane->switchlet_counts[port] += settings->member - was_member;
	}
}

void dataplane_switchlet_drops(struct dataplane *dataplane, unsigned switchlet,
                               uint64_t packets[DROP_REASON_COUNT])
{
	for (unsigned reason = 0; reason < DROP_REASON_COUNT; reason++) {
		packets[reason] = 0;
		for (unsigned i = 0; i < dataplane->worker_count; i++)
			packets[reason] +=
				dataplane->workers[i]->switchlet_drops[switchlet][reason];
	}
}

struct entry_counters dataplane_share_counters(struct dataplane *dataplane, unsigned switchlet,
                                               unsigned port)
{
	struct entry_counters total = {0};

	for (unsigned i = 0; i < dataplane->worker_count; i++) {
		struct share_use *use =
			&dataplane->workers[i]->shares[share_index(switchlet, port)];
		total.packets += relaxed(use->packets);
		total.bytes += relaxed(use->bytes);
		total.dropped += relaxed(use->dropped);
	}
	return total;
}

struct switchlet_list {
	const uint16_t *numbers;
	size_t count;
};

static void clear_switchlets(struct worker *worker, void *argument)
{
	const struct switchlet_list *list = argument;

	for (size_t i = 0; i < list->count; i++) {
		for (unsigned port = 0; port < DATAPLANE_MAX_PORTS; port++) {
			struct share_use *use =
				&worker->shares[share_index(list->numbers[i], port)];
			share_use_clear(use);
			if (use->credit.plentiful | use->credit.rationed | use->credit.guaranteed)
				use->credit = (struct qos_share_credit){
					0}; /* it may be the last owner's */
		}
		for (unsigned reason = 0; reason < DROP_REASON_COUNT; reason++)
			counter_clear(&worker->switchlet_drops[list->numbers[i]][reason]);
	}
}

void dataplane_switchlets_clear_counters(struct dataplane *dataplane, const uint16_t *switchlets,
                                         size_t count)
{
	workers_call(dataplane, clear_switchlets, &(struct switchlet_list){switchlets, count});
}
