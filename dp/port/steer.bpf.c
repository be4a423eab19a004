/* The XDP program that hands an interface's frames to an AF_XDP port. */
#include <linux/bpf.h>

#include <bpf/bpf_helpers.h>

struct {
	__uint(type, BPF_MAP_TYPE_XSKMAP);
	__uint(max_entries, 64);
	__type(key, __u32);
	__type(value, __u32);
} sockets SEC(".maps");

SEC("xdp")
int lsrd_steer(struct xdp_md *context)
{
	return (int)bpf_redirect_map(&sockets, context->rx_queue_index, XDP_DROP);
}

char licence[] SEC("license") = "Dual BSD/GPL";
