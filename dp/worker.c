/* The loop that each worker runs. */
#include "dp/worker.h"

#include <poll.h>
#include <rte_cycles.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/prctl.h>

#include "dp/stage/pipeline.h"
#include "dp/stage/transmit.h"

enum {
	SPIN_MICROSECONDS = 30,
	SHORTEST_SLEEP_MICROSECONDS = 10,
	LONGEST_POLLED_SLEEP_MICROSECONDS = 10000,
};

static unsigned poll_queue(struct worker *worker, struct receive_queue queue)
{
	struct port *port = &worker->dataplane->ports[queue.port];
	struct rte_mbuf *mbufs[BURST];
	unsigned count = port->driver->receive(port, queue.queue, mbufs, BURST);

	if (!count)
		return 0;
	if (unlikely(worker->ports[queue.port].shut_down)) {
		counter_add(&worker->drops[DROP_PORT_DOWN], count);
		rte_pktmbuf_free_bulk(mbufs, count);
		return count;
	}
	worker->now = clock_now();
	uint64_t bytes = pipeline_receive(worker, queue.port, mbufs, count);
	counter_add(&worker->pipeline_cycles, clock_now() - worker->now);
	transmit_flush(worker);

	counter_add(&worker->ports[queue.port].rx_packets, count);
	counter_add(&worker->ports[queue.port].rx_bytes, bytes);
	counter_add(&worker->packets, count);
	counter_add(&worker->bytes, bytes);
	counter_add(&worker->bursts, 1);
	return count;
}

static unsigned poll_inbox(struct worker *worker)
{
	struct rte_mbuf *mbufs[BURST];
	unsigned count = rte_ring_sc_dequeue_burst(worker->inbox, (void **)mbufs, BURST, NULL);

	if (!count)
		return 0;
	worker->now = clock_now();
	for (unsigned i = 0; i < count; i++)
		pipeline_run_errand(worker, mbufs[i]);
	transmit_flush(worker);
	return count;
}

static void poll_shaper(struct worker *worker)
{
	if (likely(!worker->shaper.frames))
		return;
	worker->now = clock_now();
	shaper_release(worker);
	transmit_flush(worker);
}

static unsigned answer_call(struct worker *worker)
{
	void (*function)(struct worker *, void *) = acquired(worker->call);

	if (!function)
		return 0;
	function(worker, worker->call_argument);
	publish(worker->call, NULL);
	return 1;
}

static bool poll_everything(struct worker *worker)
{
	unsigned work = poll_inbox(worker); /* first, as the call may be to close a port */

	work += answer_call(worker);

	for (unsigned i = 0; i < worker->queue_count; i++)
		work += poll_queue(worker, worker->queues[i]);
	poll_shaper(worker);
	if (worker->wake_control) {
		worker->wake_control = false;
		host_path_wake(&worker->dataplane->host_path);
	}
	rte_rcu_qsbr_quiescent(worker->dataplane->readers, worker->number);
	return work;
}

/* Kernel ports and the doorbell end the sleep. Others are polled, less often as the quiet lasts. */
static void sleep_while_idle(struct worker *worker, uint64_t idle_microseconds)
{
	struct rte_rcu_qsbr *readers = worker->dataplane->readers;
	uint64_t microseconds = LONGEST_POLLED_SLEEP_MICROSECONDS;
	bool timed = worker->silent_queues || worker->shaper.frames;
	struct pollfd waits[] = {{worker->doorbell, POLLIN}, {worker->epoll, POLLIN}};
	struct epoll_event edges[DATAPLANE_MAX_PORTS];
	eventfd_t rung;

	if (worker->silent_queues)
		microseconds =
			RTE_MIN(microseconds, SHORTEST_SLEEP_MICROSECONDS + idle_microseconds / 4);
	if (worker->shaper.frames)
		microseconds = shaper_idle_microseconds(&worker->shaper, microseconds);
	struct timespec timeout = {.tv_nsec = (long)microseconds * 1000};

	rte_rcu_qsbr_thread_offline(readers, worker->number);
	worker->asleep = true;
	atomic_thread_fence(memory_order_seq_cst); /* pairs with worker_wake */
	if (!worker->call && !worker->stopping && rte_ring_empty(worker->inbox))
		ppoll(waits, RTE_DIM(waits), timed ? &timeout : NULL, NULL);
	worker->asleep = false;
	if (waits[0].revents)
		eventfd_read(worker->doorbell, &rung);
	if (waits[1].revents) /* takes the edges; every queue is polled next anyway */
		epoll_wait(worker->epoll, edges, RTE_DIM(edges), 0);
	rte_rcu_qsbr_thread_online(readers, worker->number);
	counter_add(&worker->sleeps, 1);
}

void *worker_run(void *argument)
{
	struct worker *worker = argument;
	struct dataplane *dataplane = worker->dataplane;
	uint64_t ticks_per_microsecond = rte_get_tsc_hz() / 1000000, idle_since = 0;

	rte_thread_register(); /* for a buffer cache of its own */
	prctl(PR_SET_TIMERSLACK, 1000);
	rte_rcu_qsbr_thread_register(dataplane->readers, worker->number);
	rte_rcu_qsbr_thread_online(dataplane->readers, worker->number);
	while (!relaxed(worker->stopping)) {
		if (poll_everything(worker) || dataplane->busy_poll) {
			idle_since = 0;
			continue;
		}
		uint64_t now = clock_now();
		idle_since = idle_since ?: now;
		uint64_t idle = (now - idle_since) / ticks_per_microsecond;
		/* Spinning pays only where nothing would wake it. */
		if (!worker->silent_queues || idle >= SPIN_MICROSECONDS)
			sleep_while_idle(worker, idle);
	}
	rte_rcu_qsbr_thread_offline(dataplane->readers, worker->number);
	rte_thread_unregister();
	return NULL;
}

void worker_wake(struct worker *worker)
{
	atomic_thread_fence(memory_order_seq_cst);
	if (relaxed(worker->asleep) && atomic_exchange(&worker->asleep, false))
		eventfd_write(worker->doorbell, 1);
}

unsigned worker_post(struct worker *worker, enum errand errand, unsigned port,
                     struct rte_mbuf **mbufs, unsigned count)
{
	for (unsigned i = 0; i < count; i++) {
		mbufs[i]->port = port;
		*mbuf_note(mbufs[i]) = errand;
	}
	count = rte_ring_mp_enqueue_burst(worker->inbox, (void **)mbufs, count, NULL);
	worker_wake(worker);
	return count;
}
