#include "ctrl/protocol.h"

const struct protocol *const protocols[] = {
	NULL,
};
