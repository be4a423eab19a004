/* eBPF instructions, for writing programs in tests. */
#pragma once

#include "base/ebpf.h"

#define STEP(opcode, target, source, offset, constant) \
	{ \
		.code = (opcode), .dst_reg = (target), .src_reg = (source), .off = (offset), \
		.imm = (int32_t)(constant) \
	}
#define MOVE(target, constant) STEP(BPF_ALU64 | BPF_MOV, target, 0, 0, constant)
#define WIDE(target, constant) \
	STEP(BPF_LD | BPF_IMM | BPF_DW, target, 0, 0, constant), \
		STEP(0, 0, 0, 0, (uint64_t)(constant) >> 32)
#define EXIT STEP(BPF_JMP | BPF_EXIT, 0, 0, 0, 0)

/* Two arguments: the instructions and their number. */
#define PROGRAM(...) \
	(const struct bpf_insn[]){__VA_ARGS__}, \
		sizeof((const struct bpf_insn[]){__VA_ARGS__}) / sizeof(struct bpf_insn)

enum { LONGEST_PACKET = 100 };
