/* Frames in and out of the rings. The peer can write them at any time, so each slot is read once.
 */
#include <sys/eventfd.h>

#include "dp/port/memif/memif.h"

enum { LOOK_AHEAD = 8, PIECE = 16 };

/* The smallest frames set the packet rate, and for them a call to memcpy costs more than the copy.
 */
static inline void copy_frame(uint8_t *to, const uint8_t *from, uint32_t length)
{
	if (length - 3 * PIECE > PIECE) {
		memcpy(to, from, length);
		return;
	}
	memcpy(to, from, 3 * PIECE);
	memcpy(to + length - PIECE, from + length - PIECE, PIECE);
}

static inline struct memif_slot read_slot(const struct memif_queue *queue, uint16_t position)
{
	struct memif_slot slot = queue->ring->slots[position & queue->mask];

	rte_compiler_barrier();
	return slot;
}

/* NULL if the slot points outside the shared memory. Regions that are not mapped have no bytes. */
static inline uint8_t *buffer_of(const struct memif_link *link, struct memif_slot slot)
{
	const struct memif_region *region = &link->regions[slot.region % MEMIF_MAX_REGIONS];

	return likely((uint64_t)slot.offset + slot.length <= region->bytes)
	               ? region->start + slot.offset
	               : NULL;
}

static inline void prefetch_buffer(const struct memif_link *link, const struct memif_queue *queue,
                                   uint16_t position)
{
	const struct memif_slot *slot = &queue->ring->slots[position & queue->mask];

	rte_prefetch0((void *)((uintptr_t)link->regions[slot->region % MEMIF_MAX_REGIONS].start +
	                       slot->offset));
}

/* Any frame, however it is split or wrong. Returns its slots, and leaves a wrong one no length. */
static __rte_noinline uint16_t gather(const struct memif_link *link, uint16_t first,
                                      uint16_t available, struct rte_mbuf *mbuf)
{
	uint32_t room = mbuf->buf_len - RTE_PKTMBUF_HEADROOM, length = 0;
	uint16_t used = 0;
	bool continued = true, sound = true;

	for (; continued && used < available; used++) {
		struct memif_slot slot = read_slot(&link->in, first + used);
		const uint8_t *buffer = buffer_of(link, slot);
		sound &= buffer && slot.length <= UINT16_MAX;
		if (sound && buffer && length < room)
			memcpy(rte_pktmbuf_mtod(mbuf, uint8_t *) + length, buffer,
			       RTE_MIN(slot.length, room - length));
		length += slot.length;
		continued = slot.flags & MEMIF_CONTINUED;
	}
	mbuf->pkt_len = sound && !continued ? length : 0;
	mbuf->data_len = RTE_MIN(mbuf->pkt_len, room);
	return used;
}

static void hand_back(struct memif_link *link, uint16_t end)
{
	struct memif_queue *in = &link->in;

	if (link->listener) {
		publish(in->ring->tail, end);
	} else {
		for (uint16_t position = in->next; position != end; position++)
			in->ring->slots[position & in->mask].length = MEMIF_CLIENT_BUFFER;
		publish(in->ring->head, end + in->mask + 1);
	}
	in->next = end;
}

unsigned memif_receive(struct port *port, unsigned queue __rte_unused, struct rte_mbuf **mbufs,
                       unsigned room)
{
	struct memif_port *state = port->state;
	struct memif_link *link = acquired(state->connected);

	if (!link)
		return 0;
	const struct memif_queue in = link->in;
	uint16_t position = in.next,
		 end = link->listener ? acquired(in.ring->head) : acquired(in.ring->tail);
	unsigned taken = RTE_MIN((uint16_t)(end - position), room), count = 0;
	if (!taken || rte_mempool_get_bulk(port->pool, (void **)mbufs, taken) < 0)
		return 0;

	uint32_t longest = rte_pktmbuf_data_room_size(port->pool) - RTE_PKTMBUF_HEADROOM;
	for (unsigned i = 0; i < taken && position != end; i++) {
		struct memif_slot slot = read_slot(&in, position);
		const uint8_t *buffer = buffer_of(link, slot);
		struct rte_mbuf *mbuf = mbufs[count];

		if ((uint16_t)(end - position) > LOOK_AHEAD)
			prefetch_buffer(link, &in, position + LOOK_AHEAD);
		mbuf->data_off =
			RTE_PKTMBUF_HEADROOM; /* the rest is as a pool keeps it, or is unread */
		mbuf->ol_flags = 0;
		if (likely(buffer && slot.length - 1 < longest &&
		           !(slot.flags & MEMIF_CONTINUED))) {
			mbuf->pkt_len = mbuf->data_len = slot.length;
			copy_frame((uint8_t *)mbuf->buf_addr + RTE_PKTMBUF_HEADROOM, buffer,
			           slot.length);
			position++;
			count++;
			continue;
		}
		position += gather(link, position, end - position, mbuf);
		count += mbuf->pkt_len != 0;
		counter_add(&state->bad_slots, !mbuf->pkt_len);
	}
	if (unlikely(count < taken))
		rte_mempool_put_bulk(port->pool, (void **)mbufs + count, taken - count);
	hand_back(link, position);
	return count;
}

