/*
 * A port on any kernel interface. DPDK's own driver is not used because it turns 802.1ad tags
 * into 802.1Q, truncates long frames in silence, and can block the worker.
 */
#include <arpa/inet.h>
#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/memory.h"
#include "dp/port/interface.h"

enum { BATCH = 64, SOCKET_BUFFER = 4 << 20 };

struct af_packet {
	struct interface interface;
	int muter;
	uint64_t losses;
};

static void close_port(struct port *port)
{
	struct af_packet *state = port->state;

	for (unsigned queue = 0; queue < port->queue_count; queue++)
		if (port->descriptors[queue] >= 0)
			close(port->descriptors[queue]);
	if (state->muter >= 0)
		close(state->muter);
	interface_close(&state->interface);
	free(state);
}

static bool set_option(int socket, int level, int name, int value)
{
	return setsockopt(socket, level, name, &value, sizeof value) == 0;
}

/* The first queue is given a group number that nothing else has, and the others join it. */
static bool join_fanout(const struct port *port, unsigned queue)
{
	int group = PACKET_FANOUT_FLAG_UNIQUEID << 16;
	socklen_t length = sizeof group;

	if (queue &&
	    getsockopt(port->descriptors[0], SOL_PACKET, PACKET_FANOUT, &group, &length) < 0)
		return false;
	return set_option(port->descriptors[queue], SOL_PACKET, PACKET_FANOUT,
	                  queue ? group & 0xffff : group);
}

static bool open_queue(struct port *port, unsigned queue, int index)
{
	struct sockaddr_ll address = {
		.sll_family = AF_PACKET, .sll_protocol = htons(ETH_P_ALL), .sll_ifindex = index};
	int socket_ = socket(AF_PACKET, SOCK_RAW | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);

	port->descriptors[queue] = socket_;
	if (!set_option(socket_, SOL_SOCKET, SO_RCVBUFFORCE, SOCKET_BUFFER))
		set_option(socket_, SOL_SOCKET, SO_RCVBUF, SOCKET_BUFFER);
	if (!set_option(socket_, SOL_SOCKET, SO_SNDBUFFORCE, SOCKET_BUFFER))
		set_option(socket_, SOL_SOCKET, SO_SNDBUF, SOCKET_BUFFER);
	return set_option(socket_, SOL_PACKET, PACKET_AUXDATA, 1) &&
	       set_option(socket_, SOL_PACKET, PACKET_IGNORE_OUTGOING, 1) &&
	       bind(socket_, (struct sockaddr *)&address, sizeof address) == 0 &&
	       (port->queue_count == 1 || join_fanout(port, queue));
}

static bool open_port(struct port *port, struct error *error)
{
	struct af_packet *state = port->state = memory_zeroed(sizeof *state);
	const char *name = port->device.device;

	state->muter = -1;
	port->queue_count = port->device.queues ?: 1;
	bool opened = interface_open(&state->interface, port, error) &&
	              (state->muter = interface_mute(&state->interface, name, error)) >= 0 &&
	              interface_prepare(&state->interface, port, error);
	for (unsigned queue = 0; opened && queue < port->queue_count; queue++)
		opened =
			open_queue(port, queue, state->interface.index) ||
			fail(error, "cannot open a packet socket on %s: %s", name, strerror(errno));
	if (!opened)
		close_port(port);
	return opened;
}

static void poll_port(struct port *port, struct port_status *status)
{
	interface_poll(&((struct af_packet *)port->state)->interface, status);
}

static uint64_t losses(struct port *port)
{
	struct af_packet *state = port->state;

	for (unsigned queue = 0; queue < port->queue_count; queue++) {
		struct tpacket_stats statistics = {0};
		socklen_t length = sizeof statistics;
		getsockopt(port->descriptors[queue], SOL_PACKET, PACKET_STATISTICS, &statistics,
		           &length);
		state->losses += statistics.tp_drops;
	}
	return state->losses;
}

struct reception {
	struct sockaddr_ll from;
	struct iovec buffer;
	_Alignas(struct cmsghdr) char control[CMSG_SPACE(sizeof(struct tpacket_auxdata))];
};

