/* Control packets, through sockets on the host interfaces. */
#include <errno.h>
#include <netinet/in.h>
#include <netinet/ip.h>
#include <string.h>
#include <unistd.h>

#include "base/bytes.h"
#include "daemon/daemon.h"
#include "dp/runtime.h"

enum {
	DATAGRAMS_AT_ONCE = 128,
	SOCKET_BUFFER = 4 << 20,
	FIRST_DYNAMIC_PORT = 49152,
	DYNAMIC_PORTS = 16384
};

static const struct {
	int protocol;
	uint16_t udp_port;
} carriers[CHANNEL_COUNT] = {
	[CHANNEL_OSPF] = {89},
	[CHANNEL_BFD] = {IPPROTO_UDP, 3784},
};

union control {
	struct cmsghdr header;
	char room[CMSG_SPACE(sizeof(struct in_pktinfo)) + CMSG_SPACE(sizeof(int))];
};

static bool set_option(int socket, int level, int name, int value)
{
	return setsockopt(socket, level, name, &value, sizeof value) == 0;
}

static struct sockaddr_in socket_address(uint32_t address, uint16_t port)
{
	return (struct sockaddr_in){
		.sin_family = AF_INET, .sin_port = htons(port), .sin_addr = {htonl(address)}};
}

static int open_socket(const struct host_tap *tap, enum channel channel, uint16_t udp_port)
{
	struct sockaddr_in local = socket_address(INADDR_ANY, udp_port);
	int type = udp_port ? SOCK_DGRAM : SOCK_RAW;
	int made = socket(AF_INET, type | SOCK_CLOEXEC | SOCK_NONBLOCK, carriers[channel].protocol);

	if (!set_option(made, SOL_SOCKET, SO_RCVBUFFORCE, SOCKET_BUFFER))
		set_option(made, SOL_SOCKET, SO_RCVBUF, SOCKET_BUFFER);
	if (set_option(made, SOL_SOCKET, SO_BINDTOIFINDEX, (int)tap->index) &&
	    set_option(made, IPPROTO_IP, IP_TOS, IPTOS_PREC_INTERNETCONTROL) &&
	    set_option(made, IPPROTO_IP, IP_MTU_DISCOVER, IP_PMTUDISC_DONT) &&
	    set_option(made, IPPROTO_IP, IP_MULTICAST_LOOP, 0) &&
	    set_option(made, IPPROTO_IP, IP_MULTICAST_ALL, 0) &&
	    set_option(made, IPPROTO_IP, IP_PKTINFO, 1) &&
	    set_option(made, IPPROTO_IP, IP_RECVTTL, 1) &&
	    (!udp_port || bind(made, (struct sockaddr *)&local, sizeof local) == 0))
		return made;
	if (made >= 0)
		close(made);
	return -1;
}

static void read_details(struct msghdr *message, struct datagram *datagram)
{
	for (struct cmsghdr *part = CMSG_FIRSTHDR(message); part;
	     part = CMSG_NXTHDR(message, part)) {
		if (part->cmsg_type == IP_PKTINFO)
			datagram->destination =
				load_be32(CMSG_DATA(part) + offsetof(struct in_pktinfo, ipi_addr));
		else if (part->cmsg_type == IP_TTL)
			datagram->ttl = *(const int *)(const void *)CMSG_DATA(part);
	}
}

static void on_readable(evutil_socket_t socket, short what, void *argument)
{
	struct host_channel *listener = argument;
	struct host *host = listener->tap->host;
	uint8_t bytes[IP_MAXPACKET];

	(void)socket; /* node_receive may close it, and open another for the listener */
	(void)what;
	for (int i = 0; i < DATAGRAMS_AT_ONCE && listener->readable; i++) {
		struct sockaddr_in from;
		union control control;
		struct msghdr message = {&from, sizeof from, &(struct iovec){bytes, sizeof bytes},
		                         1,     &control,    sizeof control};
		ssize_t length = recvmsg(event_get_fd(listener->readable), &message, 0);
		if (length < 0)
			return;

		enum channel channel = listener - listener->tap->channels;
		size_t header = carriers[channel].udp_port
		                        ? 0
		                        : (bytes[0] & 0xf) * 4; /* Linux has checked it */
		struct datagram datagram = {channel, listener->tap - host->taps,
		                            ntohl(from.sin_addr.s_addr), .payload = bytes + header,
		                            .length = length - header};
		read_details(&message, &datagram);
		node_receive(host->node, &datagram);
	}
}

