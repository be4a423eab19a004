#include "dp/stage/shaper.h"

#include <rte_mbuf_dyn.h>

#include "dp/memory.h"
#include "dp/stage/packet.h"
#include "dp/stage/transmit.h"

/* What a held frame carries. */
struct holding {
	struct rte_mbuf *next;
	uint16_t switchlet;
};

static int holding_offset;

static struct holding *holding_of(struct rte_mbuf *mbuf)
{
	return RTE_MBUF_DYNFIELD(mbuf, holding_offset, struct holding *);
}

bool shaper_prepare(struct error *error)
{
	holding_offset = rte_mbuf_dynfield_register(
		&(struct rte_mbuf_dynfield){.name = "lsrd_holding",
	                                    .size = sizeof(struct holding),
	                                    .align = _Alignof(struct holding)});
	return holding_offset >= 0 || fail(error, OUT_OF_DATAPLANE_MEMORY);
}

uint64_t shaper_horizon(const struct shaper *shaper)
{
	return shaper->slot_ticks * (SHAPER_SLOTS - SHAPER_SLOTS / 32);
}

uint64_t shaper_time_of(const struct shaper *shaper, uint32_t slot)
{
	uint32_t ahead = slot - (uint32_t)shaper->current;

	return ahead < SHAPER_SLOTS ? (shaper->current + ahead) * shaper->slot_ticks : 0;
}

static void append(struct shaper_slot *slot, struct rte_mbuf *mbuf)
{
	holding_of(mbuf)->next = NULL;
	if (slot->first)
		holding_of(slot->last)->next = mbuf;
	else
		slot->first = mbuf;
	slot->last = mbuf;
}

void shaper_transmit(struct worker *worker, unsigned port, unsigned switchlet,
                     struct rte_mbuf *mbuf, uint64_t departure)
{
	struct shaper *shaper = &worker->shaper;
	uint64_t slot = departure / shaper->slot_ticks;

	shaper_release(worker); /* so that nothing overtakes what was due */
	if (slot < shaper->current) {
		transmit_frame(worker, port, mbuf, mbuf->data_len);
		return;
	}
	/* A copy, so that a backlog never takes the buffers that others receive into. */
	struct rte_mbuf *held =
		rte_pktmbuf_copy(mbuf, worker->ports[port].shaping_pool, 0, UINT32_MAX);
	if (!held) {
		mbuf_drop(worker, mbuf, DROP_NO_BUFFER);
		return;
	}
	rte_pktmbuf_free(mbuf);
	held->port = port;
	holding_of(held)->switchlet = switchlet;
	append(&shaper->slots[RTE_MIN(slot, shaper->current + SHAPER_SLOTS - 1) % SHAPER_SLOTS],
	       held);
	shaper->frames++;
	worker->shares[share_index(switchlet, port)].held++;
}

static void release_slot(struct worker *worker, uint64_t number, port_set ports)
{
	struct shaper_slot *slot = &worker->shaper.slots[number % SHAPER_SLOTS];
	struct rte_mbuf *mbuf = slot->first, *next;

	for (slot->first = NULL; mbuf; mbuf = next) {
		next = holding_of(mbuf)->next;
		if (!(ports & PORT_BIT(mbuf->port))) {
			append(slot, mbuf);
			continue;
		}
		worker->shaper.frames--;
		worker->shares[share_index(holding_of(mbuf)->switchlet, mbuf->port)].held--;
		transmit_frame(worker, mbuf->port, mbuf, mbuf->data_len);
	}
}

void shaper_release(struct worker *worker)
{
	struct shaper *shaper = &worker->shaper;
	uint64_t due = worker->now / shaper->slot_ticks;

	for (; shaper->frames && shaper->current <= due; shaper->current++)
		release_slot(worker, shaper->current, ALL_PORTS);
	shaper->current = due + 1;
}

void shaper_release_port(struct worker *worker, unsigned port)
{
	for (unsigned i = 0; worker->shaper.frames && i < SHAPER_SLOTS; i++)
		release_slot(worker, worker->shaper.current + i, PORT_BIT(port));
	transmit_flush(worker);
}

uint64_t shaper_idle_microseconds(const struct shaper *shaper, uint64_t longest)
{
	enum { SLOT_MICROSECONDS = 1000000 / SHAPER_SLOTS_A_SECOND };
	uint64_t idle = SLOT_MICROSECONDS;

	for (uint64_t slot = shaper->current;
	     idle < longest && !shaper->slots[slot % SHAPER_SLOTS].first; slot++)
		idle += SLOT_MICROSECONDS;
	return RTE_MIN(idle, longest);
}
