/*
 * Constrained shortest paths over a TE database. A path never visits a router twice. The least
 * metric wins, then the fewest hops; further ties depend only on what the database holds.
 */
#pragma once

#include "base/error.h"
#include "ctrl/te/database.h"

enum { CSPF_MAX_HOPS = 255, CSPF_MAX_INCLUDED = 16 };

struct cspf_numbers {
	const uint32_t *items;
	uint32_t count;
};

/* Either end of a link: its address, or its router's ID and its identifier (RFC 3477). */
struct cspf_interface {
	uint32_t address;
	uint32_t identifier; /* 0 if it is numbered */
};

/* One link of a path, and the router that it leads to. */
struct cspf_hop {
	uint32_t from, router; /* router IDs */
	uint32_t router_address;
	uint32_t instance; /* of the LSA in which `from` advertises the link */
	/* An explicit route takes the remote address if there is one, and else the identifiers. */
	uint32_t local_address, remote_address;
	uint32_t local_identifier, remote_identifier;
	uint32_t metric;
	te_bandwidth available; /* to this request */
};

struct cspf_path {
	struct cspf_hop *hops;
	uint32_t hop_count;
	uint64_t metric;
};

/* What an LSP holds now, and will share with its new path (RFC 3209 section 2.5). */
struct cspf_reservation {
	const struct cspf_path *path; /* NULL for none */
	uint64_t bandwidth;
	unsigned holding_priority;
};

/* What two paths may not share. Each rules out links too, and a network counts as one link. */
enum cspf_disjoint { CSPF_SINGLE, CSPF_LINK_DISJOINT, CSPF_NODE_DISJOINT, CSPF_SRLG_DISJOINT };

extern const char *const cspf_disjoint_names[]; /* ends with NULL */

/* Routers are named by their IDs or any of their TE addresses. Zeros constrain nothing. */
struct cspf_request {
	uint32_t from, to;
	uint64_t bandwidth;
	unsigned priority;                              /* of set-up, from 0 to 7 */
	uint32_t include_any, include_all, exclude_any; /* RFC 3209 section 4.7.4 */
	enum te_protection protection;                  /* the least that will do */
	enum te_switching switching;                    /* 0 for packets, at any level */
	unsigned hop_limit;
	struct cspf_numbers include; /* routers to pass in order; both paths of a pair do */
	struct cspf_numbers avoid, avoid_srlgs;
	const struct cspf_interface *avoid_links;
	uint32_t avoid_link_count;
	struct cspf_reservation current;
	enum cspf_disjoint disjoint;
};

struct cspf_result {
	struct cspf_path paths[2]; /* a pair has the least sum, and the shorter comes first */
	unsigned path_count;
	bool is_optimal; /* false if the search ran out of steps, and this is the best that it saw
	                  */
};

/*
 * On failure the error says which constraints left no path, and the best that can be had. That
 * takes several more searches, which a NULL `error` saves.
 */
bool cspf_compute(struct te_database *database, const struct cspf_request *request,
                  struct cspf_result *result, struct error *error);
void cspf_result_release(struct cspf_result *result);

/* Whether each link of an earlier path still meets the request, in all but bandwidth. */
bool cspf_allows(struct te_database *database, const struct cspf_request *request,
                 const struct cspf_path *path);

/*
 * If the request rules out the path that would be shortest without constraints, says why, and
 * gives the number of the hop at which `path` leaves that one, from 0.
 */
bool cspf_explain_detour(struct te_database *database, const struct cspf_request *request,
                         const struct cspf_path *path, uint32_t *hop, struct error *reason);
