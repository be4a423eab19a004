/* What a tenant's program may not do. */
#include <string.h>

#include "tests/support/testing.h"
#include "tests/unit/base/ebpf_steps.h"

#define ACCEPTED(...) judged("", PROGRAM(__VA_ARGS__))
#define REFUSED(reason, ...) judged(reason, PROGRAM(__VA_ARGS__))

static void judged(const char *reason, const struct bpf_insn *program, size_t count)
{
	struct error error = {0};

	if (ebpf_verify(program, count, LONGEST_PACKET, &error) != !*reason ||
	    !strstr(error.message, reason))
		fail_msg("expected '%s', got '%s'", reason, error.message);
}

TEST(a_program_has_1_to_512_instructions)
{
	static struct bpf_insn program[EBPF_MAX_INSTRUCTIONS + 1];

	for (size_t i = 0; i <= EBPF_MAX_INSTRUCTIONS; i++)
		program[i].code = BPF_JMP | BPF_EXIT;
	judged("0 instructions", program, 0);
	judged("", program, 512);
	judged("513 instructions", program, 513);
}

TEST(every_path_ends_in_exit)
{
	ACCEPTED(STEP(BPF_JMP | BPF_JA, 0, 0, 1, 0), EXIT, EXIT);
	REFUSED("past the end", STEP(BPF_JMP | BPF_JA, 0, 0, 2, 0), EXIT, EXIT);
	REFUSED("past its end", EXIT, MOVE(0, 1));
	REFUSED("instruction 1: it jumps backward", MOVE(0, 1),
	        STEP(BPF_JMP32 | BPF_JEQ, 0, 0, -1, 0), EXIT);
}

TEST(a_wide_load_is_whole_and_of_a_constant)
{
	ACCEPTED(STEP(BPF_JMP | BPF_JA, 0, 0, 2, 0), WIDE(0, 1), EXIT);
	REFUSED("middle", STEP(BPF_JMP | BPF_JA, 0, 0, 1, 0), WIDE(0, 1), EXIT);
	REFUSED("64-bit load", STEP(BPF_LD | BPF_IMM | BPF_DW, 0, 0, 0, 0), EXIT);
	REFUSED("no maps", STEP(BPF_LD | BPF_IMM | BPF_DW, 0, BPF_PSEUDO_MAP_FD, 0, 0),
	        STEP(0, 0, 0, 0, 0), EXIT);
}

TEST(calls_atomics_and_unknown_opcodes_are_refused)
{
	REFUSED("calls", STEP(BPF_JMP | BPF_CALL, 0, 0, 0, 1), EXIT);
	REFUSED("opcode", STEP(BPF_STX | BPF_ATOMIC | BPF_DW, 10, 0, -8, 0), EXIT);
	REFUSED("opcode", STEP(BPF_ALU64 | 0xe0, 0, 0, 0, 0), EXIT);
	REFUSED("opcode", STEP(BPF_JMP32 | BPF_EXIT, 0, 0, 0, 0), EXIT);
	REFUSED("opcode", STEP(BPF_ALU | BPF_END, 0, 0, 0, 8), EXIT);
}

TEST(memory_is_the_512_bytes_below_r10)
{
	ACCEPTED(STEP(BPF_ST | BPF_MEM | BPF_B, 10, 0, -512, 0),
	         STEP(BPF_LDX | BPF_MEM | BPF_DW, 0, 10, -8, 0), EXIT);
	REFUSED("outside", STEP(BPF_ST | BPF_MEM | BPF_B, 10, 0, -513, 0), EXIT);
	REFUSED("outside", STEP(BPF_LDX | BPF_MEM | BPF_DW, 0, 10, -7, 0), EXIT);
	REFUSED("outside", STEP(BPF_LDX | BPF_MEM | BPF_W, 0, 1, -8, 0), EXIT);
	REFUSED("outside", STEP(BPF_STX | BPF_MEM | BPF_W, 1, 10, -8, 0), EXIT);
}

TEST(r10_is_the_last_register_and_cannot_be_changed_or_copied)
{
	REFUSED("above r10", MOVE(11, 0), EXIT);
	REFUSED("r10", MOVE(10, 0), EXIT);
	REFUSED("r10", STEP(BPF_ALU64 | BPF_MOV | BPF_X, 1, 10, 0, 0), EXIT);
	REFUSED("outside", STEP(BPF_LDX | BPF_MEM | BPF_DW, 10, 10, -8, 0), EXIT);
}

TEST(a_fixed_offset_lies_within_the_longest_packet)
{
	ACCEPTED(STEP(BPF_LD | BPF_ABS | BPF_W, 0, 0, 0, LONGEST_PACKET - 4), EXIT);
	REFUSED("offset 97", STEP(BPF_LD | BPF_ABS | BPF_W, 0, 0, 0, LONGEST_PACKET - 3), EXIT);
	REFUSED("offset -1", STEP(BPF_LD | BPF_ABS | BPF_B, 0, 0, 0, -1), EXIT);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_program_has_1_to_512_instructions),
		cmocka_unit_test(every_path_ends_in_exit),
		cmocka_unit_test(a_wide_load_is_whole_and_of_a_constant),
		cmocka_unit_test(calls_atomics_and_unknown_opcodes_are_refused),
		cmocka_unit_test(memory_is_the_512_bytes_below_r10),
		cmocka_unit_test(r10_is_the_last_register_and_cannot_be_changed_or_copied),
		cmocka_unit_test(a_fixed_offset_lies_within_the_longest_packet),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
