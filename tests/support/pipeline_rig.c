#include "tests/support/pipeline_rig.h"

#include <rte_cycles.h>

#include "base/memory.h"
#include "ctrl/node.h"
#include "dp/memory.h"
#include "dp/stage/transmit.h"
#include "tests/support/fake_host.h"
#include "tests/support/require.h"
#include "tests/support/requote.h"

static struct node *node;
static struct worker *worker;
static struct rte_mempool *pool;
static struct rig_outcome outcome;

static void keep(struct rte_mbuf *mbuf, unsigned port, int host_class)
{
	REQUIRE(outcome.sent + outcome.punted < RIG_MAX_FRAMES);
	REQUIRE(mbuf->nb_segs == 1 && mbuf->pkt_len == mbuf->data_len);
	REQUIRE(mbuf->data_off + mbuf->data_len <= mbuf->buf_len);
	REQUIRE(mbuf->data_len >= ETHERNET_HEADER && mbuf->data_len <= RIG_LONGEST_FRAME);

	struct rig_frame *frame = &outcome.frames[outcome.sent + outcome.punted];
	frame->port = port;
	frame->length = mbuf->data_len;
	frame->host_class = host_class;
	memcpy(frame->bytes, rte_pktmbuf_mtod(mbuf, void *), mbuf->data_len);
	rte_pktmbuf_free(mbuf);
	++*(host_class < 0 ? &outcome.sent : &outcome.punted);
}

static bool open_port(struct port *port, struct error *error __rte_unused)
{
	port->queue_count = 1;
	port->mac = (struct mac){{2, 0, 0, 0, 0, port - port->dataplane->ports + 1}};
	return true;
}

static void poll_port(struct port *port, struct port_status *status)
{
	status->up = strcmp(port->device.device, "down") != 0;
	status->reason = status->up ? NULL : "no carrier";
}

static unsigned transmit(struct port *port, unsigned queue __rte_unused, struct rte_mbuf **mbufs,
                         unsigned count)
{
	if (strcmp(port->device.device, "full") == 0)
		return 0;
	for (unsigned i = 0; i < count; i++) {
		REQUIRE(mbufs[i]->data_len >= SHORTEST_FRAME);
		REQUIRE(mbufs[i]->data_len <= port_longest_frame(port));
		keep(mbufs[i], port - port->dataplane->ports, -1);
	}
	return count;
}

/* With this defined, the linker leaves out the real one. */
const struct port_driver tap_driver = {.open = open_port, .poll = poll_port, .transmit = transmit};

/* The linker puts these in the place of the worker's thread, and of calls to it. */
void *__wrap_worker_run(void *argument);
void __wrap_workers_call(struct dataplane *dataplane, void (*function)(struct worker *, void *),
                         void *argument);

void *__wrap_worker_run(void *argument __rte_unused)
{
	return NULL;
}

void __wrap_workers_call(struct dataplane *dataplane, void (*function)(struct worker *, void *),
                         void *argument)
{
	function(dataplane->workers[0], argument);
}

static void resolve(void *context __rte_unused, unsigned port __rte_unused,
                    uint32_t address __rte_unused)
{
}

struct worker *rig_start(const char *config)
{
	struct dataplane_options options = {
		.workers = 1, .cpus = {-1}, .hugepages = HUGEPAGES_NEVER};
	struct error error = {0};
	struct dataplane *dataplane =
		dataplane_start(&options, &(struct dataplane_host){.resolve = resolve}, &error);
	char *text = requote(config);

	REQUIRE_DONE(dataplane, error);
	workers_stop(dataplane);
	worker = dataplane->workers[0];
	worker->now = QOS_EPOCH;
	node = node_create();
	REQUIRE_DONE(node_load(node, text, NULL, &error), error);
	REQUIRE_DONE(node_start(node, dataplane, fake_host_create(), &error), error);
	free(text);

	/* One buffer stays out: a pool never counts more than it has, which would hide a double
	 * free. */
	pool = pool_shared(dataplane, SHORTEST_FRAME);
	REQUIRE(pool && rte_pktmbuf_alloc(pool));
	return worker;
}

void rig_begin(void)
{
	worker->now += rte_get_tsc_hz();
	outcome.sent = outcome.punted = outcome.dropped = 0;
	for (unsigned reason = 0; reason < DROP_REASON_COUNT; reason++)
		counter_clear(&worker->drops[reason]);
}

struct rte_mbuf *rig_buffer(const uint8_t *frame, unsigned length, uint8_t stale)
{
	struct rte_mbuf *mbuf = rte_pktmbuf_alloc(pool);

	REQUIRE(mbuf && length <= rte_pktmbuf_tailroom(mbuf));
	memset(mbuf->buf_addr, stale, mbuf->buf_len);
	memcpy(rte_pktmbuf_append(mbuf, length), frame, length);
	return mbuf;
}

const struct rig_outcome *rig_finish(void)
{
	struct dataplane *dataplane = worker->dataplane;
	void *mbuf;

	PORT_SET_FOREACH(port, node->layout->port_numbers) {
		struct rte_mempool *shaping_pool = dataplane->ports[port].shaping_pool;
		shaper_release_port(worker, port);
		REQUIRE(!shaping_pool || rte_mempool_full(shaping_pool));
	}
	transmit_flush(worker);
	for (int class = 0; class < HOST_CLASS_COUNT; class ++)
		while (rte_ring_dequeue(dataplane->host_path.rings[class], &mbuf) == 0)
			keep(mbuf, ((struct rte_mbuf *)mbuf)->port, class);
	for (unsigned reason = 0; reason < DROP_REASON_COUNT; reason++) {
		outcome.drops[reason] = worker->drops[reason];
		outcome.dropped += outcome.drops[reason];
	}
	REQUIRE(rte_mempool_in_use_count(pool) == 1);
	return &outcome;
}
