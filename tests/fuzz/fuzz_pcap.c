/* Any expression is refused, or compiles to a valid program that stays inside the packet. */
#include <pcap/pcap.h>

#include "base/memory.h"
#include "ctrl/switchlet/program.h"
#include "dp/table/pcap_run.h"
#include "tests/fuzz/fuzzer.h"

/* UDP from 10.0.0.2:1024 to 203.0.113.9:53. */
static const uint8_t packet[] = {0x45, 0, 0,   32, 0, 1, 0, 0,  64, 17, 0, 0, 10, 0, 0, 2,
                                 203,  0, 113, 9,  4, 0, 0, 53, 0,  12, 0, 0, 1,  2, 3, 4};

static void check(const struct filter_program *program)
{
	const struct bpf_insn *steps = program->instructions;

	REQUIRE(program->count && program->count <= PROGRAM_MAX_INSTRUCTIONS);
	for (uint32_t at = 0; at < program->count; at++) {
		uint64_t farthest = steps[at].jt > steps[at].jf ? steps[at].jt : steps[at].jf;
		if (BPF_CLASS(steps[at].code) == BPF_JMP) /* forward, and to an instruction */
			REQUIRE(at + 1 +
			                (BPF_OP(steps[at].code) == BPF_JA ? steps[at].k
			                                                  : farthest) <
			        program->count);
	}
	REQUIRE(bpf_validate(steps, (int)program->count));
	for (uint32_t length = 20; length <= sizeof packet; length += 4)
		REQUIRE(pcap_run(steps, packet, length) <= DATAPLANE_MAX_MTU);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char *expression = memcpy(memory_zeroed(size + 1), data, size);
	struct program_space space;
	struct filter_program program;
	struct error error = {0};

	if (strlen(expression) <= PROGRAM_LONGEST_EXPRESSION && text_is_printable(expression)) {
		if (program_from_expression(expression, &space, &program, &error))
			check(&program);
		else
			require_reason(&error);
	}
	free(expression);
	return 0;
}
