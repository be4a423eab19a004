/* Switchlets as they are configured. The divider works out what that gives each. */
#pragma once

#include "ctrl/model/kind.h"

/* What a switchlet has on a port. Zero stands for not given. */
struct allotment {
	struct range labels;
	uint64_t bandwidth, burst;
};

struct switchlet_object {
	struct name name;
	struct list ports; /* NULL items: all */
	struct allotment allotment;
};

extern const struct kind switchlet_kind;

/* The object that stands for `default` in every store. */
struct record *switchlet_default_record(void);
