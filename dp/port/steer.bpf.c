/* The XDP program of an AF_XDP port. On a shared one, it leaves the host all that is not lsrd's. */
#include <linux/bpf.h>
#include <linux/if_ether.h>
#include <stdbool.h>

#include <bpf/bpf_endian.h>
#include <bpf/bpf_helpers.h>

#include "dp/port/steer_rules.h"

enum { IPV4_PROTOCOL_AT = 9, IPV4_DESTINATION_AT = 16, ARP_TARGET_AT = 24 };
enum { PROTOCOL_RSVP = 46, PROTOCOL_OSPF = 89, FIRST_OF_LINK_GROUPS = 224 };

struct {
	__uint(type, BPF_MAP_TYPE_XSKMAP);
	__uint(max_entries, 64);
	__type(key, __u32);
	__type(value, __u32);
} sockets SEC(".maps");

struct {
	__uint(type, BPF_MAP_TYPE_ARRAY);
	__uint(max_entries, 1);
	__type(key, __u32);
	__type(value, struct steering_rules);
} rules SEC(".maps");

static __always_inline bool same_mac(const __u8 *a, const __u8 *b)
{
	return !((a[0] ^ b[0]) | (a[1] ^ b[1]) | (a[2] ^ b[2]) | (a[3] ^ b[3]) | (a[4] ^ b[4]) |
	         (a[5] ^ b[5]));
}

static __always_inline bool holds_address(const __u8 *at, const void *end, __u32 address)
{
	return (const void *)(at + sizeof address) <= end && address &&
	       *(const __u32 *)at == address;
}

static __always_inline bool is_our_ip(const struct steering_rules *port, const __u8 *ip,
                                      const void *end)
{
	if ((const void *)(ip + IPV4_DESTINATION_AT + 1) > end)
		return false;
	return holds_address(ip + IPV4_DESTINATION_AT, end, port->address) ||
	       (port->rsvp && ip[IPV4_PROTOCOL_AT] == PROTOCOL_RSVP) ||
	       (port->ospf && ip[IPV4_PROTOCOL_AT] == PROTOCOL_OSPF &&
	        ip[IPV4_DESTINATION_AT] == FIRST_OF_LINK_GROUPS);
}

static __always_inline bool is_ours(const struct steering_rules *port, struct ethhdr *frame,
                                    const void *end)
{
	const __u8 *payload = (const __u8 *)(frame + 1);
	__u16 ethertype = bpf_ntohs(frame->h_proto);

	if (port->own_mac && same_mac(frame->h_dest, port->mac))
		return true;
	if (ethertype == ETH_P_8021Q || ethertype == ETH_P_8021AD) {
		if ((const void *)(payload + 2) > end)
			return false;
		__u16 vid = (payload[0] << 8 | payload[1]) & 0xfff;
		return port->vids[vid / 8] >> (vid % 8) & 1;
	}
	if (ethertype != ETH_P_MPLS_UC &&
	    !(ethertype == ETH_P_IP && is_our_ip(port, payload, end)) &&
	    !(ethertype == ETH_P_ARP && holds_address(payload + ARP_TARGET_AT, end, port->address)))
		return false;
	if (same_mac(frame->h_dest,
	             port->host_mac)) /* a neighbour may know the machine by that one */
		__builtin_memcpy(frame->h_dest, port->mac, ETH_ALEN);
	return true;
}

SEC("xdp")
int lsrd_steer(struct xdp_md *context)
{
	struct ethhdr *frame = (void *)(long)context->data;
	const void *end = (void *)(long)context->data_end;
	__u32 only = 0;
	const struct steering_rules *port = bpf_map_lookup_elem(&rules, &only);

	if (!port || (port->shared && ((void *)(frame + 1) > end || !is_ours(port, frame, end))))
		return XDP_PASS;
	return (int)bpf_redirect_map(&sockets, context->rx_queue_index, XDP_DROP);
}

char licence[] SEC("license") = "Dual BSD/GPL";
