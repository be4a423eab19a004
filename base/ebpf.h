/*
 * The part of eBPF that a tenant's filter may use. As in a Linux socket filter, the
 * packet is read by the absolute and indirect loads alone, and one past its end returns 0.
 * With no calls and no backward jumps, a program runs for at most as many steps as it is long.
 */
#pragma once

#include <linux/bpf.h>
#include <stddef.h>

#include "base/error.h"

enum { EBPF_MAX_INSTRUCTIONS = 512, EBPF_STACK_BYTES = 512 };

/* Refuses whatever could loop, or touch memory other than its stack and a packet this long. */
bool ebpf_verify(const struct bpf_insn *program, size_t count, uint32_t longest_packet,
                 struct error *error);

/* Runs a verified program, with the packet's length in r2. */
uint64_t ebpf_run(const struct bpf_insn *program, const uint8_t *packet, uint32_t length);

static inline unsigned ebpf_access_bytes(uint8_t code)
{
	static const uint8_t bytes[] = {
		[BPF_W >> 3] = 4, [BPF_H >> 3] = 2, [BPF_B >> 3] = 1, [BPF_DW >> 3] = 8};

	return bytes[BPF_SIZE(code) >> 3];
}
