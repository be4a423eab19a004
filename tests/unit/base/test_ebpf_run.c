/* What each eBPF instruction computes. */
#include "base/memory.h"
#include "tests/support/testing.h"
#include "tests/unit/base/ebpf_steps.h"

#define RUN(...) run(PROGRAM(__VA_ARGS__, EXIT))

static uint64_t run(const struct bpf_insn *program, size_t count)
{
	static const uint8_t packet[] = {0x45, 0x10, 0x00, 0x1c, 0xab, 0xcd};
	struct error error = {0};

	if (!ebpf_verify(program, count, LONGEST_PACKET, &error))
		fail_msg("%s", error.message);
	return ebpf_run(program, packet, sizeof packet);
}

static uint64_t apply(uint8_t opcode, uint64_t a, uint64_t b)
{
	return RUN(WIDE(0, a), WIDE(1, b), STEP(opcode | BPF_X, 0, 1, 0, 0));
}

static bool jumps(uint8_t opcode, uint64_t a, uint64_t b)
{
	return RUN(WIDE(3, a), WIDE(4, b), MOVE(0, 1), STEP(opcode | BPF_X, 3, 4, 1, 0),
	           MOVE(0, 0));
}

TEST(arithmetic_wraps_at_its_width_and_32_bits_clear_the_upper_half)
{
	static const struct {
		uint8_t operation;
		uint64_t a, b, wide, narrow;
	} cases[] = {
		{BPF_ADD, 0xffffffff, 2, 0x100000001, 1},
		{BPF_SUB, 1, 2, UINT64_MAX, 0xffffffff},
		{BPF_MUL, 0x80000001, 6, 0x300000006, 6},
		{BPF_DIV, 0x100000006, 2, 0x80000003, 3},
		{BPF_MOD, 0x100000007, 5, 3, 2},
		{BPF_OR, 0x10000000c, 10, 0x10000000e, 14},
		{BPF_AND, 0x10000000c, 0x10000000a, 0x100000008, 8},
		{BPF_XOR, 0x10000000c, 10, 0x100000006, 6},
		{BPF_LSH, 3, 31, 0x180000000, 0x80000000},
		{BPF_RSH, 0x180000000, 4, 0x18000000, 0x08000000},
		{BPF_ARSH, 0x80000000, 4, 0x08000000, 0xf8000000},
		{BPF_ARSH, 0x8000000000000000, 4, 0xf800000000000000, 0},
		{BPF_MOV, 9, 0x100000002, 0x100000002, 2},
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		assert_int_equal(apply(BPF_ALU64 | cases[i].operation, cases[i].a, cases[i].b),
		                 cases[i].wide);
		assert_int_equal(apply(BPF_ALU | cases[i].operation, cases[i].a, cases[i].b),
		                 cases[i].narrow);
	}
	assert_int_equal(RUN(MOVE(0, 1), STEP(BPF_ALU | BPF_NEG, 0, 0, 0, 0)), 0xffffffff);
}

TEST(dividing_by_zero_gives_zero_and_leaves_the_remainder)
{
	assert_int_equal(apply(BPF_ALU64 | BPF_DIV, 7, 0), 0);
	assert_int_equal(apply(BPF_ALU | BPF_DIV, 7, 0x100000000), 0);
	assert_int_equal(apply(BPF_ALU64 | BPF_MOD, 7, 0), 7);
}

TEST(a_shift_is_taken_modulo_the_width)
{
	assert_int_equal(apply(BPF_ALU64 | BPF_LSH, 1, 65), 2);
	assert_int_equal(apply(BPF_ALU | BPF_RSH, 4, 33), 2);
}

TEST(a_constant_extends_its_sign_only_to_its_width)
{
	assert_int_equal(RUN(MOVE(0, -2)), 0xfffffffffffffffe);
	assert_int_equal(RUN(STEP(BPF_ALU | BPF_MOV, 0, 0, 0, -2)), 0xfffffffe);
	assert_int_equal(RUN(WIDE(0, 0x80000000ull)), 0x80000000);
}

TEST(a_byte_swap_keeps_only_its_width)
{
	const uint64_t value = 0x0102030405060708;

	assert_int_equal(RUN(WIDE(0, value), STEP(BPF_ALU | BPF_END | BPF_TO_BE, 0, 0, 0, 16)),
	                 0x0807);
	assert_int_equal(RUN(WIDE(0, value), STEP(BPF_ALU | BPF_END | BPF_TO_BE, 0, 0, 0, 64)),
	                 0x0807060504030201);
	assert_int_equal(RUN(WIDE(0, value), STEP(BPF_ALU | BPF_END, 0, 0, 0, 32)), 0x05060708);
}

