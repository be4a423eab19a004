#include "base/ebpf.h"

enum { WIDE_LOAD = BPF_LD | BPF_IMM | BPF_DW };

static bool unsupported(const struct bpf_insn *step, struct error *error)
{
	return fail(error, "opcode 0x%02x is not one that a filter may use; compile with -mcpu=v3",
	            step->code);
}

static bool verify_arithmetic(const struct bpf_insn *step, struct error *error)
{
	bool swap = BPF_OP(step->code) == BPF_END;

	if (BPF_OP(step->code) > BPF_END || step->off ||
	    (swap && (BPF_CLASS(step->code) != BPF_ALU ||
	              (step->imm != 16 && step->imm != 32 && step->imm != 64))))
		return unsupported(step, error);
	return (step->dst_reg != BPF_REG_10 && step->src_reg != BPF_REG_10) ||
	       fail(error, "it computes with r10; reach the stack at fixed offsets only");
}

static bool verify_jump(const struct bpf_insn *step, size_t remaining, struct error *error)
{
	unsigned operation = BPF_OP(step->code);

	if (operation == BPF_CALL)
		return fail(error, "it calls a function; inline it");
	if (operation > BPF_JSLE ||
	    ((operation == BPF_JA || operation == BPF_EXIT) && step->code != (BPF_JMP | operation)))
		return unsupported(step, error);
	if (operation == BPF_EXIT)
		return true;
	if (step->off < 0)
		return fail(error, "it jumps backward, so it could loop; unroll the loop");
	if ((size_t)step->off >= remaining)
		return fail(error, "it jumps past the end of the program");
	/* The second half of a wide load has opcode 0. */
	return step[1 + step->off].code ||
	       fail(error, "it jumps into the middle of an instruction");
}

static bool verify_stack_access(const struct bpf_insn *step, struct error *error)
{
	bool load = BPF_CLASS(step->code) == BPF_LDX;

	if (BPF_MODE(step->code) != BPF_MEM)
		return unsupported(step, error);
	if ((load ? step->src_reg : step->dst_reg) != BPF_REG_10 ||
	    (load && step->dst_reg == BPF_REG_10) || step->off < -EBPF_STACK_BYTES ||
	    step->off + (int)ebpf_access_bytes(step->code) > 0)
		return fail(error, "it reaches outside the packet and its stack; read the packet "
		                   "with absolute "
		                   "and indirect loads");
	return true;
}

static bool verify_load(const struct bpf_insn *step, size_t remaining, uint32_t longest_packet,
                        struct error *error)
{
	if (step->code == WIDE_LOAD)
		return (remaining >= 2 && !step->src_reg && step->dst_reg != BPF_REG_10 &&
		        !step[1].code) ||
		       fail(error, "a 64-bit load may only be of a constant; filters have no maps");
	if ((BPF_MODE(step->code) != BPF_ABS && BPF_MODE(step->code) != BPF_IND) ||
	    BPF_SIZE(step->code) == BPF_DW)
		return unsupported(step, error);
	return (step->imm >= 0 &&
	        (uint32_t)step->imm + ebpf_access_bytes(step->code) <= longest_packet) ||
	       fail(error,
	            "it reads outside the packet, at offset %d; offsets start at the IP header",
	            step->imm);
}

static bool verify_step(const struct bpf_insn *step, size_t remaining, uint32_t longest_packet,
                        struct error *error)
{
	if (step->dst_reg > BPF_REG_10 || step->src_reg > BPF_REG_10)
		return fail(error, "it names a register above r10");
	switch (BPF_CLASS(step->code)) {
	case BPF_ALU:
	case BPF_ALU64:
		return verify_arithmetic(step, error);
	case BPF_JMP:
	case BPF_JMP32:
		return verify_jump(step, remaining, error);
	case BPF_LD:
		return verify_load(step, remaining, longest_packet, error);
	default:
		return verify_stack_access(step, error);
	}
}

bool ebpf_verify(const struct bpf_insn *program, size_t count, uint32_t longest_packet,
                 struct error *error)
{
	if (!count || count > EBPF_MAX_INSTRUCTIONS)
		return fail(error, "it has %zu instructions; give 1 to %d", count,
		            EBPF_MAX_INSTRUCTIONS);
	for (size_t at = 0; at < count; at += program[at].code == WIDE_LOAD ? 2 : 1) {
		if (!verify_step(&program[at], count - at - 1, longest_packet, error)) {
			error_prefix(error, "instruction %zu: ", at);
			return false;
		}
	}
	uint8_t last = program[count - 1].code;
	return last == (BPF_JMP | BPF_EXIT) ||
	       fail(error, "it runs past its end; finish with exit");
}
