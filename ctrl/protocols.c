#include "ctrl/bfd/bfd.h"

const struct protocol *const protocols[] = {
	&bfd_protocol,
	NULL,
};
