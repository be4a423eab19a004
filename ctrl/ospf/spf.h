/* The area's shortest-path tree (16.1). */
#pragma once

#include "ctrl/ospf/instance.h"

/* In order, so that the same ones are kept when there are too many. `via` 0: on the link itself. */
struct next_hops {
	unsigned count;
	struct path paths[DATAPLANE_MAX_PATHS];
};

void next_hops_add(struct next_hops *hops, struct path path);
void next_hops_merge(struct next_hops *hops, const struct next_hops *more);

struct vertex {
	UT_hash_handle hh;
	RB_ENTRY(vertex) link;
	struct lsa_key key; /* only its type and ID */
	struct lsa *lsa;
	enum { VERTEX_UNSEEN, VERTEX_CANDIDATE, VERTEX_IN_TREE } state;
	uint64_t distance;
	struct next_hops next_hops;
	uint64_t *ends; /* of a long LSA's links, sorted; made when first needed */
	size_t end_count;
	const struct vertex *listed_by; /* the last network that led to it */
};

/* Every router but ourselves, and every transit network. */
struct spf_tree {
	const struct ospf *ospf;
	struct vertex *vertices, *by_key;
	size_t count;
	size_t links_read; /* in looking for links back, which must stay in proportion to the LSAs
	                    */
	RB_HEAD(candidate_tree, vertex) candidates;
};

/* Also notes in each router-LSA whether it was reached. */
void spf_tree_build(struct spf_tree *tree, const struct ospf *ospf);
void spf_tree_free(struct spf_tree *tree);

/* A router that was reached and has all these flags in its LSA, or NULL. */
const struct vertex *spf_tree_router(const struct spf_tree *tree, uint32_t id, uint8_t flags);
