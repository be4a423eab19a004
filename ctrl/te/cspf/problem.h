/* A request in the graph's terms, and the searches that answer it. Private to CSPF. */
#pragma once

#include "ctrl/te/cspf.h"
#include "ctrl/te/graph.h"

/* Where several would each explain a failure, the earliest is blamed. */
enum constraint {
	CONSTRAINT_BANDWIDTH,
	CONSTRAINT_PROTECTION,
	CONSTRAINT_INCLUDE_ANY,
	CONSTRAINT_INCLUDE_ALL,
	CONSTRAINT_EXCLUDE_ANY,
	CONSTRAINT_SRLGS,
	CONSTRAINT_LINKS,
	CONSTRAINT_ROUTERS,
	CONSTRAINT_HOP_LIMIT,
	CONSTRAINT_INCLUDE,
	CONSTRAINT_DISJOINT,
	CONSTRAINT_SWITCHING,
	CONSTRAINT_COUNT
};

#define CONSTRAINT_BIT(name) (1u << CONSTRAINT_##name)

struct problem {
	const struct te_graph *graph;
	const struct cspf_request *request;
	uint32_t source;
	uint32_t stops[CSPF_MAX_INCLUDED + 1]; /* the included routers, and the destination */
	unsigned stop_count;

	/* The explanation of a failure varies these. */
	unsigned constraints; /* a bit for each that is in force */
	te_bandwidth bandwidth;
	unsigned hop_limit;

	struct arc *arcs;
	long steps_left;
};

/* An edge as the request sees it, so that searches need not look into the database. */
struct arc {
	uint64_t weight; /* the metric, with the hop below it to break ties */
	te_bandwidth available;
	uint16_t breaks; /* constraints other than bandwidth, or ARC_DOWN */
};

enum { ARC_DOWN = 1 << CONSTRAINT_COUNT, HOP_BITS = 10 };

/* Edges from the source. A walk reaches the stops in order, and may cross itself between them. */
struct walk {
	uint32_t edges[2 * CSPF_MAX_HOPS];
	uint32_t length;
	uint64_t weight;
};

struct solution {
	struct walk walks[2];
	unsigned count;
};

/* Something that one walk of a solution may not use. */
struct ban {
	const struct ban *next;
	unsigned walk;
	enum ban_kind { BAN_VERTEX, BAN_LINK, BAN_SRLG } kind;
	uint32_t value;
	uint32_t legs; /* for a vertex: a bit for each stop on the way to which it is banned */
};

enum verdict { VERDICT_NONE, VERDICT_GAVE_UP, VERDICT_FOUND, VERDICT_OPTIMAL };

/* problem.c */
bool cspf_problem_start(struct problem *problem, struct te_database *database,
                        const struct cspf_request *request, struct error *error);
void cspf_problem_finish(struct problem *problem);
/* The constraints in force that rule an edge out. */
static inline unsigned cspf_edge_breaks(const struct problem *problem, uint32_t edge)
{
	const struct arc *arc = &problem->arcs[edge];
	unsigned breaks = arc->available < problem->bandwidth ? CONSTRAINT_BIT(BANDWIDTH) : 0;

	return (breaks | arc->breaks) & (problem->constraints | ARC_DOWN);
}
/* A link is in the groups that either of its ends names. */
bool cspf_edge_has_srlg(const struct te_graph *graph, const struct te_edge *edge, uint32_t srlg);
unsigned cspf_hop_limit(const struct problem *problem);
unsigned cspf_walk_hops(const struct problem *problem, const struct walk *walk);

/* walk.c: the lightest walk within the hop limit that keeps to the bans on walk `number`. */
bool cspf_find_walk(struct problem *problem, const struct ban *bans, unsigned number,
                    struct walk *walk);

/* pair.c: the lightest pair that shares no link, or no router either. It ignores stops, SRLG
 * disjointness and the hop limit, and a walk that is too long to hold has length 0. */
bool cspf_find_pair(struct problem *problem, struct solution *solution);

/* solve.c */
enum verdict cspf_solve(struct problem *problem, struct solution *solution);

/* explain.c */
void cspf_explain_failure(struct problem *problem, struct error *error);
