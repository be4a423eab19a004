#include "bench/rig/probe.h"

#include <arpa/inet.h>
#include <errno.h>
#include <net/ethernet.h>
#include <net/if.h>
#include <netinet/ip.h>
#include <netpacket/packet.h>
#include <string.h>
#include <unistd.h>

#include "base/wire.h"
#include "bench/clock.h"
#include "bench/load/frame.h"
#include "bench/rig/chain.h"

/* The window fits every queue on the way. The protocol is RFC 3692's, for experiments. */
enum { WINDOW = 32, PATIENCE_SECONDS = 5, PROBE_PROTOCOL = 253, SOURCE = 0x0a000101 };

static struct sockaddr_ll address_on(const char *device)
{
	struct sockaddr_ll address = {AF_PACKET, htons(ETHERTYPE_IP), (int)if_nametoindex(device),
	                              .sll_halen = ETHER_ADDR_LEN};

	memcpy(address.sll_addr, &frame_in_port, ETHER_ADDR_LEN);
	return address;
}

static uint32_t destination_of(uint32_t index)
{
	return htonl(ntohl(inet_addr(CHAIN_NETWORK)) + index);
}

static bool send_probe(int wire, const struct sockaddr_ll *entrance, uint32_t index)
{
	struct iphdr packet = {.version = IPVERSION,
	                       .ihl = sizeof packet / 4,
	                       .tot_len = htons(sizeof packet),
	                       .ttl = IPDEFTTL,
	                       .protocol = PROBE_PROTOCOL,
	                       .saddr = htonl(SOURCE),
	                       .daddr = destination_of(index)};

	packet.check = htons(internet_checksum((const uint8_t *)&packet, sizeof packet));
	return sendto(wire, &packet, sizeof packet, 0, (const struct sockaddr *)entrance,
	              sizeof *entrance) >= 0;
}

/* The last router's hellos come this way too, and do not extend the wait. */
static bool receive_probe(int wire, uint32_t index)
{
	double deadline = clock_now() + PATIENCE_SECONDS;
	struct iphdr packet;

	while (clock_now() < deadline && recv(wire, &packet, sizeof packet, 0) == sizeof packet)
		if (packet.protocol == PROBE_PROTOCOL)
			return packet.daddr == destination_of(index);
	return false;
}

static bool exchange(int wire, struct bench *bench, uint32_t count, struct error *error)
{
	struct sockaddr_ll entrance = address_on(CHAIN_ENTRANCE);

	for (uint32_t sent = 0, received = 0; received < count; received++) {
		for (; sent < count && sent < received + WINDOW; sent++)
			if (!send_probe(wire, &entrance, sent))
				return fail(error, "cannot send a frame: %s", strerror(errno));
		if (!receive_probe(wire, received))
			return fail(error, "the frame sent into lsp-%u did not arrive",
			            received + 1);
		bench->frames_checked++;
	}
	return true;
}

bool probe_chain(struct bench *bench, uint32_t count, struct error *error)
{
	struct sockaddr_ll end = address_on(CHAIN_EXIT);
	struct timeval patience = {PATIENCE_SECONDS};
	int wire = socket(AF_PACKET, SOCK_DGRAM | SOCK_CLOEXEC, 0);

	if (wire < 0)
		return fail(error, "cannot open a packet socket: %s", strerror(errno));

	bool arrived = setsockopt(wire, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience) == 0 &&
	                               bind(wire, (struct sockaddr *)&end, sizeof end) == 0
	                       ? exchange(wire, bench, count, error)
	                       : fail(error, "cannot listen for frames: %s", strerror(errno));

	close(wire);
	return arrived;
}
