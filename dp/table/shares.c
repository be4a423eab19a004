/* The switchlets of dataplane.h. */
#include <rte_cycles.h>

#include "dp/core.h"
#include "dp/worker.h"

void dataplane_share_set(struct dataplane *dataplane, unsigned switchlet, unsigned port,
                         const struct share_settings *settings)
{
	struct qos_share *share = &dataplane->shares[share_index(switchlet, port)];

	if (!settings->member) {
		dataplane->switchlet_ports[switchlet] &= ~PORT_BIT(port);
		return;
	}
	if (!(dataplane->switchlet_ports[switchlet] & PORT_BIT(port)))
		share->bucket.empty_at = 0; /* the last owner's debt is not this one's */
	qos_share_configure(share, settings->rate,
	                    settings->burst ?: qos_default_burst(settings->rate), rte_get_tsc_hz());
	dataplane->switchlet_ports[switchlet] |= PORT_BIT(port);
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

	for (size_t i = 0; i < list->count; i++)
		for (unsigned port = 0; port < DATAPLANE_MAX_PORTS; port++)
			share_use_clear(&worker->shares[share_index(list->numbers[i], port)]);
}

void dataplane_switchlets_clear_counters(struct dataplane *dataplane, const uint16_t *switchlets,
                                         size_t count)
{
	workers_call(dataplane, clear_switchlets, &(struct switchlet_list){switchlets, count});
}
