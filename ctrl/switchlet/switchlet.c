#include "ctrl/switchlet/switchlet.h"

#include "base/unix_socket.h"
#include "ctrl/forwarding/entries.h"
#include "ctrl/model/change.h"
#include "ctrl/node.h"
#include "ctrl/switchlet/divider.h"

enum { DEFAULT_REQUEST_RATE = 50000, HIGHEST_REQUEST_RATE = 1000000, LONGEST_ACCOUNT = 32 };

static bool check_switchlet(void *object, struct error *error)
{
	const struct switchlet_object *switchlet = object;
	const char *mode = switchlet->mode ? switchlet->mode + (strlen(switchlet->mode) == 4 &&
	                                                        *switchlet->mode == '0')
	                                   : "660";

	if (strlen(mode) != 3 || strspn(mode, "01234567") != 3)
		return fail(error,
		            "mode: '%s' is not a file mode; give three octal digits, such as 0660",
		            switchlet->mode);
	if (!switchlet->socket && (switchlet->owner || switchlet->group || switchlet->mode))
		return fail(error, "owner, group and mode are the socket's; give socket too");
	return switchlet->allotment.bandwidth || !switchlet->allotment.burst ||
	       fail(error, "burst needs bandwidth; give that too");
}

static bool install_switchlet(struct node *node, const struct layout *former,
                              const struct record *record, struct error *error)
{
	struct draft draft;
	const struct switchlet_object *switchlet = record_unpack(record, &draft);

	(void)former;
	if (switchlet->socket)
		return host_tenant_socket_set(
			node->host, switchlet->name.text,
			&(struct tenant_socket){switchlet->socket, switchlet->owner,
		                                switchlet->group,
		                                strtoul(switchlet->mode ?: "660", NULL, 8),
		                                switchlet->request_rate},
			error);
	host_tenant_socket_delete(node->host, switchlet->name.text);
	return true;
}

static void uninstall_switchlet(struct node *node, const struct layout *former,
                                const struct record *record)
{
	(void)former;
	host_tenant_socket_delete(node->host, (const char *)record->packed);
}

/* What a tenant made goes with its switchlet. */
static bool evict_tenants(struct change *change, const struct layout *former,
                          const struct layout *layout, struct error *error)
{
	bool any_gone = false;

	(void)error;
	for (const struct switchlet *each = former->switchlets_by_name; each; each = each->hh.next)
		any_gone |= !layout->switchlets[each->number];
	for (unsigned kind = 0; any_gone && kind < KIND_COUNT; kind++) {
		for (struct record *record = store_first(change->store, kind), *next; record;
		     record = next) {
			next = store_next(record);
			if (record->origin == ORIGIN_TENANT &&
			    !divider_find(layout, record_owner(record).text, NULL))
				change_remove(change, record);
		}
	}
	return true;
}

static void report_switchlet(struct node *node, const struct switchlet *viewer,
                             const struct record *record, json_t *row)
{
	const struct switchlet *switchlet =
		divider_find(node->layout, (const char *)record->packed, NULL);
	struct entry_counters total = {0};

	(void)viewer;
	PORT_SET_FOREACH(port, switchlet->ports) {
		struct entry_counters part =
			dataplane_share_counters(node->dataplane, switchlet->number, port);
		total.packets += part.packets;
		total.bytes += part.bytes;
		total.dropped += part.dropped;
	}
	report_counter(row, "entries", switchlet->entries);
	report_counters(row, total);
}

static void report_range(json_t *row, const char *name, struct range range)
{
	if (range.last)
		json_object_set_new(row, name,
		                    value_to_json(&(struct key){.type = VALUE_RANGE}, &range));
}

void share_report(struct node *node, const struct switchlet *switchlet, unsigned port, json_t *row)
{
	const struct share *share = &switchlet->shares[port];

	report_range(row, "labels", share->labels);
	if (memcmp(&share->labels, &share->out_labels, sizeof share->labels) != 0)
		report_range(row, "out-labels", share->out_labels);
	if (share->rate != RATE_UNLIMITED)
		report_counter(row, "bandwidth", share->rate);
	if (share->raw_ethernet)
		json_object_set_new(row, "raw-ethernet", json_true());
	if (share->burst)
		report_counter(row, "burst", share->burst);
	if (share->max_entries != UNSET)
		report_counter(row, "max-entries", share->max_entries);
	report_counter(row, "reserved", share->reserved);
	report_counter(row, "held", share->held);
	report_counter(row, "entries", share->entries);
	report_counters(row, dataplane_share_counters(node->dataplane, switchlet->number, port));
}

/* clang-format off */
#define LABELS_KEY(name, object, field, help) \
	{KEY(name, VALUE_RANGE, object, field, help), .min = LABEL_FIRST_UNRESERVED, .max = LABEL_MAX}

