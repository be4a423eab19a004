#include "ctrl/te/database.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "ctrl/te/graph.h"

static int compare(const struct te_entry *a, const struct te_entry *b)
{
	return te_order(a->router, b->router) ?: te_order(a->instance, b->instance);
}

RB_PROTOTYPE_INTERNAL(te_entries, te_entry, tree, compare, __attribute__((unused)) static)
RB_GENERATE_INTERNAL(te_entries, te_entry, tree, compare, __attribute__((unused)) static)

struct te_entry *te_database_find(struct te_database *database, uint32_t router, uint32_t instance)
{
	struct te_entry wanted = {.router = router, .instance = instance};

	return RB_FIND(te_entries, &database->entries, &wanted);
}

struct te_entry *te_database_seek(struct te_database *database, uint32_t router, uint32_t instance)
{
	struct te_entry wanted = {.router = router, .instance = instance};

	return RB_NFIND(te_entries, &database->entries, &wanted);
}

struct te_entry *te_database_next(struct te_entry *entry)
{
	return RB_NEXT(te_entries, NULL, entry);
}

static void discard_graph(struct te_database *database)
{
	te_graph_free(database->graph);
	database->graph = NULL;
}

static void tell(const struct te_database *database, enum te_news news)
{
	if (database->changed)
		database->changed(database->context, news);
}

static void tell_difference(const struct te_database *database, const struct te_link *before,
                            const struct te_link *now)
{
	bool freed = false;

	for (unsigned priority = 0; priority < TE_PRIORITIES; priority++)
		freed |= now->unreserved[priority] > before->unreserved[priority];
	if (!te_links_alike(before, now))
		tell(database, TE_NEWS_TOPOLOGY);
	else if (freed)
		tell(database, TE_NEWS_BANDWIDTH_FREED);
}

static void remove_entry(struct te_database *database, struct te_entry *entry)
{
	tell(database, TE_NEWS_TOPOLOGY);
	discard_graph(database);
	RB_REMOVE(te_entries, &database->entries, entry);
	te_link_release(&entry->link);
	free(entry);
}

void te_database_put(struct te_database *database, uint32_t router, uint32_t instance,
                     uint32_t router_address, const struct te_link *link)
{
	static const struct te_link none;
	struct te_entry wanted = {.router = router, .instance = instance};
	struct te_entry *entry = RB_FIND(te_entries, &database->entries, &wanted);

	if (!router_address && !link) {
		if (entry)
			remove_entry(database, entry);
		return;
	}
	if (!entry) {
		entry = memory_zeroed(sizeof *entry);
		*entry = wanted;
		RB_INSERT(te_entries, &database->entries, entry);
	}
	if (entry->router_address != router_address ||
	    memcmp(&entry->link.ends, &(link ?: &none)->ends, sizeof link->ends) != 0)
		discard_graph(database);
	entry->router_address = router_address;

	struct te_link before = entry->link;
	entry->link = none;
	te_link_copy(&entry->link, link ?: &none);
	te_link_normalize(&entry->link);
	tell_difference(database, &before, &entry->link);
	te_link_release(&before);
}

void te_database_remove_router(struct te_database *database, uint32_t router)
{
	struct te_entry *entry = te_database_seek(database, router, 0);

	for (struct te_entry *next; entry && entry->router == router; entry = next) {
		next = te_database_next(entry);
		remove_entry(database, entry);
	}
}

void te_database_clear(struct te_database *database)
{
	struct te_entry *entry = te_database_seek(database, 0, 0);

	for (struct te_entry *next; entry; entry = next) {
		next = te_database_next(entry);
		remove_entry(database, entry);
	}
	discard_graph(database);
}

void te_database_doubt_reachability(struct te_database *database)
{
	database->knows_reachability = false;
	tell(database, TE_NEWS_TOPOLOGY);
}

const struct te_graph *te_database_graph(struct te_database *database)
{
	if (!database->graph) {
		database->graph = te_graph_build(database);
		database->knows_reachability = false;
	}
	for (uint32_t i = 0; !database->knows_reachability && i < database->graph->vertex_count;
	     i++) {
		struct te_vertex *vertex = &database->graph->vertices[i];
		vertex->is_reachable = vertex->is_network || !database->reaches ||
		                       database->reaches(database->context, vertex->id);
	}
	database->knows_reachability = true;
	return database->graph;
}
