/* Hello (RFC 3209 section 5), and help for a neighbour that restarts (RFC 3473 section 9). */
#include <sys/param.h>

#include "ctrl/rsvp/lsp.h"

/* We keep no forwarding state across a restart, so both our times are 0 (section 9.5.2). */
static void send_hello(struct rsvp_neighbor *neighbor, bool is_ack, uint32_t destination)
{
	struct rsvp *rsvp = neighbor->rsvp;
	struct rsvp_message message = {
		.parts = RSVP_HAS_HELLO | (rsvp->settings.max_restart_time ? RSVP_HAS_RESTART : 0),
		.hello = {is_ack, neighbor->instance, destination},
	};

	rsvp_send_at_once(rsvp, rsvp_path_to(neighbor), RSVP_HELLO, &message,
	                  rsvp_key_for_sending(&rsvp->ports[neighbor->port].keys));
	neighbor->counters.sent++;
}

void rsvp_hello_request(struct rsvp_neighbor *neighbor)
{
	send_hello(neighbor, false,
	           neighbor->liveness == RSVP_RESTARTING ? 0 : neighbor->remote_instance);
}

void rsvp_hello_renew(struct rsvp_neighbor *neighbor)
{
	uint32_t former = neighbor->instance;

	while (!neighbor->instance || neighbor->instance == former)
		neighbor->instance = host_random(neighbor->rsvp->node->host);
}

static void log_change(const struct rsvp_neighbor *neighbor, const char *what)
{
	node_log(neighbor->rsvp->node, LOG_LEVEL_INFO, "rsvp: %s on %s %s",
	         ipv4_text(neighbor->address).text, rsvp_port_name(neighbor->rsvp, neighbor->port),
	         what);
}

/* Removing an LSP may take its other side from this same list, so those go in a round of their own.
 */
static void drop_state(struct rsvp_neighbor *neighbor, bool only_stale, const char *why)
{
	struct rsvp_fault fault;
	struct rsvp_side *side;

	rsvp_fault_set(&fault, neighbor->rsvp, (int)neighbor->port, RSVP_ROUTING_PROBLEM,
	               RSVP_NO_ROUTE, "the next hop %s %s", ipv4_text(neighbor->address).text, why);
	TAILQ_FOREACH(side, &neighbor->sides, link)
		if (!rsvp_side_is_upstream(side) && side->received && (side->stale || !only_stale))
			rsvp_lsp_break(side->lsp, &fault);
	for (side = TAILQ_FIRST(&neighbor->sides); side;) {
		struct rsvp_side *next = TAILQ_NEXT(side, link);
		if (next && next->lsp == side->lsp)
			next = TAILQ_NEXT(next, link);
		if (rsvp_side_is_upstream(side) && (side->stale || !only_stale))
			rsvp_lsp_remove(side->lsp);
		side = next;
	}
}

/* Section 5.3: as if the link had failed. Paths go on being sent, in case it comes back. */
static void lose(struct rsvp_neighbor *neighbor, const char *why)
{
	log_change(neighbor, why);
	neighbor->liveness = RSVP_LOST;
	neighbor->reason = why;
	neighbor->counters.failures++;
	neighbor->former_instance = neighbor->remote_instance;
	neighbor->remote_instance = 0;
	timer_stop(&neighbor->detecting);
	timer_stop(&neighbor->recovering);
	rsvp_hello_renew(neighbor);
	drop_state(neighbor, false, why);
}

static void detect(struct timer *timer)
{
	struct rsvp_neighbor *neighbor = CONTAINER_OF(timer, struct rsvp_neighbor, detecting);

	if (neighbor->liveness == RSVP_RESTARTING) {
		lose(neighbor, "did not restart in time");
	} else if (!neighbor->restart_time) {
		lose(neighbor, "stopped answering Hellos");
	} else { /* RFC 3473 section 9.3 */
		log_change(neighbor, "is silent; its LSPs are kept while it restarts");
		neighbor->liveness = RSVP_RESTARTING;
		node_timer(neighbor->rsvp->node, timer, neighbor->restart_time, detect);
	}
}

