#include "base/ebpf.h"
#include "base/text.h"
#include "ctrl/switchlet/program.h"

bool program_from_hex(const char *hex, struct program_space *space, struct filter_program *program,
                      struct error *error)
{
	size_t bytes;

	if (!hex_parse(hex, space, sizeof *space, &bytes) || bytes % sizeof(struct bpf_insn))
		return fail(error,
		            "ebpf: give up to %d instructions, each as 16 hexadecimal digits",
		            PROGRAM_MAX_INSTRUCTIONS);
	*program = (struct filter_program){space, bytes / sizeof(struct bpf_insn), true};
	return ebpf_verify(program->instructions, program->count, DATAPLANE_MAX_MTU, error) ||
	       fail(error, "ebpf: %s", error->message);
}
