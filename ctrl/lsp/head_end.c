/* How the head end is part of a node. */
#include "ctrl/lsp/head_end.h"

#include "base/memory.h"
#include "ctrl/lsp/state.h"

static void hear_news(struct node *node, enum te_news news)
{
	head_end_review(node->head_end, news);
}

static void start(struct node *node)
{
	node->head_end = memory_zeroed(sizeof *node->head_end);
	node->head_end->node = node;
	TAILQ_INIT(&node->head_end->queue);
	te_listen(node, hear_news);
}

static void destroy(struct node *node)
{
	struct head_end *head_end = node->head_end;

	te_listen(node, NULL);
	while (node->tunnels.by_name)
		lsp_abandon((struct lsp *)node->tunnels.by_name);
	while (!LIST_EMPTY(&head_end->retired))
		lsp_path_abandon(LIST_FIRST(&head_end->retired));
	timer_stop(&head_end->working);
	timer_stop(&head_end->reviewing);
	timer_stop(&head_end->summarizing);
	free(head_end);
	node->head_end = NULL;
}

/* A tunnel's entry depends on the layout, and a route that kept out a prefix may have gone. */
static void reconfigure(struct node *node)
{
	LSPS_FOREACH(lsp, node)
	lsp_enqueue(lsp, LSP_REFRESH | (lsp->fault ? LSP_RETRY : 0));
}

static void link_changed(struct node *node, unsigned port)
{
	if (node->ports[port].status.up)
		head_end_review(node->head_end, TE_NEWS_TOPOLOGY);
}

static void bandwidth_changed(struct node *node)
{
	head_end_review(node->head_end, 0);
}

static void clear_counters(struct node *node)
{
	struct entry_match *matches =
		memory_zeroed((HASH_COUNT(node->tunnels.by_name) + 1) * sizeof *matches);
	size_t count = 0;

	LSPS_FOREACH(lsp, node)
	matches[count++] = tunnel_match(lsp->tunnel.name);
	if (count)
		dataplane_entries_clear_counters(node->dataplane, matches, count);
	free(matches);
}

static const struct kind reoptimize_parameters = {
	.name = "reoptimize lsp",
	.size = sizeof(struct name),
	.keys =
		(const struct key[]){
			{"name", VALUE_NAME, 0, "the LSP; all if left out", KEY_POSITIONAL,
                         .refers_to = "lsps"},
			{0},
		},
};

static json_t *run_reoptimize(struct request *request)
{
	const char *name = request->draft.object;
	struct node *node = request->node;

	if (*name && !store_find_named(&node->store, KIND_LSP, name)) {
		error_set(&request->error, "there is no LSP %s; name one of 'show lsps'", name);
		return NULL;
	}
	if (*name)
		lsp_enqueue(lsp_find(node, name), LSP_RETRY);
	else
		LSPS_FOREACH(lsp, node)
	lsp_enqueue(lsp, LSP_RETRY);
	return json_object();
}

const struct protocol head_end_protocol = {
	.start = start,
	.destroy = destroy,
	.reconfigure = reconfigure,
	.link_changed = link_changed,
	.bandwidth_changed = bandwidth_changed,
	.clear_counters = clear_counters,
	.commands =
		(const struct command[]){
			{{"reoptimize.lsp"},
                         "move an LSP to a shorter path if there is one, or retry it now",
                         &reoptimize_parameters,
                         .operator_only = true,
                         .run = run_reoptimize},
			{{""}},
		},
};
