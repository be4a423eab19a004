/* Switchlets and their shares as they are configured. The divider works out what that gives each.
 */
#pragma once

#include "ctrl/model/kind.h"

/* What a switchlet has on a port. Zero stands for not given. */
struct allotment {
	struct range labels, out_labels;
	uint64_t bandwidth, burst;
	uint32_t max_entries;
	bool raw_ethernet;
};

struct switchlet_object {
	struct name name;
	struct list ports; /* NULL items: all */
	struct allotment allotment;
	const char *socket, *owner, *group, *mode;
	uint32_t request_rate;
};

/* Where a switchlet's share of one port differs from the rest. */
struct share_object {
	struct name switchlet, port;
	struct allotment allotment;
};

extern const struct kind switchlet_kind, share_kind;

/* The object that stands for `default` in every store. */
struct record *switchlet_default_record(void);

/* Adds what the switchlet has on the port, and what it uses of that, to a row. */
void share_report(struct node *node, const struct switchlet *switchlet, unsigned port, json_t *row);
