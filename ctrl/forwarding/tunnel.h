/*
 * The way into an LSP: one entry, which any number of routes and filters lead to. They share its
 * token bucket, and all follow when it is given another path.
 */
#pragma once

#include <bsd/sys/tree.h>
#include <uthash.h>

#include "base/timer.h"
#include "ctrl/model/change.h"
#include "dp/dataplane.h"

/* Where a tunnel sends its packets. */
struct tunnel_way {
	struct path next_hop; /* its `via` is 0 while the tunnel is down */
	uint32_t label;       /* or LABEL_IMPLICIT_NULL */
	uint32_t mtu;         /* of IP packets */
	uint64_t rate, burst;
	struct name switchlet;
};

/* Its owner provides the memory, zeroed. */
struct tunnel {
	UT_hash_handle hh;
	struct name name;
	struct tunnel_way way;
	struct prefix_claim *claims;
	uint32_t claim_count;
};

struct tunnels {
	struct tunnel *by_name;
	RB_HEAD(prefix_claims, prefix_claim) claims;
	struct timer telling_host;
};

void tunnel_open(struct node *node, struct tunnel *tunnel, struct name name);
void tunnel_close(struct node *node, struct tunnel *tunnel);
/* Frees what it holds and changes no table, for a node that is being destroyed. */
void tunnel_abandon(struct node *node, struct tunnel *tunnel);

struct tunnel *tunnel_find(const struct node *node, const char *name);

static inline bool tunnel_is_up(const struct tunnel *tunnel)
{
	return tunnel->way.next_hop.via;
}

/*
 * Gives it a way, and routes the prefixes into it. These win over learned routes and give way to
 * configured ones; among tunnels, the first by name has a prefix. On failure nothing has changed.
 */
bool tunnel_bring_up(struct node *node, struct tunnel *tunnel, const struct tunnel_way *way,
                     struct list prefixes, struct error *error);

/* Its prefixes fall back to other routes. What names it has no route meanwhile. */
void tunnel_take_down(struct node *node, struct tunnel *tunnel);

struct entry_match tunnel_match(struct name name);

/* tunnel_prefixes.c: makes these the prefixes that it claims. */
void tunnel_claim(struct node *node, struct tunnel *tunnel, struct list prefixes);
void tunnel_forget_claims(struct node *node, struct tunnel *tunnel);

/* tunnel_users.c: checks that what a settled change leaves with an `lsp` key names a fit LSP. */
bool tunnel_users_check(const struct change *change, const struct layout *layout,
                        struct error *error);
/* Soon gives the host the routes with an `lsp` key again, as a tunnel's way has changed. */
void tunnel_users_refresh(struct node *node);
