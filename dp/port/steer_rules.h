/* What the XDP program is told of its port. Addresses are as they lie in a frame. */
#pragma once

#include <linux/types.h>

struct steering_rules {
	__u8 shared;     /* 0: every frame is lsrd's */
	__u8 own_mac;    /* the port's MAC is not the host's */
	__u8 ospf, rsvp; /* lsrd runs them on the port */
	__u8 mac[6], host_mac[6];
	__u32 address;
	__u8 vids[4096 / 8]; /* a bit for each VLAN that lsrd switches */
};
