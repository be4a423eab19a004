/* Counters that belong to no object, and clearing them all. */
#include "ctrl/api/command.h"
#include "ctrl/forwarding/entries.h"
#include "ctrl/protocol.h"
#include "ctrl/rejects.h"

enum { CLEARED_AT_ONCE = 2048 };

const struct column drop_columns[] = {{"reason", VALUE_CHOICE}, {"packets"}, {0}};

const struct kind drop_parameters = {
	.name = "show drops",
	.size = sizeof(struct name),
	.keys =
		(const struct key[]){
			{"switchlet", VALUE_NAME, 0, "only packets known to be this switchlet's",
                         KEY_OWNER, .refers_to = "switchlets"},
			{0},
		},
};

json_t *run_show_drops(struct request *request)
{
	const char *name = request->draft.object;
	const struct switchlet *switchlet =
		*name ? divider_find(request->node->layout, name, &request->error) : NULL;
	uint64_t packets[DROP_REASON_COUNT];

	if (switchlet)
		dataplane_switchlet_drops(request->node->dataplane, switchlet->number, packets);
	else if (*name)
		return NULL;
	else
		dataplane_drops(request->node->dataplane, packets);

	json_t *rows = json_array();
	for (unsigned reason = 0; reason < DROP_REASON_COUNT; reason++)
		json_array_append_new(rows, json_pack("{ss sI}", "reason", drop_reason_name(reason),
		                                      "packets", (json_int_t)packets[reason]));
	if (!switchlet)
		rejects_report(request->node, rows);
	return json_pack("{so}", "rows", rows);
}

const struct column worker_columns[] = {
	{"worker"}, {"core"},   {"queues", VALUE_TEXT}, {"packets"}, {"bytes"},
	{"bursts"}, {"sleeps"}, {"pipeline-cycles"},    {0}};

static json_t *queue_names(const struct node *node, const struct worker_status *status)
{
	json_t *names = json_array();

	PORT_SET_FOREACH(port, node->layout->port_numbers)
		for (unsigned queue = 0; queue < DATAPLANE_MAX_QUEUES; queue++)
			if (status->queues[port] >> queue & 1)
				json_array_append_new(
					names, json_sprintf("%s/%u", node->ports[port].device.name,
				                            queue));
	return names;
}

json_t *run_show_workers(struct request *request)
{
	struct node *node = request->node;
	json_t *rows = json_array();
	struct worker_status status;

	for (unsigned worker = 0; worker < dataplane_worker_count(node->dataplane); worker++) {
		dataplane_worker_status(node->dataplane, worker, &status);
		json_array_append_new(
			rows,
			json_pack("{si so* so sI sI sI sI sI}", "worker", worker, "core",
		                  status.cpu < 0 ? NULL : json_integer(status.cpu), "queues",
		                  queue_names(node, &status), "packets", (json_int_t)status.packets,
		                  "bytes", (json_int_t)status.bytes, "bursts",
		                  (json_int_t)status.bursts, "sleeps", (json_int_t)status.sleeps,
		                  "pipeline-cycles", (json_int_t)status.pipeline_cycles));
	}
	return json_pack("{so}", "rows", rows);
}

static void clear_entries(struct node *node, const struct view *view, enum kind_id kind)
{
	struct entry_match matches[CLEARED_AT_ONCE];
	size_t count = 0;

	for (const struct record *record = view_first(view, kind); record;) {
		count += entry_locate(node->layout, record, &matches[count]);
		record = view_next(view, record);
		if (count == CLEARED_AT_ONCE || (count && !record)) {
			dataplane_entries_clear_counters(node->dataplane, matches, count);
			count = 0;
		}
	}
}

json_t *run_clear_counters(struct request *request)
{
	struct node *node = request->node;
	struct view view = session_view(request->session);
	uint16_t switchlets[DATAPLANE_MAX_SWITCHLETS];
	size_t count = 0;

	for (unsigned kind = 0; kind < KIND_COUNT; kind++)
		if (kinds[kind]->plan)
			clear_entries(node, &view, kind);
	if (view.tenant) /* its switchlet's totals are the operator's accounts */
		return json_object();
	for (unsigned number = 0; number < DATAPLANE_MAX_SWITCHLETS; number++)
		if (node->layout->switchlets[number])
			switchlets[count++] = number;
	dataplane_switchlets_clear_counters(node->dataplane, switchlets, count);
	dataplane_clear_counters(node->dataplane);
	rejects_clear(node);
	PROTOCOLS_CALL(clear_counters, node);
	return json_object();
}
