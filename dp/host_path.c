#include "dp/host_path.h"

#include <assert.h>
#include <rte_cycles.h>
#include <sys/eventfd.h>
#include <uthash.h>

#include "base/memory.h"
#include "base/timer.h"
#include "dp/memory.h"
#include "dp/worker.h"

enum { MAX_WAITING_ADDRESSES = 256, MAX_WAITING_EACH = 16, PATIENCE_SECONDS = 3, BATCH = 64 };

struct waiting {
	UT_hash_handle hh;
	uint64_t key;
	uint64_t deadline;
	unsigned port, count;
	struct rte_mbuf *frames[MAX_WAITING_EACH];
};

static void serve(struct watch *doorbell);

bool host_path_create(struct dataplane *dataplane, const struct dataplane_host *host,
                      struct error *error)
{
	struct host_path *path = &dataplane->host_path;

	path->host = *host;
	path->doorbell = (struct watch){eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK), serve};
	watch_start(dataplane, &path->doorbell);
	if (path->doorbell.descriptor < 0)
		return fail(error, "cannot make an eventfd: %s", strerror(errno));
	for (unsigned i = 0; i < HOST_CLASS_COUNT; i++) {
		path->rings[i] = rte_ring_create(unique_name("host").text, HOST_RING_SIZE,
		                                 SOCKET_ID_ANY, RING_F_SC_DEQ);
		if (!path->rings[i])
			return fail(error, OUT_OF_DATAPLANE_MEMORY);
	}
	return true;
}

void host_path_wake(const struct host_path *path)
{
	eventfd_write(path->doorbell.descriptor, 1);
}

void dataplane_listen(struct dataplane *dataplane, unsigned port, enum link_protocol protocol,
                      bool listen)
{
	if (listen)
		dataplane->host_path.listening[protocol] |= PORT_BIT(port);
	else
		dataplane->host_path.listening[protocol] &= ~PORT_BIT(port);
	port_steer(&dataplane->ports[port]);
}

static void discard(struct dataplane *dataplane, struct rte_mbuf *mbuf, enum drop_reason reason)
{
	dataplane->drops[reason]++;
	rte_pktmbuf_free(mbuf);
}

static void post(struct dataplane *dataplane, enum errand errand, unsigned number,
                 struct rte_mbuf *mbuf)
{
	const struct port *port = &dataplane->ports[number];

	if (!port->driver)
		discard(dataplane, mbuf, DROP_PORT_DOWN);
	else if (!worker_post(dataplane->workers[port->first_worker], errand, number, &mbuf, 1))
		discard(dataplane, mbuf, DROP_HOST_QUEUE_FULL);
}

void dataplane_inject(struct dataplane *dataplane, unsigned port, const void *frame, size_t length)
{
	struct rte_mempool *pool = pool_shared(dataplane, length);
	struct rte_mbuf *mbuf = pool ? rte_pktmbuf_alloc(pool) : NULL;
	char *data = mbuf && length <= UINT16_MAX ? rte_pktmbuf_append(mbuf, length) : NULL;

	if (!data) {
		discard(dataplane, mbuf, DROP_NO_BUFFER);
		return;
	}
	memcpy(data, frame, length);
	post(dataplane, ERRAND_FROM_HOST, port, mbuf);
}

static void send_to(struct dataplane *dataplane, unsigned port, struct rte_mbuf *mbuf,
                    const void *mac)
{
	memcpy(rte_pktmbuf_mtod(mbuf, void *), mac, sizeof(struct mac));
	post(dataplane, ERRAND_TRANSMIT, port, mbuf);
}

static struct waiting *find_waiting(const struct host_path *path, uint64_t key)
{
	struct waiting *waiting;

	HASH_FIND(hh, path->waiting, &key, sizeof key, waiting);
	return waiting;
}

static void forget(struct host_path *path, struct waiting *waiting)
{
	assert(waiting != path->waiting || !waiting->hh.prev); /* the head has no elder */
	path->waiting_frames -= waiting->count;
	HASH_DELETE(hh, path->waiting, waiting);
	free(waiting);
}

