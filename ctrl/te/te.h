/* Traffic engineering: this router's TE links, the database of everyone's, and paths over it. */
#pragma once

#include "ctrl/protocol.h"
#include "ctrl/te/cspf.h"

extern const struct protocol te_protocol;

/* cspf_compute, with this router's own links as they are now. A `from` of 0 is this router. */
bool te_compute_path(struct node *node, const struct cspf_request *request,
                     struct cspf_result *result, struct error *error);

/* Whether every link of a computed path is still up; if so, gives its metric as it is now. */
bool te_path_stands(struct node *node, const struct cspf_path *path, uint64_t *metric);

/* cspf_allows, for a path from this router. */
bool te_path_meets(struct node *node, const struct cspf_request *request,
                   const struct cspf_path *path);

/* The ID of the router that has this address; if none is known, the address. */
uint32_t te_router_at(struct node *node, uint32_t address);

/* There is one. It is called from within changes to the database, so it may only take note. */
typedef void te_listener(struct node *node, enum te_news news);
void te_listen(struct node *node, te_listener *listener);

/*
 * Each of this router's TE links has an identifier, which is also its LSA's instance, and its
 * local identifier if it is unnumbered. Those above the ports' are free for other kinds of link.
 */
static inline uint32_t te_port_identifier(unsigned port)
{
	return port + 1;
}

/* The port of one of this router's links, such as a first hop's `instance`, or -1. */
static inline int te_identifier_port(uint32_t identifier)
{
	return identifier && identifier <= DATAPLANE_MAX_PORTS ? (int)identifier - 1 : -1;
}

/* Says what a link is now; NULL withdraws it. Changes of bandwidth alone are flooded sparingly. */
void te_advertise(struct node *node, uint32_t identifier, const struct te_link *link);

/* The link as it was last given, or NULL. */
const struct te_link *te_own_link(const struct node *node, uint32_t identifier);

/* Floods a link's bandwidth without threshold or hold-down: a refused set-up shows it is stale. */
void te_flood_now(struct node *node, uint32_t identifier);
