/* Telling people and programs of changes: each of a few, and a summary of many. */
#include "ctrl/lsp/state.h"

enum { TOLD_EACH_SECOND = 20 };

static void summarize(struct timer *timer)
{
	struct head_end *head_end = CONTAINER_OF(timer, struct head_end, summarizing);
	struct node *node = head_end->node;
	int up = 0, down = 0;

	if (!head_end->unannounced) {
		head_end->announced = 0;
		return;
	}
	LSPS_FOREACH(lsp, node)
	++*(lsp->active ? &up : &down);
	node_log(node, LOG_LEVEL_INFO, "%u more changes to LSPs; %d are up and %d are down",
	         head_end->unannounced, up, down);
	sessions_announce(node, json_pack("{ss si si si}", "event", "lsps", "changes",
	                                  (int)head_end->unannounced, "up", up, "down", down));
	head_end->unannounced = 0;
	node_timer(node, timer, SECOND, summarize);
}

void lsp_announce(const struct lsp *lsp)
{
	struct head_end *head_end = lsp->head_end;
	struct node *node = head_end->node;
	const char *name = lsp->tunnel.name.text;

	if (!timer_is_running(&head_end->summarizing))
		node_timer(node, &head_end->summarizing, SECOND, summarize);
	if (head_end->announced == TOLD_EACH_SECOND) {
		head_end->unannounced++;
		return;
	}
	head_end->announced++;
	if (!lsp->active)
		node_log(node, LOG_LEVEL_INFO, "LSP %s is down: %s", name, lsp->fault);
	else if (lsp->fault)
		node_log(node, LOG_LEVEL_INFO, "LSP %s stays as it was: %s", name, lsp->fault);
	else
		node_log(node, LOG_LEVEL_INFO, "LSP %s is up, via %s with label %u", name,
		         ipv4_text(lsp->active->next_hop.via).text, lsp->active->label);
	sessions_announce(node, json_pack("{ss ss ss ss*}", "event", "lsp", "name", name, "state",
	                                  lsp->active ? "up" : "down", "reason", lsp->fault));
}
