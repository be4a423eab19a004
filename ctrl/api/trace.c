#include "ctrl/api/trace.h"

#include <string.h>

struct trace_request {
	uint32_t count;
	uint64_t timeout;
	struct name port;
	uint32_t label, vid;
	struct prefix source, destination;
};

#define TRACE_KEY(name, type, field, help) KEY(name, type, struct trace_request, field, help)

const struct kind trace_parameters = {
	.name = "trace",
	.size = sizeof(struct trace_request),
	.defaults =
		&(struct trace_request){
			.count = 1, .timeout = 10 * SECOND, .label = UNSET, .vid = UNSET},
	.keys =
		(const struct key[]){
			{TRACE_KEY("count", VALUE_NUMBER, count,
                                   "how many packets; 1 unless given"),
                         .min = 1, .max = DATAPLANE_MAX_TRACED},
			{TRACE_KEY("timeout", VALUE_DURATION, timeout,
                                   "how long to wait; 10s unless given"),
                         .min = 1, .max = 3600 * SECOND},
			{TRACE_KEY("port", VALUE_NAME, port, "only those that arrive here"),
                         .refers_to = "ports"},
			{TRACE_KEY("label", VALUE_NUMBER, label,
                                   "only those with this label in their stack"),
                         .max = LABEL_MAX},
			{TRACE_KEY("vid", VALUE_NUMBER, vid, "only those with this tag"),
                         .max = 4095},
			{TRACE_KEY("source", VALUE_PREFIX, source,
                                   "only IPv4 from here, under any labels")},
			{TRACE_KEY("destination", VALUE_PREFIX, destination,
                                   "only IPv4 to here, under any labels")},
			{0},
		},
};

json_t *run_trace(struct request *request)
{
	const struct trace_request *asked = (void *)request->draft.object;
	struct node *node = request->node;
	struct trace_match match = {ALL_PORTS, (int32_t)asked->label, (int32_t)asked->vid,
	                            asked->source, asked->destination};

	if (node->trace.session) {
		error_set(&request->error, "a trace is running already; wait for it to end");
		return NULL;
	}
	if (asked->port.text[0]) {
		int port = layout_port_named(node->layout, asked->port.text, &request->error);
		if (port < 0)
			return NULL;
		match.ports = PORT_BIT(port);
	}
	dataplane_trace_start(node->dataplane, &match, asked->count);
	node->trace.session = request->session;
	node->trace.wanted = asked->count;
	node->trace.sent = 0;
	node->trace.deadline = host_now(node->host) + asked->timeout;
	return json_object();
}

static json_t *record_event(const struct node *node, const struct trace_record *record)
{
	json_t *steps = json_array();

	for (const char *line = record->steps, *end; (end = strchr(line, '\n')); line = end + 1)
		json_array_append_new(steps, json_stringn(line, end - line));
	return json_pack("{ss si ss si so}", "event", "trace", "worker", record->worker, "port",
	                 node->ports[record->port].device.name, "length", record->length, "steps",
	                 steps);
}

void trace_poll(struct node *node)
{
	struct session *session = node->trace.session;
	const struct trace_record *record;

	if (!session)
		return;
	for (; (record = dataplane_trace_next(node->dataplane)); node->trace.sent++)
		session_send_event(session, record_event(node, record));
	if (node->trace.sent < node->trace.wanted && host_now(node->host) < node->trace.deadline)
		return;
	trace_forget(session);
	session_send_event(session,
	                   json_pack("{ss si}", "event", "trace-end", "packets", node->trace.sent));
}

void trace_forget(struct session *session)
{
	struct node *node = session->node;

	if (node->trace.session != session)
		return;
	dataplane_trace_stop(node->dataplane);
	node->trace.session = NULL;
}
