/* The control thread's side of the workers: starting, calling and reading them. */
#include <signal.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "base/log.h"
#include "dp/memory.h"
#include "dp/worker.h"

static bool create(struct dataplane *dataplane, unsigned number, struct error *error)
{
	struct worker *worker = sparse_map(sizeof *worker);

	dataplane->workers[number] = worker;
	worker->dataplane = dataplane;
	worker->number = number;
	worker->shaper.slot_ticks = rte_get_tsc_hz() / SHAPER_SLOTS_A_SECOND;
	worker->shares = sparse_map(SHARE_COUNT * sizeof *worker->shares);
	worker->meter_credit =
		sparse_map((DATAPLANE_MAX_METERS + 1) * sizeof *worker->meter_credit);
	worker->epoll = epoll_create1(EPOLL_CLOEXEC);
	worker->doorbell = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
	if (worker->epoll < 0 || worker->doorbell < 0)
		return fail(error, "cannot start worker %u: %s", number, strerror(errno));
	worker->inbox = rte_ring_create(unique_name("inbox").text, WORKER_INBOX_SIZE, SOCKET_ID_ANY,
	                                RING_F_SC_DEQ);
	return worker->inbox || fail(error, OUT_OF_DATAPLANE_MEMORY);
}

/* Takes the worker's CPU out of `unclaimed`, which is what the control thread keeps. */
static void pin(struct worker *worker, int cpu, cpu_set_t *unclaimed)
{
	cpu_set_t only;

	worker->cpu = -1;
	if (cpu < 0) {
		log_info("worker %u is not pinned to a CPU", worker->number);
		return;
	}
	CPU_ZERO(&only);
	CPU_SET(cpu, &only);
	/* A CPU outside our own set may still be had: isolated ones are outside it by default. */
	if (pthread_setaffinity_np(worker->thread, sizeof only, &only) != 0) {
		log_warning("CPU %d is not allowed, so worker %u is not pinned", cpu,
		            worker->number);
		return;
	}
	worker->cpu = cpu;
	CPU_CLR(cpu, unclaimed);
	log_info("worker %u runs on CPU %d", worker->number, cpu);
}

bool workers_start(struct dataplane *dataplane, const struct dataplane_options *options,
                   struct error *error)
{
	cpu_set_t unclaimed;
	sigset_t all, before;
	int result = 0;

	for (unsigned i = 0; i < dataplane->worker_count; i++)
		if (!create(dataplane, i, error))
			return false;
	sched_getaffinity(0, sizeof unclaimed, &unclaimed);
	sigfillset(&all);
	pthread_sigmask(SIG_BLOCK, &all, &before); /* signals are the control thread's */
	for (unsigned i = 0; i < dataplane->worker_count && !result; i++) {
		struct worker *worker = dataplane->workers[i];
		result = pthread_create(&worker->thread, NULL, worker_run, worker);
		if (!result) {
			pthread_setname_np(worker->thread, short_text("worker-%u", i).text);
			pin(worker, options->cpus[i], &unclaimed);
		}
	}
	pthread_sigmask(SIG_SETMASK, &before, NULL);
	if (CPU_COUNT(&unclaimed))
		sched_setaffinity(0, sizeof unclaimed, &unclaimed);
	return !result || fail(error, "cannot start a worker: %s", strerror(result));
}

void workers_stop(struct dataplane *dataplane)
{
	for (unsigned i = 0; i < dataplane->worker_count; i++) {
		struct worker *worker = dataplane->workers[i];
		worker->stopping = true;
		worker_wake(worker);
		pthread_join(worker->thread, NULL);
	}
}

void workers_call(struct dataplane *dataplane,
                  void (*function)(struct worker *worker, void *argument), void *argument)
{
	for (unsigned i = 0; i < dataplane->worker_count; i++) {
		struct worker *worker = dataplane->workers[i];
		worker->call_argument = argument;
		publish(worker->call, function);
		worker_wake(worker);
	}
	for (unsigned i = 0; i < dataplane->worker_count; i++)
		while (acquired(dataplane->workers[i]->call))
			usleep(10);
}

unsigned dataplane_worker_count(const struct dataplane *dataplane)
{
	return dataplane->worker_count;
}

void dataplane_worker_status(struct dataplane *dataplane, unsigned number,
                             struct worker_status *status)
{
	struct worker *worker = dataplane->workers[number];

	*status = (struct worker_status){
		.cpu = worker->cpu,
		.packets = worker->packets,
		.bytes = worker->bytes,
		.bursts = worker->bursts,
		.sleeps = worker->sleeps,
		.pipeline_cycles = worker->pipeline_cycles,
	};
	for (unsigned i = 0; i < worker->queue_count; i++) /* it changes them only in a call */
		status->queues[worker->queues[i].port] |= 1ull << worker->queues[i].queue;
}

void dataplane_drops(struct dataplane *dataplane, uint64_t packets[DROP_REASON_COUNT])
{
	ports_collect_losses(dataplane);
	for (unsigned reason = 0; reason < DROP_REASON_COUNT; reason++) {
		packets[reason] = dataplane->drops[reason];
		for (unsigned i = 0; i < dataplane->worker_count; i++)
			packets[reason] += dataplane->workers[i]->drops[reason];
	}
}

static void clear_worker(struct worker *worker, void *argument __rte_unused)
{
	for (unsigned reason = 0; reason < DROP_REASON_COUNT; reason++)
		counter_clear(&worker->drops[reason]);
	for (unsigned port = 0; port < DATAPLANE_MAX_PORTS; port++)
		worker_port_clear_counters(&worker->ports[port]);
	worker->packets = worker->bytes = worker->bursts = 0;
	worker->sleeps = worker->pipeline_cycles = 0;
}

void dataplane_clear_counters(struct dataplane *dataplane)
{
	ports_collect_losses(dataplane);
	memset(dataplane->drops, 0, sizeof dataplane->drops);
	workers_call(dataplane, clear_worker, NULL);
}