/* One that has never answered takes no part in Hello, and cannot be lost by it. */
static void watch(struct rsvp_neighbor *neighbor)
{
	uint64_t interval = neighbor->rsvp->settings.hello_interval;

	if (neighbor->remote_instance && neighbor->side_count && interval) {
		node_timer(neighbor->rsvp->node, &neighbor->detecting, interval * 7 / 2, detect);
		return;
	}
	timer_stop(&neighbor->detecting);
	if (neighbor->liveness != RSVP_LOST)
		neighbor->liveness = RSVP_UNWATCHED;
}

static void greet(struct timer *timer)
{
	struct rsvp_neighbor *neighbor = CONTAINER_OF(timer, struct rsvp_neighbor, greeting);

	if (!neighbor->side_count || !neighbor->rsvp->settings.hello_interval)
		return;
	rsvp_hello_request(neighbor);
	node_timer(neighbor->rsvp->node, timer, neighbor->rsvp->settings.hello_interval, greet);
}

void rsvp_hello_review(struct rsvp_neighbor *neighbor)
{
	if (!timer_is_running(&neighbor->greeting))
		greet(&neighbor->greeting);
	watch(neighbor);
}

/* RFC 3473 section 9.4. After a loss, too, it has nothing of what we told it. */
static void resume(struct rsvp_neighbor *neighbor)
{
	struct rsvp_side *side;

	TAILQ_FOREACH(side, &neighbor->sides, link)
		if (neighbor->liveness == RSVP_RESTARTING && timer_is_running(&side->expiring))
			rsvp_side_prolong(side);
	rsvp_refresh_everything(neighbor);
}

static void end_recovery(struct timer *timer)
{
	drop_state(CONTAINER_OF(timer, struct rsvp_neighbor, recovering), true,
	           "did not recover the LSP after its restart");
}

/* RFC 3473 section 9.5.3: Paths go with their labels, and each Resv waits for its Path. */
static void begin_recovery(struct rsvp_neighbor *neighbor, const struct rsvp_hello *hello)
{
	struct rsvp *rsvp = neighbor->rsvp;
	struct rsvp_side *side;

	log_change(neighbor, "has restarted, and is recovering its LSPs");
	neighbor->former_instance = neighbor->remote_instance;
	neighbor->remote_instance = hello->source_instance;
	TAILQ_FOREACH(side, &neighbor->sides, link) {
		side->stale = side->received;
		rsvp_outgoing_cancel(&side->outgoing);
	}
	node_timer(rsvp->node, &neighbor->recovering,
	           MIN(hello->recovery_time * MILLISECOND, rsvp->settings.max_restart_time),
	           end_recovery);
	resume(neighbor);
	neighbor->liveness = RSVP_ALIVE;
	watch(neighbor);
}

static bool mirrors(const struct rsvp_neighbor *neighbor, const struct rsvp_hello *hello)
{
	return !hello->destination_instance || hello->destination_instance == neighbor->instance;
}

/* Section 5.3. True if it has restarted, or has given us up. */
static bool notice_restart(struct rsvp_neighbor *neighbor, const struct rsvp_hello *hello)
{
	uint32_t source = hello->source_instance;

	if (!neighbor->remote_instance || source == neighbor->remote_instance ||
	    (source && source == neighbor->former_instance && !mirrors(neighbor, hello)))
		return false;
	if (source && hello->recovery_time && neighbor->restart_time)
		begin_recovery(neighbor, hello);
	else
		lose(neighbor, "has stopped or restarted");
	return true;
}

void rsvp_hello_receive(struct rsvp_neighbor *neighbor, const struct rsvp_message *message)
{
	const struct rsvp_hello *hello = &message->hello;
	bool restarted = notice_restart(neighbor, hello);

	if (!hello->is_ack)
		send_hello(neighbor, true, hello->source_instance);
	/* One that reflects a wrong instance is as good as silent. */
	if (!hello->source_instance || !mirrors(neighbor, hello)) {
		if (restarted && hello->is_ack)
			rsvp_hello_request(neighbor);
		return;
	}
	if (!neighbor->remote_instance || neighbor->liveness == RSVP_RESTARTING)
		resume(neighbor);
	neighbor->remote_instance = hello->source_instance;
	neighbor->restart_time = /* RFC 3473 section 9.2 */
		MIN(hello->restart_time * MILLISECOND, neighbor->rsvp->settings.max_restart_time);
	neighbor->liveness = RSVP_ALIVE;
	watch(neighbor);
	if (restarted && hello->is_ack)
		rsvp_hello_request(neighbor);
}
