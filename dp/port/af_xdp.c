/*
 * A port on AF_XDP sockets, through libxdp. DPDK's own driver is not used because its XDP program
 * outlives a kill, it keeps buffers when it closes, and an idle worker cannot sleep on it.
 */
#include <sys/mman.h>
#include <sys/socket.h>
#include <unistd.h>
#include <xdp/libxdp.h>
#include <xdp/xsk.h>

#include "base/memory.h"
#include "dp/core.h"
#include "dp/port/steer.h"

enum {
	RX_FRAMES = 2048,
	TX_FRAMES = 512,
	SMALL_FRAME = 2048,
	LARGE_FRAME = 4096,
	BUSY_ATTEMPTS = 100,
	BUSY_PAUSE_MICROSECONDS = 20000,
};

struct xdp_queue {
	_Alignas(64) struct xsk_ring_cons received, completed;
	struct xsk_ring_prod fill, outgoing;
	struct xsk_socket *socket;
	struct xsk_umem *umem;
	char *frames; /* those to receive into, then those to send from */
	uint64_t idle[TX_FRAMES];
	unsigned idle_count;
};

struct af_xdp {
	struct interface interface;
	struct steering steering;
	unsigned frame_size;
	struct xdp_queue *queues;
};

static size_t area_bytes(const struct af_xdp *state)
{
	return (size_t)(RX_FRAMES + TX_FRAMES) * state->frame_size;
}

static void close_queue(const struct af_xdp *state, struct xdp_queue *queue)
{
	if (queue->socket)
		xsk_socket__delete(queue->socket);
	if (queue->umem)
		xsk_umem__delete(queue->umem);
	if (queue->frames)
		munmap(queue->frames, area_bytes(state));
	memset(queue, 0, sizeof *queue);
}

static void close_port(struct port *port)
{
	struct af_xdp *state = port->state;

	steering_detach(&state->steering);
	for (unsigned i = 0; state->queues && i < port->queue_count; i++)
		close_queue(state, &state->queues[i]);
	interface_close(&state->interface);
	free(state->queues);
	free(state);
}

