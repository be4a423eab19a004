/*
 * Whatever verifies runs within its own instructions, stack and packet, and gives the same result
 * each time. The input is the packet's length in a byte, the packet, and then the program.
 */
#include "base/ebpf.h"
#include "base/memory.h"
#include "tests/fuzz/fuzzer.h"

enum { LONGEST_PACKET = 9600 };

/* In a block of its own, so that the sanitizer sees a step past either end. */
static void *exact_copy(const uint8_t *bytes, size_t length)
{
	return memcpy(memory_zeroed(length), bytes, length);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	if (!size || data[0] >= size)
		return 0;

	size_t length = data[0], count = (size - 1 - length) / sizeof(struct bpf_insn);
	uint8_t *packet = exact_copy(data + 1, length);
	struct bpf_insn *program = exact_copy(data + 1 + length, count * sizeof *program);
	struct error error = {0};

	if (ebpf_verify(program, count, LONGEST_PACKET, &error)) {
		uint64_t first = ebpf_run(program, packet, length);
		ebpf_run(program, packet + length, 0);
		REQUIRE(ebpf_run(program, packet, length) == first);
		REQUIRE(memcmp(packet, data + 1, length) == 0);
	} else {
		require_reason(&error);
	}
	free(program);
	free(packet);
	return 0;
}