static void give_up(struct dataplane *dataplane, struct waiting *waiting)
{
	for (unsigned i = 0; i < waiting->count; i++)
		post(dataplane, ERRAND_UNREACHABLE, waiting->port, waiting->frames[i]);
	forget(&dataplane->host_path, waiting);
}

static void wait_for_neighbor(struct dataplane *dataplane, struct rte_mbuf *mbuf)
{
	struct host_path *path = &dataplane->host_path;
	uint32_t address = *mbuf_note(mbuf);
	adjacency known = neighbor_find(&dataplane->neighbors, mbuf->port, address);
	struct waiting *waiting = find_waiting(path, neighbor_key(mbuf->port, address));

	if (known & ADJACENCY_RESOLVED) { /* while the frame was in the ring */
		send_to(dataplane, mbuf->port, mbuf, &known);
		return;
	}
	/* A sweep of a subnet must not keep out an address that would answer. */
	bool full = path->waiting_frames == HOST_MAX_WAITING ||
	            (!waiting && HASH_COUNT(path->waiting) == MAX_WAITING_ADDRESSES);
	if (full && path->waiting && path->waiting != waiting)
		give_up(dataplane, path->waiting);
	if (!waiting) {
		waiting = memory_zeroed(sizeof *waiting);
		waiting->key = neighbor_key(mbuf->port, address);
		waiting->port = mbuf->port;
		waiting->deadline = rte_rdtsc() + PATIENCE_SECONDS * rte_get_tsc_hz();
		HASH_ADD(hh, path->waiting, key, sizeof waiting->key, waiting);
		path->host.resolve(path->host.context, mbuf->port, address);
	}
	if (waiting->count == MAX_WAITING_EACH || path->waiting_frames == HOST_MAX_WAITING) {
		discard(dataplane, mbuf, DROP_NO_NEIGHBOR);
		return;
	}
	waiting->frames[waiting->count++] = mbuf;
	path->waiting_frames++;
}

void host_path_release(struct dataplane *dataplane, unsigned port, uint32_t address, struct mac mac)
{
	struct waiting *waiting = find_waiting(&dataplane->host_path, neighbor_key(port, address));

	if (!waiting)
		return;
	for (unsigned i = 0; i < waiting->count; i++)
		send_to(dataplane, port, waiting->frames[i], &mac);
	forget(&dataplane->host_path, waiting);
}

static void deliver(struct dataplane *dataplane, struct rte_mbuf *mbuf)
{
	const struct dataplane_host *host = &dataplane->host_path.host;

	if (host->deliver(host->context, mbuf->port, rte_pktmbuf_mtod(mbuf, void *),
	                  mbuf->data_len))
		rte_pktmbuf_free(mbuf);
	else
		discard(dataplane, mbuf, DROP_HOST_QUEUE_FULL);
}

static void serve(struct watch *doorbell)
{
	struct dataplane *dataplane = CONTAINER_OF(doorbell, struct dataplane, host_path.doorbell);
	struct host_path *path = &dataplane->host_path;
	unsigned backlog = 0;
	eventfd_t rung;

	eventfd_read(doorbell->descriptor, &rung);
	for (unsigned class = 0; class < HOST_CLASS_COUNT; class ++) {
		struct rte_mbuf *mbufs[BATCH];
		unsigned left, count = rte_ring_sc_dequeue_burst(path->rings[class], (void **)mbufs,
		                                                 BATCH, &left);
		for (unsigned i = 0; i < count; i++)
			(class == HOST_RESOLVE ? wait_for_neighbor : deliver)(dataplane, mbufs[i]);
		backlog += left;
	}
	if (backlog)
		host_path_wake(path); /* go on after the event loop has served the others */
}

void host_path_tick(struct dataplane *dataplane)
{
	struct host_path *path = &dataplane->host_path;
	uint64_t now = rte_rdtsc();

	for (struct waiting *oldest = path->waiting, *next; oldest && oldest->deadline <= now;
	     oldest = next) {
		next = oldest->hh.next;
		give_up(dataplane, oldest);
	}
	if (now >= path->next_resolve) {
		path->next_resolve = now + rte_get_tsc_hz();
		next_hops_resolve(dataplane, ALL_PORTS);
	}
}
