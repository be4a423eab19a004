/* What operators see of sessions. */
#include "ctrl/bfd/session.h"

static const char *port_name(const struct bfd_session *session)
{
	return session->node->ports[session->neighbor.port].device.name;
}

static json_t *summary(const struct bfd_session *session)
{
	return json_pack("{ss ss ss ss*}", "address", ipv4_text(session->neighbor.address).text,
	                 "port", port_name(session), "state", bfd_state_name(session->state),
	                 "reason", session->reason);
}

void bfd_announce(const struct bfd_session *session)
{
	json_t *event = summary(session);

	node_log(session->node, LOG_LEVEL_INFO, "bfd: %s on %s is %s%s%s",
	         ipv4_text(session->neighbor.address).text, port_name(session),
	         bfd_state_name(session->state), session->reason ? ": " : "",
	         session->reason ?: "");
	json_object_set_new(event, "event", json_string("bfd"));
	sessions_announce(session->node, event);
}

static void report_duration(json_t *row, const char *name, uint64_t duration)
{
	json_object_set_new(row, name, json_real((double)duration / SECOND));
}

static json_t *session_row(const struct bfd_session *session)
{
	uint64_t age = node_now(session->node) - session->changed_at;
	json_t *row = summary(session);

	report_duration(row, "interval", bfd_transmit_interval(session));
	if (timer_is_running(&session->detecting))
		report_duration(row, "detection-time", bfd_detection_time(session));
	report_duration(row, "age", age - age % SECOND);
	report_counter(row, "failures", session->failures);
	report_counter(row, "discriminator", session->discriminator);
	report_counter(row, "remote-discriminator", session->remote.discriminator);
	json_object_set_new(row, "remote-state",
	                    json_string(bfd_state_name(session->remote.state)));
	report_counter(row, "rx-packets", session->received);
	report_counter(row, "tx-packets", session->sent);
	return row;
}

static int compare(const struct bfd_session *a, const struct bfd_session *b)
{
	uint32_t first = a->neighbor.address, second = b->neighbor.address;

	return strcmp(port_name(a), port_name(b)) ?: (first > second) - (first < second);
}

static json_t *run_show_sessions(struct request *request)
{
	struct bfd *bfd = request->node->bfd;
	json_t *rows = json_array();

	HASH_SRT(neighbor_handle, bfd->by_neighbor, compare);
	for (struct bfd_session *each = bfd->by_neighbor; each; each = each->neighbor_handle.next)
		json_array_append_new(rows, session_row(each));
	return json_pack("{so}", "rows", rows);
}

static const struct column columns[] = {
	{"address", VALUE_ADDRESS},
	{"port", VALUE_NAME},
	{"state", VALUE_CHOICE},
	{"interval", VALUE_DURATION},
	{"detection-time", VALUE_DURATION},
	{"age", VALUE_DURATION},
	{"failures"},
	{"discriminator", .detail = true},
	{"remote-discriminator", .detail = true},
	{"remote-state", VALUE_CHOICE, .detail = true},
	{"rx-packets", .detail = true},
	{"tx-packets", .detail = true},
	{"reason", VALUE_TEXT},
	{0},
};

const struct command bfd_commands[] = {
	{{"show.bfd.sessions"},
         "the neighbours that BFD watches",
         .columns = columns,
         .operator_only = true,
         .run = run_show_sessions},
	{{""}},
};
