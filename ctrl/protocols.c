#include "ctrl/bfd/bfd.h"
#include "ctrl/lsp/head_end.h"
#include "ctrl/ospf/ospf.h"
#include "ctrl/rsvp/signalling.h"
#include "ctrl/te/te.h"

const struct protocol *const protocols[] = {
	&bfd_protocol, &ospf_protocol, &te_protocol, &rsvp_protocol, &head_end_protocol, NULL,
};
