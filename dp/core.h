/* The state that the control thread and the workers share. The control thread alone writes it. */
#pragma once

#include <rte_rcu_qsbr.h>
#include <sys/queue.h>

#include "dp/host_path.h"
#include "dp/port/port.h"
#include "dp/runtime.h"
#include "dp/table/actions.h"
#include "dp/table/filters.h"
#include "dp/table/neighbors.h"
#include "dp/table/paths.h"
#include "dp/table/routes.h"
#include "dp/table/slots.h"
#include "dp/table/tunnels.h"
#include "dp/table/vlans.h"
#include "qos/meter.h"
#include "qos/share.h"

struct dataplane {
	struct port ports[DATAPLANE_MAX_PORTS];
	struct slot_table labels[DATAPLANE_MAX_PORTS + 1]; /* by label space */
	struct route_table routes;
	struct vlan_table vlans;
	struct filter_table filters;
	struct action_table actions;
	struct neighbor_table neighbors;
	struct path_table paths;
	struct qos_share *shares; /* by share_index; workers draw on them */
	_Atomic port_set switchlet_ports[DATAPLANE_MAX_SWITCHLETS];
	_Atomic struct range *out_labels; /* by share_index */
	_Atomic uint32_t switchlet_counts[DATAPLANE_MAX_PORTS];
	_Atomic uint32_t router_id;
	_Atomic bool pipe_ttl;

	struct tunnel_table tunnels;
	struct host_path host_path;
	int epoll;          /* of the watches */
	bool links_changed; /* during this dataplane_service */
	struct trace *trace;
	struct worker *workers[DATAPLANE_MAX_WORKERS];
	unsigned worker_count, next_worker; /* the one that gets the next queue */
	bool busy_poll, hugepages;
	bool labels_deleted; /* since the workers were last waited for on that account */
	struct rte_rcu_qsbr *readers;
	STAILQ_HEAD(, retired) retired;
	SLIST_HEAD(, pool) pools;
	uint64_t drops[DROP_REASON_COUNT]; /* those of the control thread */
};

static inline size_t share_index(unsigned switchlet, unsigned port)
{
	return (size_t)port * DATAPLANE_MAX_SWITCHLETS + switchlet;
}

enum { SHARE_COUNT = DATAPLANE_MAX_PORTS * DATAPLANE_MAX_SWITCHLETS };
