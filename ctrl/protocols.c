#include "ctrl/bfd/bfd.h"
#include "ctrl/ospf/ospf.h"

const struct protocol *const protocols[] = {
	&bfd_protocol,
	&ospf_protocol,
	NULL,
};
