/* The `bfd` group of the configuration. */
#pragma once

#include "ctrl/model/kind.h"

struct bfd_settings {
	uint64_t interval;
	uint32_t multiplier;
};

extern const struct kind bfd_kind;