TEST(jumps_compare_with_or_without_sign_at_their_width)
{
	static const struct {
		uint8_t operation;
		bool less, equal, greater, negative; /* 1, 2, 3 and -1 against 2 */
	} cases[] = {
		{BPF_JEQ, 0, 1, 0, 0},  {BPF_JNE, 1, 0, 1, 1},  {BPF_JGT, 0, 0, 1, 1},
		{BPF_JGE, 0, 1, 1, 1},  {BPF_JLT, 1, 0, 0, 0},  {BPF_JLE, 1, 1, 0, 0},
		{BPF_JSGT, 0, 0, 1, 0}, {BPF_JSGE, 0, 1, 1, 0}, {BPF_JSLT, 1, 0, 0, 1},
		{BPF_JSLE, 1, 1, 0, 1}, {BPF_JSET, 0, 1, 1, 1},
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		uint8_t wide = BPF_JMP | cases[i].operation,
			narrow = BPF_JMP32 | cases[i].operation;

		assert_int_equal(jumps(wide, 1, 2), cases[i].less);
		assert_int_equal(jumps(wide, 2, 2), cases[i].equal);
		assert_int_equal(jumps(wide, 0x100000002, 2), cases[i].greater);
		assert_int_equal(jumps(wide, UINT64_MAX, 2), cases[i].negative);
		assert_int_equal(jumps(narrow, 0x100000002, 2), cases[i].equal);
		assert_int_equal(jumps(narrow, 0xffffffff, 2), cases[i].negative);
	}
}

TEST(the_packet_is_read_in_network_order_and_its_length_is_in_r2)
{
	assert_int_equal(RUN(STEP(BPF_LD | BPF_ABS | BPF_B, 0, 0, 0, 0)), 0x45);
	assert_int_equal(RUN(STEP(BPF_LD | BPF_ABS | BPF_W, 0, 0, 0, 2)), 0x001cabcd);
	assert_int_equal(RUN(MOVE(3, 3), STEP(BPF_LD | BPF_IND | BPF_H, 0, 3, 0, 1)), 0xabcd);
	assert_int_equal(RUN(STEP(BPF_ALU64 | BPF_MOV | BPF_X, 0, 2, 0, 0)), 6);
}

TEST(a_read_outside_the_packet_ends_the_program_with_no_match)
{
	assert_int_equal(RUN(STEP(BPF_LD | BPF_ABS | BPF_W, 0, 0, 0, 3), MOVE(0, 1)), 0);
	assert_int_equal(RUN(MOVE(3, -1), STEP(BPF_LD | BPF_IND | BPF_H, 0, 3, 0, 0), MOVE(0, 1)),
	                 0);
}

TEST(the_stack_keeps_what_is_stored_for_one_run_only)
{
	assert_int_equal(RUN(WIDE(1, 0x0102030405060708),
	                     STEP(BPF_STX | BPF_MEM | BPF_DW, 10, 1, -8, 0),
	                     STEP(BPF_ST | BPF_MEM | BPF_B, 10, 0, -3, -1), MOVE(0, -1),
	                     STEP(BPF_LDX | BPF_MEM | BPF_W, 0, 10, -4, 0)),
	                 0x0102ff04);
	assert_int_equal(RUN(STEP(BPF_LDX | BPF_MEM | BPF_DW, 0, 10, -8, 0)), 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(arithmetic_wraps_at_its_width_and_32_bits_clear_the_upper_half),
		cmocka_unit_test(dividing_by_zero_gives_zero_and_leaves_the_remainder),
		cmocka_unit_test(a_shift_is_taken_modulo_the_width),
		cmocka_unit_test(a_constant_extends_its_sign_only_to_its_width),
		cmocka_unit_test(a_byte_swap_keeps_only_its_width),
		cmocka_unit_test(jumps_compare_with_or_without_sign_at_their_width),
		cmocka_unit_test(the_packet_is_read_in_network_order_and_its_length_is_in_r2),
		cmocka_unit_test(a_read_outside_the_packet_ends_the_program_with_no_match),
		cmocka_unit_test(the_stack_keeps_what_is_stored_for_one_run_only),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