/* Returns 0 or a negative errno. */
static int bind_queue(const struct port *port, unsigned number)
{
	const struct af_xdp *state = port->state;
	struct xdp_queue *queue = &state->queues[number];
	/* A fill ring of twice the frames has room even before the kernel says what it took. */
	struct xsk_umem_config memory = {2 * RX_FRAMES, TX_FRAMES, state->frame_size};
	struct xsk_socket_config rings = {.rx_size = RX_FRAMES,
	                                  .tx_size = TX_FRAMES,
	                                  .libxdp_flags = XSK_LIBXDP_FLAGS__INHIBIT_PROG_LOAD,
	                                  .bind_flags = XDP_USE_NEED_WAKEUP};
	void *frames = mmap(NULL, area_bytes(state), PROT_READ | PROT_WRITE,
	                    MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	if (frames == MAP_FAILED)
		return -errno;
	queue->frames = frames;
	return xsk_umem__create(&queue->umem, frames, area_bytes(state), &queue->fill,
	                        &queue->completed, &memory)
	               ?: xsk_socket__create(&queue->socket, port->device.device, number,
	                                     queue->umem, &queue->received, &queue->outgoing,
	                                     &rings);
}

static bool open_queue(struct port *port, unsigned number, struct error *error)
{
	const struct af_xdp *state = port->state;
	struct xdp_queue *queue = &state->queues[number];
	uint32_t at = 0;
	int result;

	/* The kernel frees a queue some time after its last socket has closed. */
	for (int attempt = 1;
	     (result = bind_queue(port, number)) == -EBUSY && attempt < BUSY_ATTEMPTS; attempt++) {
		close_queue(state, queue);
		usleep(BUSY_PAUSE_MICROSECONDS);
	}
	if (result || !steering_add_socket(&state->steering, number, xsk_socket__fd(queue->socket)))
		return fail(error, "cannot open AF_XDP on queue %u of %s: %s; use type af_packet",
		            number, port->device.device, strerror(result ? -result : errno));
	xsk_ring_prod__reserve(&queue->fill, RX_FRAMES, &at);
	for (uint64_t i = 0; i < RX_FRAMES; i++)
		*xsk_ring_prod__fill_addr(&queue->fill, at++) = i * state->frame_size;
	xsk_ring_prod__submit(&queue->fill, RX_FRAMES);
	for (uint64_t i = 0; i < TX_FRAMES; i++)
		queue->idle[queue->idle_count++] = (RX_FRAMES + i) * state->frame_size;
	port->descriptors[number] = xsk_socket__fd(queue->socket);
	return true;
}

static bool choose_sizes(struct port *port, struct af_xdp *state, struct error *error)
{
	unsigned needed = XDP_PACKET_HEADROOM + port_longest_frame(port);
	unsigned queues = interface_queue_count(&state->interface);

	if (needed > LARGE_FRAME)
		return fail(error,
		            "af_xdp carries an MTU of at most %u; lower mtu and mpls-mtu, or use "
		            "type af_packet",
		            port_largest_mtu(port) - (needed - LARGE_FRAME));
	if (queues > DATAPLANE_MAX_QUEUES || (port->device.queues && port->device.queues != queues))
		return fail(error,
		            "%s receives on %u queues and af_xdp must take them all; change that "
		            "with 'ethtool -L %s combined %u'",
		            port->device.device, queues, port->device.device,
		            port->device.queues ?: 1);
	state->frame_size = needed > SMALL_FRAME ? LARGE_FRAME : SMALL_FRAME;
	port->queue_count = queues;
	state->queues = aligned_alloc(_Alignof(struct xdp_queue), queues * sizeof *state->queues);
	if (!state->queues)
		return fail(error, "out of memory");
	memset(state->queues, 0, queues * sizeof *state->queues);
	return true;
}

/* On a shared port a MAC of its own tells lsrd's transit traffic from the host's. */
static void choose_rules(struct port *port, struct af_xdp *state)
{
	struct steering_rules *rules = &state->steering.rules;

	rules->shared = port->device.shared;
	if (rules->shared && mac_is_zero(port->device.mac))
		port->mac.bytes[0] = (port->mac.bytes[0] | 0x02) ^ 0x04;
	memcpy(rules->mac, &port->mac, sizeof rules->mac);
	memcpy(rules->host_mac, &state->interface.mac, sizeof rules->host_mac);
	rules->own_mac = memcmp(rules->mac, rules->host_mac, sizeof rules->mac) != 0;
}

static void steer(struct port *port, const uint32_t *vids)
{
	struct steering *steering = &((struct af_xdp *)port->state)->steering;
	const struct host_path *host = &port->dataplane->host_path;
	unsigned number = port - port->dataplane->ports;

	if (!port->device.shared)
		return;
	steering->rules.address = htobe32(port->role.address.address);
	steering->rules.ospf = host_path_listens(host, number, LINK_PROTOCOL_OSPF);
	steering->rules.rsvp = host_path_listens(host, number, LINK_PROTOCOL_RSVP);
	memset(steering->rules.vids, 0, sizeof steering->rules.vids);
	for (unsigned vid = 1; vid < 8 * sizeof steering->rules.vids; vid++)
		steering->rules.vids[vid / 8] |= !!vids[vid] << vid % 8;
	steering_update(steering);
}

static bool open_port(struct port *port, struct error *error)
{
	struct af_xdp *state = port->state = memory_zeroed(sizeof *state);

	libxdp_set_print(NULL);
	bool opened = interface_open(&state->interface, port, error) &&
	              choose_sizes(port, state, error) &&
	              interface_prepare(&state->interface, port, error);
	choose_rules(port, state);
	opened = opened &&
	         steering_attach(&state->steering, &state->interface, port->device.device, error);
	for (unsigned queue = 0; opened && queue < port->queue_count; queue++)
		opened = open_queue(port, queue, error);
	if (!opened)
		close_port(port);
	return opened;
}

static void poll_port(struct port *port, struct port_status *status)
{
	interface_poll(&((struct af_xdp *)port->state)->interface, status);
}

static uint64_t losses(struct port *port)
{
	uint64_t total = 0;

	for (unsigned queue = 0; queue < port->queue_count; queue++) {
		struct xdp_statistics statistics = {0};
		socklen_t length = sizeof statistics;
		getsockopt(port->descriptors[queue], SOL_XDP, XDP_STATISTICS, &statistics, &length);
		total += statistics.rx_dropped + statistics.rx_ring_full;
	}
	return total;
}

static unsigned receive(struct port *port, unsigned number, struct rte_mbuf **mbufs, unsigned room)
{
	const struct af_xdp *state = port->state;
	struct xdp_queue *queue = &state->queues[number];
	uint32_t from = 0, to = 0, count = xsk_ring_cons__peek(&queue->received, room, &from);

	if (!count) {
		if (xsk_ring_prod__needs_wakeup(&queue->fill))
			recvfrom(port->descriptors[number], NULL, 0, MSG_DONTWAIT, NULL, NULL);
		return 0;
	}
	if (rte_pktmbuf_alloc_bulk(port->pool, mbufs, count) < 0) {
		xsk_ring_cons__cancel(&queue->received, count);
		return 0;
	}
	xsk_ring_prod__reserve(&queue->fill, count, &to);
	for (unsigned i = 0; i < count; i++) {
		const struct xdp_desc *frame = xsk_ring_cons__rx_desc(&queue->received, from++);
		struct rte_mbuf *mbuf = mbufs[i];
		mbuf->data_len = RTE_MIN(frame->len, rte_pktmbuf_tailroom(mbuf));
		mbuf->pkt_len = frame->len;
		memcpy(rte_pktmbuf_mtod(mbuf, void *), queue->frames + frame->addr, mbuf->data_len);
		*xsk_ring_prod__fill_addr(&queue->fill, to++) = frame->addr;
	}
	xsk_ring_prod__submit(&queue->fill, count);
	xsk_ring_cons__release(&queue->received, count);
	return count;
}

static void collect_completed(struct xdp_queue *queue)
{
	uint32_t at = 0, count = xsk_ring_cons__peek(&queue->completed, TX_FRAMES, &at);

	for (unsigned i = 0; i < count; i++)
		queue->idle[queue->idle_count++] =
			*xsk_ring_cons__comp_addr(&queue->completed, at++);
	xsk_ring_cons__release(&queue->completed, count);
}

/* Each call sends a batch, or stops at a frame that the device dropped. Hence the bounded loop. */
static void kick(struct xdp_queue *queue, int socket)
{
	for (unsigned calls = 0; calls < TX_FRAMES && xsk_ring_prod__needs_wakeup(&queue->outgoing);
	     calls++) {
		uint32_t before = xsk_prod_nb_free(&queue->outgoing, TX_FRAMES);
		if (sendto(socket, NULL, 0, MSG_DONTWAIT, NULL, 0) == 0 ||
		    xsk_prod_nb_free(&queue->outgoing, TX_FRAMES) == before)
			break;
	}
}

static unsigned transmit(struct port *port, unsigned number, struct rte_mbuf **mbufs,
                         unsigned count)
{
	const struct af_xdp *state = port->state;
	struct xdp_queue *queue = &state->queues[number];
	uint32_t at = 0;

	collect_completed(queue);
	count = xsk_ring_prod__reserve(&queue->outgoing, RTE_MIN(count, queue->idle_count), &at);
	for (unsigned i = 0; i < count; i++) {
		struct xdp_desc *frame = xsk_ring_prod__tx_desc(&queue->outgoing, at++);
		*frame = (struct xdp_desc){queue->idle[--queue->idle_count],
		                           RTE_MIN(mbufs[i]->data_len, state->frame_size)};
		memcpy(queue->frames + frame->addr, rte_pktmbuf_mtod(mbufs[i], void *), frame->len);
	}
	xsk_ring_prod__submit(&queue->outgoing, count);
	kick(queue, port->descriptors[number]);
	rte_pktmbuf_free_bulk(mbufs, count);
	return count;
}

const struct port_driver af_xdp_driver = {open_port, close_port, poll_port, losses,
                                          receive,   transmit,   steer};
