#include "ctrl/switchlet/switchlet.h"

#include "ctrl/forwarding/entries.h"
#include "ctrl/node.h"
#include "ctrl/switchlet/divider.h"

static bool check_switchlet(void *object, struct error *error)
{
	const struct switchlet_object *switchlet = object;

	return switchlet->allotment.bandwidth || !switchlet->allotment.burst ||
	       fail(error, "burst needs bandwidth; give that too");
}

static void report_switchlet(struct node *node, const struct switchlet *viewer,
                             const struct record *record, json_t *row)
{
	struct draft draft;
	const struct switchlet_object *object = record_unpack(record, &draft);
	const struct switchlet *switchlet = divider_find(node->layout, object->name.text, NULL);
	struct entry_counters total = {0};

	(void)viewer;
	PORT_SET_FOREACH(port, switchlet->ports) {
		struct entry_counters part =
			dataplane_share_counters(node->dataplane, switchlet->number, port);
		total.packets += part.packets;
		total.bytes += part.bytes;
		total.dropped += part.dropped;
	}
	json_object_set_new(row, "entries", json_integer(switchlet->entries));
	report_counters(row, total);
}

#define SWITCHLET_KEY(name, type, field, help) KEY(name, type, struct switchlet_object, field, help)

const struct kind switchlet_kind = {
	.id = KIND_SWITCHLET,
	.name = "switchlet",
	.plural = "switchlets",
	.help = "a tenant's slice of labels and bandwidth",
	.size = sizeof(struct switchlet_object),
	.keys =
		(const struct key[]){
			{SWITCHLET_KEY("name", VALUE_NAME, name, "its name"),
                         .flags = KEY_IDENTITY | KEY_REQUIRED | KEY_POSITIONAL},
			{SWITCHLET_KEY("ports", VALUE_NAME, ports, "its ports; without it, all"),
                         .list_limit = DATAPLANE_MAX_PORTS, .refers_to = "ports"},
			{SWITCHLET_KEY("labels", VALUE_RANGE, allotment.labels,
                                       "its incoming labels, as FIRST-LAST"),
                         .min = LABEL_FIRST_UNRESERVED, .max = LABEL_MAX},
			{SWITCHLET_KEY("bandwidth", VALUE_RATE, allotment.bandwidth,
                                       "what it may send on each port"),
                         .min = 1},
			{SWITCHLET_KEY("burst", VALUE_SIZE, allotment.burst,
                                       "the depth of its token bucket"),
                         .min = 1, .max = LARGEST_BURST},
			{0},
		},
	.limit = DATAPLANE_MAX_SWITCHLETS,
	.structural = true,
	.check = check_switchlet,
	.report = report_switchlet,
	.columns = (const struct column[]){{"entries"}, {"packets"}, {"bytes"}, {"dropped"}, {0}},
};

struct record *switchlet_default_record(void)
{
	struct draft draft;
	struct switchlet_object *switchlet = draft_start(&draft, &switchlet_kind);

	switchlet->name = name_of(DEFAULT_SWITCHLET);
	draft_mark(&draft, &switchlet->name);
	return record_pack(&draft, ORIGIN_BUILT_IN, 0);
}
