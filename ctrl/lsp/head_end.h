/* The head end: keeps each configured LSP signalled on a path that suits it, and feeds it. */
#pragma once

#include "ctrl/protocol.h"

extern const struct protocol head_end_protocol;
