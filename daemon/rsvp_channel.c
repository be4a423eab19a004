/*
 * RSVP's packets. A Path is addressed to the end of its tunnel, so Linux would neither hand it to
 * a socket nor send it to the next hop that RSVP has chosen. They are taken straight from the
 * workers, and sent with a header of our own.
 */
#include <errno.h>
#include <net/ethernet.h>
#include <netinet/ip.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "base/wire.h"
#include "daemon/daemon.h"
#include "dp/runtime.h"

enum { PLAIN_HEADER = 20, ALERT_OPTION = 4, FRAGMENT_UNIT = 8, SENT_BETWEEN_DRAINS = 32 };

static int open_sender(const struct host_tap *tap)
{
	int sender = socket(AF_INET, SOCK_RAW | SOCK_CLOEXEC | SOCK_NONBLOCK, IPPROTO_RAW);

	if (sender < 0 ||
	    setsockopt(sender, SOL_SOCKET, SO_BINDTOIFINDEX, &tap->index, sizeof tap->index) == 0)
		return sender;
	close(sender);
	return -1;
}

void rsvp_channel_listen(struct host_tap *tap, bool listen)
{
	struct rsvp_channel *channel = &tap->rsvp;

	if (!tap->index || listen == channel->listening)
		return;
	if (!listen) {
		close(channel->sender);
		reassembly_clear(&channel->reassembly);
	} else if ((channel->sender = open_sender(tap)) < 0) {
		log_warning("cannot send RSVP on %s: %s", tap->settings.name, strerror(errno));
		return;
	}
	channel->listening = listen;
	dataplane_listen(tap->host->dataplane, tap - tap->host->taps, LINK_PROTOCOL_RSVP, listen);
}

static size_t header_size(const struct datagram *datagram)
{
	return PLAIN_HEADER + (datagram->router_alert ? ALERT_OPTION : 0);
}

/* Linux fills in the length and the checksum. */
static void send_part(const struct rsvp_channel *channel, const struct datagram *datagram,
                      size_t offset, size_t length)
{
	struct sockaddr_in to = {AF_INET,
	                         .sin_addr = {htonl(datagram->next_hop ?: datagram->destination)}};
	uint8_t header[PLAIN_HEADER + ALERT_OPTION];
	struct writer writer = writer_of(header, sizeof header);

	write_u8(&writer, IPVERSION << 4 | header_size(datagram) / 4);
	write_u8(&writer, IPTOS_PREC_INTERNETCONTROL);
	write_u16(&writer, 0);
	write_u16(&writer, channel->last_id);
	write_u16(&writer,
	          offset / FRAGMENT_UNIT | (offset + length < datagram->length ? IP_MF : 0));
	write_u8(&writer, datagram->ttl);
	write_u8(&writer, IPPROTO_RSVP);
	write_u16(&writer, 0);
	write_u32(&writer, datagram->source);
	write_u32(&writer, datagram->destination);
	write_u32(&writer, (uint32_t)IPOPT_RA << 24 | ALERT_OPTION << 16);

	struct iovec parts[] = {{header, header_size(datagram)},
	                        {(void *)(datagram->payload + offset), length}};
	sendmsg(channel->sender, &(struct msghdr){&to, sizeof to, parts, 2}, MSG_DONTROUTE);
}

void rsvp_channel_send(struct host_tap *tap, const struct datagram *datagram)
{
	struct rsvp_channel *channel = &tap->rsvp;
	size_t room = tap->settings.mtu - header_size(datagram);

	if (!channel->listening || datagram->length > IP_MAXPACKET - header_size(datagram))
		return;
	channel->last_id = channel->last_id % UINT16_MAX + 1; /* Linux would replace a 0 */
	if (datagram->length > room)
		room -= room % FRAGMENT_UNIT;
	for (size_t offset = 0; offset < datagram->length; offset += room) {
		send_part(channel, datagram, offset, MIN(room, datagram->length - offset));
		/* A burst must not overflow the interface's queue before the event loop turns. */
		if (++channel->sent % SENT_BETWEEN_DRAINS == 0)
			host_interfaces_drain(tap->host);
	}
}

static bool has_router_alert(struct reader options)
{
	for (uint8_t type; (type = read_u8(&options)) != IPOPT_END;) {
		if (type == IPOPT_RA)
			return true;
		if (type != IPOPT_NOP)
			read_bytes(&options, (uint8_t)(read_u8(&options) - 2));
	}
	return false;
}

/* The workers have checked the header, and cut the frame to the length that it gives. */
static void read_header(struct reader *reader, struct datagram *datagram, struct fragment *fragment)
{
	size_t size = (read_u8(reader) & 0xf) * 4;

	read_u8(reader);
	fragment->length = read_u16(reader) - size;
	fragment->id = read_u16(reader);

	uint16_t place = read_u16(reader);
	fragment->offset = (place & IP_OFFMASK) * FRAGMENT_UNIT;
	fragment->more = place & IP_MF;
	datagram->ttl = read_u8(reader);
	read_bytes(reader, 3); /* the protocol and the checksum */
	datagram->source = fragment->source = read_u32(reader);
	datagram->destination = fragment->destination = read_u32(reader);
	datagram->router_alert = has_router_alert(read_part(reader, size - PLAIN_HEADER));
	datagram->payload = fragment->bytes = read_bytes(reader, fragment->length);
	datagram->length = fragment->length;
}

bool rsvp_channel_take(struct host_tap *tap, const uint8_t *frame, size_t length)
{
	struct reader reader = reader_of(frame, length);
	struct datagram datagram = {CHANNEL_RSVP};
	struct fragment fragment;
	uint8_t *whole = NULL;

	read_bytes(&reader, 2 * ETHER_ADDR_LEN);
	if (!tap->rsvp.listening || read_u16(&reader) != ETHERTYPE_IP ||
	    length < ETHER_HDR_LEN + PLAIN_HEADER ||
	    frame[ETHER_HDR_LEN + offsetof(struct iphdr, protocol)] != IPPROTO_RSVP)
		return false;
	datagram.port = tap - tap->host->taps;
	read_header(&reader, &datagram, &fragment);
	if (datagram.payload && (fragment.more || fragment.offset))
		datagram.payload = whole = reassembly_add(&tap->rsvp.reassembly, &fragment,
		                                          host_now(tap->host), &datagram.length);
	if (datagram.payload)
		node_receive(tap->host->node, &datagram);
	free(whole);
	return true;
}
