/* A poll-mode worker. It alone writes its state, unless a field says otherwise. */
#pragma once

#include <pthread.h>
#include <rte_cycles.h>
#include <rte_mbuf.h>
#include <rte_ring.h>

#include "dp/core.h"
#include "dp/stage/shaper.h"

enum { BURST = 256, WORKER_INBOX_SIZE = 1024 };

static inline uint64_t clock_now(void)
{
	return QOS_EPOCH + rte_rdtsc();
}

/* A worker's use of one switchlet on one port. */
struct share_use {
	_Alignas(64) struct qos_share_credit credit;
	uint32_t held; /* frames in the shaper */
	counter packets, bytes, dropped;
};

static inline void share_use_clear(struct share_use *use)
{
	counter_clear(&use->packets);
	counter_clear(&use->bytes);
	counter_clear(&use->dropped);
}

/* Holds something that a worker does to a number of times a second. */
struct pacer {
	uint64_t busy_until;
};

/* What a switchlet's packets may cost besides bandwidth, so that none uses up another's. */
struct switchlet_pacers {
	struct pacer icmp, resolve, filters;
};

/* A worker's view of a port. */
struct worker_port {
	unsigned pending_count;
	uint32_t pending_bytes;
	uint16_t mtu, mpls_mtu;
	uint32_t longest_frame;
	uint32_t
		swap_lengths; /* how many, from SHORTEST_FRAME up, may be swapped onto it at once */
	uint64_t mac;
	struct slot *labels;
	struct rte_mempool *shaping_pool; /* NULL unless the port is shaped */
	struct prefix subnet;             /* its address is 0 if the port is not routed */
	bool open, shut_down;
	int transmit_queue; /* -1 if it has none, and hands frames to `sender` */
	struct worker *sender;
	counter rx_packets, rx_bytes, tx_packets, tx_bytes;
	struct pacer host_pacers[HOST_CLASS_COUNT];
	struct rte_mbuf *pending[BURST];
};

static inline void worker_port_clear_counters(struct worker_port *port)
{
	counter_clear(&port->rx_packets);
	counter_clear(&port->rx_bytes);
	counter_clear(&port->tx_packets);
	counter_clear(&port->tx_bytes);
}

struct receive_queue {
	uint16_t port, queue;
};

struct worker {
	struct dataplane *dataplane;
	uint64_t now; /* TSC at the start of the burst, past QOS_EPOCH */
	port_set pending_ports;
	bool wake_control;
	struct share_use *shares;
	struct qos_meter_credit *meter_credit; /* zeroed by the control thread for a new meter */
	struct trace *trace;
	uint16_t next_ip_id;
	struct worker_port ports[DATAPLANE_MAX_PORTS];
	struct receive_queue queues[DATAPLANE_MAX_PORTS * DATAPLANE_MAX_QUEUES];
	unsigned queue_count;
	unsigned silent_queues; /* those with no descriptor to sleep on */
	counter drops[DROP_REASON_COUNT];
	counter packets, bytes, bursts, sleeps, pipeline_cycles;
	struct shaper shaper;
	struct switchlet_pacers switchlet_pacers[DATAPLANE_MAX_SWITCHLETS];
	counter switchlet_drops[DATAPLANE_MAX_SWITCHLETS][DROP_REASON_COUNT];

	unsigned number;
	int cpu;
	pthread_t thread;
	int epoll, doorbell;
	struct rte_ring *inbox; /* frames from the host and from other workers */

	/* Other threads write these. */
	_Alignas(64) void (*_Atomic call)(struct worker *worker, void *argument);
	void *call_argument;
	_Atomic bool asleep, stopping;
};

/* Why a frame is in an inbox. It rides in the mbuf, beside `port`. */
enum errand { ERRAND_TRANSMIT, ERRAND_FROM_HOST, ERRAND_UNREACHABLE };

static inline uint32_t *mbuf_note(struct rte_mbuf *mbuf)
{
	return &mbuf->hash.usr;
}

bool workers_start(struct dataplane *dataplane, const struct dataplane_options *options,
                   struct error *error);
void workers_stop(struct dataplane *dataplane);

/* Has each worker run `function` between two bursts, and waits until all have. */
void workers_call(struct dataplane *dataplane,
                  void (*function)(struct worker *worker, void *argument), void *argument);

/* From any thread. Returns how many of the frames fitted; the rest stay the caller's. */
unsigned worker_post(struct worker *worker, enum errand errand, unsigned port,
                     struct rte_mbuf **mbufs, unsigned count);

void worker_wake(struct worker *worker);

/* The thread's body. */
void *worker_run(void *argument);
