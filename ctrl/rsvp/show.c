/* RSVP's commands, and `show rsvp neighbors`. */
#include "ctrl/rsvp/neighbor.h"

static const char *reason_of(const struct rsvp_neighbor *neighbor)
{
	return neighbor->liveness == RSVP_LOST         ? neighbor->reason
	       : neighbor->liveness == RSVP_RESTARTING ? "is silent, and may be restarting"
	                                               : NULL;
}

static json_t *neighbor_row(const struct rsvp_neighbor *neighbor)
{
	const struct rsvp *rsvp = neighbor->rsvp;
	const char *reason = reason_of(neighbor);
	json_t *row = json_pack(
		"{ss ss ss ss* sb sb sb}", "address", ipv4_text(neighbor->address).text, "port",
		rsvp_port_name(rsvp, neighbor->port), "state",
		neighbor->liveness == RSVP_LOST           ? "down"
		: reason                                  ? "restarting"
		: timer_is_running(&neighbor->recovering) ? "recovering"
							  : "up",
		"reason", reason ? short_text("it %s", reason).text : NULL, "hello",
		neighbor->remote_instance != 0, "refresh-reduction", rsvp_reduces_refresh(neighbor),
		"authenticated", rsvp->ports[neighbor->port].keys.count != 0);

	report_counter(row, "sessions", neighbor->side_count);
	report_counter(row, "queued", neighbor->queued);
	report_counter(row, "failures", neighbor->counters.failures);
	report_counter(row, "rx-messages", neighbor->counters.received);
	report_counter(row, "tx-messages", neighbor->counters.sent);
	report_counter(row, "retransmissions", neighbor->counters.retransmitted);
	return row;
}

static int by_address(const struct rsvp_neighbor *a, const struct rsvp_neighbor *b)
{
	return (a->address > b->address) - (a->address < b->address);
}

static json_t *run_show_neighbors(struct request *request)
{
	struct rsvp *rsvp = request->node->rsvp;
	json_t *rows = json_array();

	PORT_SET_FOREACH(port, rsvp->port_numbers)
		HASH_SORT(rsvp->ports[port].neighbors, by_address);
	RSVP_NEIGHBORS_FOREACH(neighbor, rsvp)
		json_array_append_new(rows, neighbor_row(neighbor));
	return json_pack("{so}", "rows", rows);
}

static const struct column neighbor_columns[] = {
	{"address", VALUE_ADDRESS},
	{"port", VALUE_NAME},
	{"state", VALUE_CHOICE},
	{"sessions"},
	{"hello", VALUE_BOOLEAN},
	{"refresh-reduction", VALUE_BOOLEAN},
	{"authenticated", VALUE_BOOLEAN, .detail = true},
	{"queued", .detail = true},
	{"failures"},
	{"rx-messages", .detail = true},
	{"tx-messages", .detail = true},
	{"retransmissions", .detail = true},
	{"reason", VALUE_TEXT},
	{0},
};

const struct command rsvp_commands[] = {
	{{"show.rsvp.sessions"},
         "the LSPs that start, pass or end here",
         &rsvp_sessions_parameters,
         .columns = rsvp_sessions_columns,
         .operator_only = true,
         .run = rsvp_run_show_sessions},
	{{"show.rsvp.neighbors"},
         "the routers that RSVP exchanges messages with",
         .columns = neighbor_columns,
         .operator_only = true,
         .run = run_show_neighbors},
	{{""}},
};