/* A server is told each buffer's size. A client knows its own. */
static inline struct memif_slot empty_slot(const struct memif_link *link,
                                           const struct memif_queue *out, uint16_t position)
{
	struct memif_slot slot = read_slot(out, position);

	if (!link->listener)
		slot.length = MEMIF_CLIENT_BUFFER;
	return slot;
}

static inline void fill_slot(const struct memif_queue *out, uint16_t position, uint32_t length,
                             uint16_t flags)
{
	out->ring->slots[position & out->mask].flags = flags;
	out->ring->slots[position & out->mask].length = length;
}

/* A frame over several buffers. Returns their number, or 0, with the slots as they were. */
static __rte_noinline uint16_t scatter(const struct memif_link *link, uint16_t first,
                                       uint16_t available, const struct rte_mbuf *mbuf)
{
	uint16_t used = 0;
	uint32_t last = 0;

	for (uint32_t copied = 0; copied < mbuf->data_len; copied += last, used++) {
		struct memif_slot slot = empty_slot(link, &link->out, first + used);
		uint8_t *buffer = used < available ? buffer_of(link, slot) : NULL;
		if (!buffer)
			return 0;
		last = RTE_MIN(slot.length, mbuf->data_len - copied);
		memcpy(buffer, rte_pktmbuf_mtod(mbuf, const uint8_t *) + copied, last);
	}
	for (uint16_t i = 0; i < used; i++) {
		bool continued = i + 1 < used;
		fill_slot(&link->out, first + i,
		          continued ? empty_slot(link, &link->out, first + i).length : last,
		          continued);
	}
	return used;
}

unsigned memif_transmit(struct port *port, unsigned queue __rte_unused, struct rte_mbuf **mbufs,
                        unsigned count)
{
	struct memif_link *link = acquired(((struct memif_port *)port->state)->connected);

	if (!link || !count)
		return 0;
	const struct memif_queue out = link->out;
	uint16_t position = out.next, end = link->listener
	                                            ? acquired(out.ring->head)
	                                            : acquired(out.ring->tail) + out.mask + 1;
	struct rte_mempool *pool = mbufs[0]->pool;
	unsigned sent = 0;
	bool plain = true; /* all can go straight back to one pool */

	for (; sent < count && position != end; sent++) {
		const struct rte_mbuf *mbuf = mbufs[sent];
		struct memif_slot slot = empty_slot(link, &out, position);
		uint8_t *buffer = buffer_of(link, slot);
		uint32_t length = mbuf->data_len;
		uint16_t used = 1;

		if ((uint16_t)(end - position) > LOOK_AHEAD)
			prefetch_buffer(link, &out, position + LOOK_AHEAD);
		plain &= mbuf->pool == pool && mbuf->refcnt == 1;
		if (likely(buffer && length <= slot.length)) {
			copy_frame(buffer, rte_pktmbuf_mtod(mbuf, const uint8_t *), length);
			fill_slot(&out, position, length, 0);
		} else if (!(used = scatter(link, position, end - position, mbuf))) {
			break;
		}
		position += used;
	}
	link->out.next = position;
	publish(*(link->listener ? &out.ring->tail : &out.ring->head), position);
	if (sent && !(relaxed(out.ring->flags) & MEMIF_POLLED))
		eventfd_write(out.interrupt, 1);
	if (likely(plain))
		rte_mempool_put_bulk(pool, (void **)mbufs, sent);
	else
		rte_pktmbuf_free_bulk(mbufs, sent);
	return sent;
}