/* A port that is shared with the machine leaves multicast to it, unless it is told. */
static void steer(struct host_channel *listener)
{
	struct host_tap *tap = listener->tap;

	if (listener == &tap->channels[CHANNEL_OSPF])
		dataplane_listen(tap->host->dataplane, tap - tap->host->taps, LINK_PROTOCOL_OSPF,
		                 listener->readable);
}

static bool channel_open(struct host_tap *tap, enum channel channel)
{
	struct host_channel *listener = &tap->channels[channel];
	int receiver = open_socket(tap, channel, carriers[channel].udp_port), sender = receiver;

	if (receiver < 0) {
		log_warning("cannot listen on %s: %s", tap->settings.name, strerror(errno));
		return false;
	}
	for (int attempt = 0;
	     carriers[channel].udp_port && attempt < 16 && (!attempt || sender < 0); attempt++)
		sender = open_socket(tap, channel,
		                     FIRST_DYNAMIC_PORT + host_random(tap->host) % DYNAMIC_PORTS);
	*listener = (struct host_channel){tap, sender,
	                                  event_new(tap->host->events, receiver,
	                                            EV_READ | EV_PERSIST, on_readable, listener)};
	event_add(listener->readable, NULL);
	steer(listener);
	return true;
}

static void channel_close(struct host_channel *listener)
{
	if (!listener->readable)
		return;

	int receiver = event_get_fd(listener->readable);
	event_free(listener->readable);
	if (listener->sender != receiver && listener->sender >= 0)
		close(listener->sender);
	close(receiver);
	listener->readable = NULL;
	steer(listener);
}

void host_channels_close(struct host_tap *tap)
{
	for (unsigned channel = 0; channel < CHANNEL_COUNT; channel++)
		channel_close(&tap->channels[channel]);
	rsvp_channel_listen(tap, false);
}

void host_listen(struct host *host, enum channel channel, unsigned port, uint32_t group,
                 bool listen)
{
	struct host_tap *tap = &host->taps[port];
	struct host_channel *listener = &tap->channels[channel];
	struct ip_mreqn membership = {.imr_multiaddr = {htonl(group)},
	                              .imr_ifindex = (int)tap->index};

	if (channel == CHANNEL_RSVP) {
		rsvp_channel_listen(tap, listen);
		return;
	}
	if (!listener->readable && (!listen || !tap->index || !channel_open(tap, channel)))
		return;
	if (group)
		setsockopt(event_get_fd(listener->readable), IPPROTO_IP,
		           listen ? IP_ADD_MEMBERSHIP : IP_DROP_MEMBERSHIP, &membership,
		           sizeof membership);
	else if (!listen)
		channel_close(listener);
}

static void send_by_socket(const struct host_tap *tap, const struct datagram *datagram)
{
	const struct host_channel *listener = &tap->channels[datagram->channel];
	struct sockaddr_in to =
		socket_address(datagram->destination, carriers[datagram->channel].udp_port);
	struct in_pktinfo from = {.ipi_ifindex = (int)tap->index,
	                          .ipi_spec_dst = {htonl(datagram->source)}};
	union control control = {0};
	struct msghdr message = {
		&to, sizeof to, &(struct iovec){(void *)datagram->payload, datagram->length},
		1,   &control,  sizeof control};
	struct cmsghdr *part = CMSG_FIRSTHDR(&message);

	if (!listener->readable)
		return;
	*part = (struct cmsghdr){CMSG_LEN(sizeof from), IPPROTO_IP, IP_PKTINFO};
	memcpy(CMSG_DATA(part), &from, sizeof from);
	part = (struct cmsghdr *)(void *)(control.room + CMSG_SPACE(sizeof from));
	*part = (struct cmsghdr){CMSG_LEN(sizeof(int)), IPPROTO_IP, IP_TTL};
	memcpy(CMSG_DATA(part), &(int){datagram->ttl}, sizeof(int));
	sendmsg(listener->sender, &message, MSG_DONTROUTE);
}

void host_send(struct host *host, const struct datagram *datagram)
{
	if (datagram->channel == CHANNEL_RSVP)
		rsvp_channel_send(&host->taps[datagram->port], datagram);
	else
		send_by_socket(&host->taps[datagram->port], datagram);
}
