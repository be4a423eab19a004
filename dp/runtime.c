#include "dp/runtime.h"

#include <rte_eal.h>
#include <sys/epoll.h>

#include "dp/core.h"
#include "dp/memory.h"
#include "dp/worker.h"

/* One to a process, as DPDK is; and in static storage, so that leak checkers can see into it. */
static struct dataplane the_dataplane;

struct dataplane *dataplane_start(const struct dataplane_options *options,
                                  const struct dataplane_host *host, struct error *error)
{
	struct dataplane *dataplane = &the_dataplane;

	if (!environment_start(options, &dataplane->hugepages, error))
		return NULL;
	dataplane->worker_count = options->workers;
	dataplane->busy_poll = options->busy_poll;
	dataplane->readers = sparse_map(rte_rcu_qsbr_get_memsize(options->workers));
	rte_rcu_qsbr_init(dataplane->readers, options->workers);
	dataplane->epoll = epoll_create1(EPOLL_CLOEXEC);
	STAILQ_INIT(&dataplane->retired);

	dataplane->shares = sparse_map(SHARE_COUNT * sizeof *dataplane->shares);
	dataplane->out_labels = sparse_map(SHARE_COUNT * sizeof *dataplane->out_labels);
	slot_table_create(dataplane, &dataplane->labels[ROUTER_LABEL_SPACE]);
	action_table_create(&dataplane->actions);
	neighbor_table_create(&dataplane->neighbors);
	path_table_create(&dataplane->paths);
	vlan_table_create(dataplane);
	filter_table_create(dataplane);
	tunnel_table_create(dataplane);
	if (!route_table_create(dataplane, error) || !shaper_prepare(error) ||
	    !host_path_create(dataplane, host, error) || !workers_start(dataplane, options, error))
		return NULL;
	return dataplane;
}

void dataplane_stop(struct dataplane *dataplane)
{
	dataplane_trace_stop(dataplane);
	workers_stop(dataplane);
	reclaim_all(dataplane);
	rte_eal_cleanup();
}

void dataplane_tick(struct dataplane *dataplane)
{
	reclaim_poll(dataplane);
	host_path_tick(dataplane);
}

void dataplane_set_router(struct dataplane *dataplane, uint32_t router_id, bool pipe_ttl)
{
	dataplane->router_id = router_id;
	dataplane->pipe_ttl = pipe_ttl;
}
