#include "lab/sim/channels.h"

#include <netinet/in.h>

static bool is_no_ospf_hello(const struct datagram *datagram)
{
	enum { TYPE_AT = 1, HELLO = 1 };

	return datagram->length > TYPE_AT && datagram->payload[TYPE_AT] != HELLO;
}

const struct sim_channel sim_channels[CHANNEL_COUNT] = {
	[CHANNEL_OSPF] = {"ospf", 89, .shows_work = is_no_ospf_hello},
	[CHANNEL_BFD] = {"bfd", IPPROTO_UDP, 3784},
	[CHANNEL_RSVP] = {"rsvp", IPPROTO_RSVP},
};
