/* A lab as a picture. */
#pragma once

#include "lab/plan/topology.h"

/* One direction of a link. Rates are in bits a second. */
struct lab_load {
	bool advertised;    /* in the TE database, which gives the next two */
	uint64_t bandwidth; /* 0 if it has none */
	uint64_t reserved;
	uint64_t traffic;
};

/* A link of the TE database that is none of the lab's, between two router IDs. */
struct lab_other_link {
	uint32_t from, to;
	struct lab_load load;
};

struct lab_view {
	const bool *cut;               /* for each end, by its `index` */
	const struct lab_node *source; /* whose TE database it is; NULL to draw none of the rest */
	struct lab_load *loads;        /* likewise, for what leaves by that end */
	struct lab_other_link *others;
	size_t other_count;
};

/* The topology in Graphviz's DOT language; the caller frees it. */
char *lab_drawing_text(const struct lab_topology *topology, const struct lab_view *view);
