#include <byteswap.h>
#include <string.h>

#include "base/ebpf.h"

static uint64_t low_bits(uint64_t value, unsigned bits)
{
	return bits == 64 ? value : value & ((1ull << bits) - 1);
}

static int64_t signed_value(uint64_t value, unsigned bits)
{
	return bits == 64 ? (int64_t)value : (int32_t)value;
}

/* The operands are cut to `bits` already. */
static uint64_t compute(unsigned operation, uint64_t a, uint64_t b, unsigned bits)
{
	switch (operation) {
	case BPF_ADD:
		return a + b;
	case BPF_SUB:
		return a - b;
	case BPF_MUL:
		return a * b;
	case BPF_DIV:
		return b ? a / b : 0;
	case BPF_MOD:
		return b ? a % b : a;
	case BPF_OR:
		return a | b;
	case BPF_AND:
		return a & b;
	case BPF_XOR:
		return a ^ b;
	case BPF_LSH:
		return a << (b & (bits - 1));
	case BPF_RSH:
		return a >> (b & (bits - 1));
	case BPF_ARSH:
		return signed_value(a, bits) >> (b & (bits - 1));
	case BPF_NEG:
		return -a;
	default:
		return b;
	}
}

static bool holds(unsigned operation, uint64_t a, uint64_t b, unsigned bits)
{
	switch (operation) {
	case BPF_JEQ:
		return a == b;
	case BPF_JNE:
		return a != b;
	case BPF_JGT:
		return a > b;
	case BPF_JGE:
		return a >= b;
	case BPF_JLT:
		return a < b;
	case BPF_JLE:
		return a <= b;
	case BPF_JSET:
		return a & b;
	case BPF_JSGT:
		return signed_value(a, bits) > signed_value(b, bits);
	case BPF_JSGE:
		return signed_value(a, bits) >= signed_value(b, bits);
	case BPF_JSLT:
		return signed_value(a, bits) < signed_value(b, bits);
	case BPF_JSLE:
		return signed_value(a, bits) <= signed_value(b, bits);
	default:
		return true;
	}
}

static bool load_packet(const struct bpf_insn *step, uint64_t *registers, const uint8_t *packet,
                        uint32_t length)
{
	uint64_t at = (uint32_t)(step->imm +
	                         (BPF_MODE(step->code) == BPF_IND ? registers[step->src_reg] : 0));
	uint64_t end = at + ebpf_access_bytes(step->code);

	if (end > length)
		return false;
	for (registers[0] = 0; at < end; at++)
		registers[0] = registers[0] << 8 | packet[at];
	return true;
}

uint64_t ebpf_run(const struct bpf_insn *program, const uint8_t *packet, uint32_t length)
{
	uint64_t registers[MAX_BPF_REG] = {[BPF_REG_2] = length};
	uint8_t stack[EBPF_STACK_BYTES] = {0}, *top = stack + sizeof stack;

	for (const struct bpf_insn *step = program;; step++) {
		unsigned class = BPF_CLASS(step->code), operation = BPF_OP(step->code);
		unsigned bits = class == BPF_ALU || class == BPF_JMP32 ? 32 : 64;
		uint64_t *target = &registers[step->dst_reg], constant = (int64_t)step->imm;
		uint64_t a = low_bits(*target, bits);
		uint64_t b = low_bits(
			BPF_SRC(step->code) == BPF_X ? registers[step->src_reg] : constant, bits);

		if (step->code == (BPF_JMP | BPF_EXIT))
			return registers[0];
		if (class == BPF_JMP || class == BPF_JMP32) {
			step += holds(operation, a, b, bits) ? step->off : 0;
		} else if (class == BPF_ALU && operation == BPF_END) {
			*target = BPF_SRC(step->code) == BPF_TO_BE
			                  ? bswap_64(*target) >> (64 - step->imm)
			                  : low_bits(*target, step->imm);
		} else if (class == BPF_ALU || class == BPF_ALU64) {
			*target = low_bits(compute(operation, a, b, bits), bits);
		} else if (class == BPF_LDX) {
			*target = 0;
			memcpy(target, top + step->off, ebpf_access_bytes(step->code));
		} else if (class != BPF_LD) {
			memcpy(top + step->off,
			       class == BPF_ST ? &constant : &registers[step->src_reg],
			       ebpf_access_bytes(step->code));
		} else if (BPF_MODE(step->code) == BPF_IMM) {
			*target = (uint32_t)constant | (uint64_t)(++step)->imm << 32;
		} else if (!load_packet(step, registers, packet, length)) {
			return 0;
		}
	}
}
