/* Which LSP is looked at when: a few at a time, so that no crowd of them holds up the router. */
#include "ctrl/lsp/state.h"

/* With these, a burst of set-ups fits the next router's queues. */
enum { BATCH = 64, MOST_AWAITED = 256 };

#define BETWEEN_BATCHES (2 * MILLISECOND)
#define LONGEST_BATCH (5 * MILLISECOND)
#define FIRST_BACK_OFF (500 * MILLISECOND)
#define LONGEST_BACK_OFF (30 * SECOND)
/* News may be the echo of an LSP's own failed attempt, so it cannot hurry it more than this. */
#define BETWEEN_REFUSALS (500 * MILLISECOND)
#define SHORTEST_REOPTIMIZE_INTERVAL SECOND
/* For each LSP. It keeps reviews to a small part of the control thread's time. */
#define BETWEEN_REVIEWS (20 * MICROSECOND)

static uint64_t time_until(const struct node *node, uint64_t time)
{
	uint64_t now = node_now(node);

	return MAX(time, now) - now;
}

static void work(struct timer *timer)
{
	struct head_end *head_end = CONTAINER_OF(timer, struct head_end, working);
	uint64_t start = node_now(head_end->node), now = start;
	struct lsp *lsp;

	for (unsigned done = 0;
	     head_end->awaited < MOST_AWAITED && (lsp = TAILQ_FIRST(&head_end->queue)); done++) {
		if (done == BATCH || now - start > LONGEST_BATCH) {
			head_end->next_batch = now + BETWEEN_BATCHES;
			break;
		}
		unsigned errands = lsp->errands;
		TAILQ_REMOVE(&head_end->queue, lsp, turn);
		lsp->errands = 0;
		lsp_take_turn(lsp, errands);
		now = node_now(head_end->node);
	}
	timer_stop(timer);
	head_end_resume(head_end);
}

void head_end_resume(struct head_end *head_end)
{
	if (!TAILQ_EMPTY(&head_end->queue) && head_end->awaited < MOST_AWAITED &&
	    !timer_is_running(&head_end->working))
		node_timer(head_end->node, &head_end->working,
		           time_until(head_end->node, head_end->next_batch), work);
}

void lsp_enqueue(struct lsp *lsp, unsigned errands)
{
	if (!lsp->errands)
		TAILQ_INSERT_TAIL(&lsp->head_end->queue, lsp, turn);
	lsp->errands |= errands;
	head_end_resume(lsp->head_end);
}

void lsp_note_change(struct head_end *head_end, struct name name)
{
	lsp_enqueue(lsp_find(head_end->node, name.text) ?: lsp_create(head_end, name), LSP_REFRESH);
}

static void wake(struct timer *timer)
{
	lsp_enqueue(CONTAINER_OF(timer, struct lsp, timer), LSP_RETRY);
}

/* The last quarter is left to chance, so that LSPs that failed together do not stay in step. */
static void sleep_about(struct lsp *lsp, uint64_t delay)
{
	enum { STEPS = 1024 };
	struct node *node = lsp->head_end->node;

	node_timer(node, &lsp->timer, delay - delay / 4 / STEPS * (host_random(node->host) % STEPS),
	           wake);
}

void lsp_rest(struct lsp *lsp)
{
	enum { MOST_DOUBLINGS = 16 };
	struct draft draft;
	const struct lsp_settings *settings =
		lsp_settings_find(&lsp->head_end->node->store, lsp->tunnel.name, &draft);
	unsigned doublings = MIN(MAX(lsp->failures, 1) - 1, MOST_DOUBLINGS);

	timer_stop(&lsp->timer);
	if (lsp->fault)
		sleep_about(lsp, MIN(FIRST_BACK_OFF << doublings, LONGEST_BACK_OFF));
	else if (settings && settings->reoptimize_interval && !settings->path.count)
		sleep_about(lsp, MAX(settings->reoptimize_interval, SHORTEST_REOPTIMIZE_INTERVAL));
}

static void hurry(struct lsp *lsp)
{
	struct node *node = lsp->head_end->node;
	uint64_t due = lsp->refused_at + BETWEEN_REFUSALS;

	if (!lsp->refused_at || due <= node_now(node))
		lsp_enqueue(lsp, LSP_RETRY);
	else if (!timer_is_running(&lsp->timer) || due < lsp->timer.due)
		timer_start(&node->timers, &lsp->timer, due, wake);
}

static bool is_concerned(const struct lsp *lsp, unsigned news)
{
	uint64_t metric;

	if (lsp->pending)
		return false;
	if (lsp->fault)
		return news || lsp_shortage_is_over(lsp);
	return news & TE_NEWS_TOPOLOGY && lsp->active && !lsp_active_path_is_sound(lsp, &metric);
}

static void review(struct timer *timer)
{
	struct head_end *head_end = CONTAINER_OF(timer, struct head_end, reviewing);
	struct node *node = head_end->node;
	unsigned news = head_end->news;

	head_end->news = 0;
	head_end->next_review =
		node_now(node) + HASH_COUNT(node->tunnels.by_name) * BETWEEN_REVIEWS;
	LSPS_FOREACH(lsp, node)
	{
		uint64_t metric;
		if (is_concerned(lsp, news))
			hurry(lsp);
		else if (news & TE_NEWS_TOPOLOGY && lsp->pending &&
		         !te_path_stands(node, &lsp->pending->computed, &metric))
			lsp_enqueue(lsp, LSP_ABORT | LSP_RETRY);
	}
}

void head_end_review(struct head_end *head_end, unsigned news)
{
	if (!head_end->node->tunnels.by_name || (!head_end->faulty && !(news & TE_NEWS_TOPOLOGY)))
		return;
	head_end->news |= news;
	if (!timer_is_running(&head_end->reviewing))
		node_timer(head_end->node, &head_end->reviewing,
		           time_until(head_end->node, head_end->next_review), review);
}
