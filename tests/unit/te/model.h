/* A small random network, and every path through it by brute force. It shares no code with CSPF. */
#pragma once

#include <stddef.h>

#include "ctrl/te/cspf.h"

enum { MODEL_MAX_ROUTERS = 8, MODEL_MAX_LINKS = 14, MODEL_MAX_ENDS = 4, MODEL_SRLGS = 6 };

/* What one router says of one link. Bandwidths are in Mbit/s. */
struct model_end {
	unsigned router;
	bool is_advertised, is_optical;
	uint32_t metric, colors, srlgs; /* a bit for each of the last two */
	unsigned protection, unreserved[TE_PRIORITIES], max_lsp;
};

struct model_link {
	enum { MODEL_NUMBERED, MODEL_UNNUMBERED, MODEL_NETWORK } kind;
	struct model_end ends[MODEL_MAX_ENDS];
	unsigned end_count;
};

struct model {
	unsigned router_count, link_count;
	uint32_t unreachable; /* a bit for each router */
	struct model_link links[MODEL_MAX_LINKS];
};

struct model_path {
	struct model_hop {
		unsigned link, near, far; /* the last two are ends */
	} hops[MODEL_MAX_ROUTERS];
	unsigned hop_count;
	uint64_t metric;
	unsigned available;             /* the least on the way */
	uint32_t routers, links, srlgs; /* a bit for each */
};

struct model_paths {
	struct model_path *items; /* the caller frees them */
	size_t count, capacity;
};

enum { MEGABIT = 1000000, MODEL_RESERVABLE = 100 };

static inline uint32_t model_router_id(unsigned router)
{
	return 0x0aff0001 + router;
}

static inline uint32_t model_address(unsigned link, unsigned end)
{
	return 0x0a000001 + (link << 8) + end;
}

/* Both the LSA's instance and, on an unnumbered link, the local identifier. */
static inline uint32_t model_identifier(unsigned link, unsigned end)
{
	return 1 + link * MODEL_MAX_ENDS + end;
}

struct model model_random(uint64_t *seed);

/* Puts its LSAs into an empty database in a random order. The model must outlive that. */
void model_load(struct model *model, struct te_database *database, uint64_t *seed);

/* Every path that meets the request, whose routers are given by their IDs. */
struct model_paths model_all_paths(const struct model *model, const struct cspf_request *request);

bool model_are_disjoint(const struct model_path *a, const struct model_path *b,
                        const struct cspf_request *request);