/* The kernel moves the outer tag into metadata before we see the frame. */
static void restore_tag(struct rte_mbuf *mbuf, struct msghdr *header)
{
	struct cmsghdr *control = CMSG_FIRSTHDR(header);
	struct tpacket_auxdata details;

	if (!control || control->cmsg_type != PACKET_AUXDATA)
		return;
	memcpy(&details, CMSG_DATA(control), sizeof details);
	if (!(details.tp_status & TP_STATUS_VLAN_VALID))
		return;
	bool typed = details.tp_status & TP_STATUS_VLAN_TPID_VALID;
	uint16_t tag[] = {htons(typed ? details.tp_vlan_tpid : ETH_P_8021Q),
	                  htons(details.tp_vlan_tci)};
	char *frame = rte_pktmbuf_prepend(mbuf, TAG_BYTES);
	if (!frame)
		return;
	memmove(frame, frame + TAG_BYTES, 2 * ETH_ALEN);
	memcpy(frame + 2 * ETH_ALEN, tag, TAG_BYTES);
}

static unsigned receive(struct port *port, unsigned queue, struct rte_mbuf **mbufs, unsigned room)
{
	struct mmsghdr messages[BATCH];
	struct reception parts[BATCH];
	unsigned kept = 0;

	room = RTE_MIN(room, (unsigned)BATCH);
	if (rte_pktmbuf_alloc_bulk(port->pool, mbufs, room) < 0)
		return 0;
	for (unsigned i = 0; i < room; i++) {
		parts[i].buffer = (struct iovec){rte_pktmbuf_mtod(mbufs[i], void *),
		                                 rte_pktmbuf_tailroom(mbufs[i])};
		messages[i].msg_hdr = (struct msghdr){&parts[i].from,   sizeof parts[i].from,
		                                      &parts[i].buffer, 1,
		                                      parts[i].control, sizeof parts[i].control};
	}
	int count = recvmmsg(port->descriptors[queue], messages, room, MSG_TRUNC, NULL);
	for (int i = 0; i < count; i++) {
		struct rte_mbuf *mbuf = mbufs[i];
		if (parts[i].from.sll_pkttype ==
		    PACKET_OUTGOING) /* a fanout group still gets these */
			continue;
		mbuf->pkt_len = messages[i].msg_len;
		mbuf->data_len = RTE_MIN(mbuf->pkt_len, parts[i].buffer.iov_len);
		restore_tag(mbuf, &messages[i].msg_hdr);
		mbufs[i] = mbufs[kept];
		mbufs[kept++] = mbuf;
	}
	rte_pktmbuf_free_bulk(mbufs + kept, room - kept);
	return kept;
}

static unsigned transmit(struct port *port, unsigned queue, struct rte_mbuf **mbufs, unsigned count)
{
	struct mmsghdr messages[BATCH];
	struct iovec buffers[BATCH];
	unsigned sent = 0;

	while (sent < count) {
		unsigned batch = RTE_MIN(count - sent, (unsigned)BATCH);
		for (unsigned i = 0; i < batch; i++) {
			struct rte_mbuf *mbuf = mbufs[sent + i];
			buffers[i] = (struct iovec){rte_pktmbuf_mtod(mbuf, void *), mbuf->data_len};
			messages[i].msg_hdr =
				(struct msghdr){.msg_iov = &buffers[i], .msg_iovlen = 1};
		}
		int taken = sendmmsg(port->descriptors[queue], messages, batch, 0);
		if (taken > 0) {
			sent += taken;
		} else if (errno == EAGAIN) {
			break;
		} else { /* this frame alone was refused: move it to the end, keeping the order */
			struct rte_mbuf *refused = mbufs[sent];
			memmove(&mbufs[sent], &mbufs[sent + 1], (--count - sent) * sizeof *mbufs);
			mbufs[count] = refused;
		}
	}
	rte_pktmbuf_free_bulk(mbufs, sent);
	return sent;
}

const struct port_driver af_packet_driver = {open_port, close_port, poll_port,
                                             losses,    receive,    transmit};