#define ALLOTMENT_KEYS(object) \
	LABELS_KEY("labels", object, allotment.labels, "its incoming labels, as FIRST-LAST"), \
	LABELS_KEY("out-labels", object, allotment.out_labels, \
	           "the labels that its tenant may send, if not the same"), \
	{KEY("bandwidth", VALUE_RATE, object, allotment.bandwidth, "what it may send on a port"), \
	 .min = 1}, \
	BURST_KEY("burst", object, allotment.burst, "the depth of its token bucket"), \
	{KEY("max-entries", VALUE_NUMBER, object, allotment.max_entries, \
	     "how many entries may leave by a port"), .min = 1}, \
	{KEY("raw-ethernet", VALUE_BOOLEAN, object, allotment.raw_ethernet, \
	     "let its tenant send Ethernet payloads on a routed port")}
/* clang-format on */

#define SWITCHLET_KEY(name, type, field, help) KEY(name, type, struct switchlet_object, field, help)

const struct kind switchlet_kind = {
	.id = KIND_SWITCHLET,
	.name = "switchlet",
	.plural = "switchlets",
	.help = "a tenant's slice of labels and bandwidth",
	.size = sizeof(struct switchlet_object),
	.defaults = &(struct switchlet_object){.request_rate = DEFAULT_REQUEST_RATE},
	.keys =
		(const struct key[]){
			{SWITCHLET_KEY("name", VALUE_NAME, name, "its name"),
                         .flags = KEY_IDENTITY | KEY_REQUIRED | KEY_POSITIONAL},
			{SWITCHLET_KEY("ports", VALUE_NAME, ports, "its ports; without it, all"),
                         .list_limit = DATAPLANE_MAX_PORTS, .refers_to = "ports"},
			ALLOTMENT_KEYS(struct switchlet_object),
			{SWITCHLET_KEY("socket", VALUE_TEXT, socket,
                                       "where its tenant gets the API"),
                         .flags = KEY_OPERATOR, .max = UNIX_SOCKET_PATH_SIZE - 1},
			{SWITCHLET_KEY("owner", VALUE_TEXT, owner,
                                       "the socket's user, by name or number"),
                         .flags = KEY_OPERATOR, .max = LONGEST_ACCOUNT},
			{SWITCHLET_KEY("group", VALUE_TEXT, group,
                                       "the socket's group, by name or number"),
                         .flags = KEY_OPERATOR, .max = LONGEST_ACCOUNT},
			{SWITCHLET_KEY("mode", VALUE_TEXT, mode, "the socket's mode, in octal"),
                         .flags = KEY_OPERATOR, .max = 8},
			{SWITCHLET_KEY("request-rate", VALUE_NUMBER, request_rate,
                                       "requests a second on the socket"),
                         .min = 1, .max = HIGHEST_REQUEST_RATE},
			{0},
		},
	.limit = DATAPLANE_MAX_SWITCHLETS,
	.structural = true,
	.tenants = TENANTS_SEE,
	.check = check_switchlet,
	.install = install_switchlet,
	.uninstall = uninstall_switchlet,
	.follow = evict_tenants,
	.report = report_switchlet,
	.columns = (const struct column[]){{"entries"}, {"packets"}, {"bytes"}, {"dropped"}, {0}},
};

const struct kind share_kind = {
	.id = KIND_SHARE,
	.name = "share",
	.plural = "shares",
	.help = "a switchlet's part of one port",
	.size = sizeof(struct share_object),
	.keys =
		(const struct key[]){
			OWNER_KEY(struct share_object, switchlet, KEY_IDENTITY | KEY_REQUIRED),
			{KEY("port", VALUE_NAME, struct share_object, port, "one of its ports"),
                         .flags = KEY_IDENTITY | KEY_REQUIRED, .refers_to = "ports"},
			ALLOTMENT_KEYS(struct share_object),
			{0},
		},
	.limit = DATAPLANE_MAX_SWITCHLETS * DATAPLANE_MAX_PORTS,
	.structural = true,
	.tenants = TENANTS_SEE,
	.columns = (const struct column[]){{"reserved", VALUE_RATE},
                                           {"held", VALUE_RATE},
                                           {"entries"},
                                           {"packets"},
                                           {"bytes"},
                                           {"dropped"},
                                           {0}},
};

struct record *switchlet_default_record(void)
{
	struct draft draft;
	struct switchlet_object *switchlet = draft_start(&draft, &switchlet_kind);

	switchlet->name = name_of(DEFAULT_SWITCHLET);
	draft_mark(&draft, &switchlet->name);
	return record_pack(&draft, ORIGIN_BUILT_IN, 0);
}
