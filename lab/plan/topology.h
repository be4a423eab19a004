/*
 * A lab's nodes and links, with every address assigned. Nothing in lab/plan/ does I/O, and the
 * same file always gives the same result.
 */
#pragma once

#include <libconfig.h>
#include <sys/queue.h>

#include "base/address.h"

enum {
	LAB_NAME_SIZE = 16, /* a node's name is also the name of Linux interfaces */
	LAB_MAX_NODES = 1024,
	LAB_MAX_ALIASES = 1024,
	LAB_MAX_LINKS = 4096,
	LAB_MAX_LINK_ENDS = 64,
};

/* Where a link meets a node. */
struct lab_end {
	struct lab_node *node;
	struct lab_link *link;
	struct lab_end *peer;       /* NULL on a segment */
	uint32_t index;             /* among all the lab's ends, from 0 */
	char port[LAB_NAME_SIZE];   /* the peer's name; "p2.2" for the second link to p2 */
	char device[LAB_NAME_SIZE]; /* eth0, eth1 and so on */
	struct prefix address;      /* zero unless the link is routed */
	struct mac mac;
	STAILQ_ENTRY(lab_end) next;
};

/* With more than two ends it is a segment, and its ports have its name. */
struct lab_link {
	struct lab_end *ends;
	uint32_t end_count;
	char name[LAB_NAME_SIZE]; /* empty unless it is a segment */
	uint32_t number;          /* from 1, in the file's order */
	uint32_t line;
	const config_setting_t *settings; /* its group in the file, or NULL */
	bool routed;
	struct prefix subnet;
	uint32_t mtu, mpls_mtu;
};

struct lab_node {
	char name[LAB_NAME_SIZE];
	bool is_router;
	uint32_t line;
	const config_setting_t *settings; /* its group in the file, or NULL */
	uint32_t address;                 /* the router ID, a host's first address, or 0 */
	uint32_t end_count;
	STAILQ_HEAD(, lab_end) ends; /* in the file's order */
};

/* A further address, with a name, on a host's first routed link. */
struct lab_alias {
	char name[LAB_NAME_SIZE];
	uint32_t line;
	struct lab_node *host;
	uint32_t address;
};

struct lab_topology {
	struct lab_node *nodes; /* routers, then hosts */
	struct lab_link *links;
	struct lab_alias *aliases;
	size_t node_count, router_count, link_count, end_count, alias_count;
	bool static_routes;
	const config_setting_t *defaults, *link_defaults, *simulation; /* groups, or NULL */
	config_t file;
};

// NOLINTBEGIN(bugprone-macro-parentheses): it declares its variable
#define LAB_ENDS_FOREACH(end, link) \
	for (struct lab_end *end = (link)->ends; (end) < (link)->ends + (link)->end_count; (end)++)
// NOLINTEND(bugprone-macro-parentheses)

void lab_topology_free(struct lab_topology *topology);

/* The node of that name. Otherwise NULL, and the error suggests the nearest name. */
struct lab_node *lab_find_node(const struct lab_topology *topology, const char *name,
                               struct error *error);

/* Or NULL. */
struct lab_node *lab_router_with_id(const struct lab_topology *topology, uint32_t id);

/* The end of `node` whose port has that name. Otherwise NULL, with an error. */
struct lab_end *lab_find_end(const struct lab_node *node, const char *port, struct error *error);

/* A node's first end that has an address, or NULL. */
struct lab_end *lab_first_routed_end(const struct lab_node *node);

/* The router's end that a host's default route leads to: the first that it faces. Or NULL. */
struct lab_end *lab_gateway_end(const struct lab_node *host);

/* A cut takes both ends of a link, but only the one end of a segment. */
static inline bool lab_cut_together(const struct lab_end *end, const struct lab_end *other)
{
	return other == end || other == end->peer;
}

unsigned lab_routers_on(const struct lab_link *link);

/* Whether `defaults` or the router's own keys have `ospf`. */
bool lab_runs_ospf(const struct lab_topology *topology, const struct lab_node *node);
