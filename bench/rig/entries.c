#include "bench/rig/entries.h"

static json_int_t in_label(struct entries entries)
{
	return FRAME_FIRST_IN_LABEL + entries.first;
}

json_t *entries_switchlet(struct entries entries, uint64_t bandwidth)
{
	json_t *labels =
		json_sprintf("%lld-%lld", in_label(entries), in_label(entries) + entries.count - 1);

	return json_pack("{ss so sI}", "name", entries.switchlet, "labels", labels, "bandwidth",
	                 (json_int_t)bandwidth);
}

static json_t *vlan_keys(struct entries entries)
{
	struct mac station = frame_first_station;

	for (unsigned byte = 0; byte < sizeof entries.first; byte++)
		station.bytes[sizeof station.bytes - 1 - byte] = entries.first >> 8 * byte;
	return json_pack("{ss si ss ss si}", "port", "in", "vid", FRAME_IN_VID, "mac",
	                 mac_text(station).text, "to", "out", "swap", FRAME_OUT_VID);
}

static json_t *operation_keys(struct entries entries)
{
	int out = FRAME_FIRST_OUT_LABEL + entries.first;
	struct prefix prefix = {
		.address = FRAME_FIRST_PREFIX + (entries.first << (32 - FRAME_PREFIX_LENGTH)),
		.length = FRAME_PREFIX_LENGTH,
	};

	switch (entries.operation) {
	case FRAME_SWAP:
		return json_pack("{sI s[i] ss}", "in", in_label(entries), "out", out, "via",
		                 ROUTER_NEXT_HOP);
	case FRAME_PUSH:
		return json_pack("{ss s[i] ss}", "prefix", prefix_text(prefix).text, "out", out,
		                 "via", ROUTER_NEXT_HOP);
	case FRAME_POP:
		return json_pack("{sI ss}", "in", in_label(entries), "via", ROUTER_NEXT_HOP);
	default:
		return vlan_keys(entries);
	}
}

static json_t *with_count(json_t *keys, struct entries entries)
{
	if (entries.count > 1)
		json_object_set_new(keys, "count", json_integer(entries.count));
	return keys;
}

json_t *entries_to_add(struct entries entries)
{
	json_t *keys = with_count(operation_keys(entries), entries);

	if (entries.switchlet)
		json_object_set_new(keys, "switchlet", json_string(entries.switchlet));
	if (entries.guarantee)
		json_object_set_new(keys, "bandwidth", json_integer(entries.guarantee));
	return keys;
}

json_t *entries_to_delete(struct entries entries)
{
	return with_count(json_pack("{sI}", "in", in_label(entries)), entries);
}

bool entries_add(struct router *router, struct entries entries, struct error *error)
{
	static const char *const methods[FRAME_OPERATIONS] = {
		[FRAME_SWAP] = "add.label",
		[FRAME_PUSH] = "add.route",
		[FRAME_POP] = "add.label",
		[FRAME_VLAN] = "add.vlan",
	};

	return router_call(router, methods[entries.operation], entries_to_add(entries), error);
}

bool entries_add_tenant(struct router *router, struct entries entries, uint64_t bandwidth,
                        struct error *error)
{
	return router_call(router, "add.switchlet", entries_switchlet(entries, bandwidth), error) &&
	       entries_add(router, entries, error);
}
