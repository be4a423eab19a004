/* The TE database: what each TE LSA says, in an order that does not depend on when it came. */
#pragma once

#include <bsd/sys/tree.h>

#include "ctrl/te/link.h"

struct te_entry {
	RB_ENTRY(te_entry) tree;
	uint32_t router, instance;
	uint32_t router_address; /* 0 for none */
	uint32_t edge;           /* the graph's, while there is one */
	struct te_link link;     /* normalized; all zeros for none */
};

/* A change that may break a path or allow one. Bandwidth that is taken does neither. */
enum te_news { TE_NEWS_BANDWIDTH_FREED = 1, TE_NEWS_TOPOLOGY = 2 };

/* Zeroed, it is empty. */
struct te_database {
	RB_HEAD(te_entries, te_entry) entries;
	struct te_graph *graph; /* NULL until it is asked for, and once links come or go */
	bool knows_reachability;

	/* Whether a router's LSAs are to be used (RFC 5250 section 3.1); NULL if all are. */
	bool (*reaches)(void *context, uint32_t router);
	void *context;
	void (*changed)(void *context, enum te_news news); /* may be NULL */
};

/* Replaces an LSA's entry. With neither a router address nor a link, it removes it. */
void te_database_put(struct te_database *database, uint32_t router, uint32_t instance,
                     uint32_t router_address, const struct te_link *link);
void te_database_remove_router(struct te_database *database, uint32_t router);
void te_database_clear(struct te_database *database);

struct te_entry *te_database_find(struct te_database *database, uint32_t router, uint32_t instance);
/* The first entry that does not sort before this one. */
struct te_entry *te_database_seek(struct te_database *database, uint32_t router, uint32_t instance);
struct te_entry *te_database_next(struct te_entry *entry);

/* What `reaches` answers may have changed. */
void te_database_doubt_reachability(struct te_database *database);

/* Valid until the database changes. A change of bandwidth, metric or the like costs no rebuild. */
const struct te_graph *te_database_graph(struct te_database *database);
