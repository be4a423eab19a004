/* The state in a row of `show lsps`. */
#include "base/quantity.h"
#include "ctrl/forwarding/entries.h"
#include "ctrl/lsp/state.h"

const struct column lsp_columns[] = {
	{"state", VALUE_CHOICE},
	{"reserved", VALUE_RATE, .detail = true},
	{"route", VALUE_ADDRESS},
	{"labels"},
	{"port", VALUE_NAME, .detail = true},
	{"via", VALUE_ADDRESS, .detail = true},
	{"mtu", .detail = true},
	{"tunnel-id", .detail = true},
	{"lsp-id", .detail = true},
	{"packets"},
	{"bytes"},
	{"dropped"},
	{"at", VALUE_ADDRESS},
	{"reason", VALUE_TEXT},
	{0},
};

static json_t *address_json(uint32_t address)
{
	return json_string(ipv4_text(address).text);
}

/* As it was recorded, or else as it was computed. A router may record more than one address. */
static json_t *route_of(struct node *node, const struct lsp_path *path)
{
	json_t *route = json_array();
	uint32_t previous = 0;

	for (unsigned i = 0; i < path->record_count; i++) {
		uint32_t router = te_router_at(node, path->record[i].address);
		if (router != previous)
			json_array_append_new(route, address_json(router));
		previous = router;
	}
	for (uint32_t i = 0; !path->record_count && i < path->computed.hop_count; i++)
		json_array_append_new(route, address_json(path->computed.hops[i].router));
	return route;
}

/* The first is known even if the routers record none. */
static json_t *labels_of(const struct lsp_path *path)
{
	json_t *labels = json_array();

	for (unsigned i = 0; i < path->record_count; i++)
		if (path->record[i].has_label)
			json_array_append_new(labels, json_integer(path->record[i].label));
	if (!json_array_size(labels))
		json_array_append_new(labels, json_integer(path->label));
	return labels;
}

static void report_path(struct node *node, const struct switchlet *viewer, const struct lsp *lsp,
                        json_t *row)
{
	const struct lsp_path *path = lsp->active;

	report_counter(row, "reserved", lsp->tunnel.way.rate);
	if (!viewer)
		json_object_set_new(row, "route", route_of(node, path));
	json_object_set_new(row, "labels", labels_of(path));
	json_object_set_new(row, "port",
	                    json_string(node->layout->ports[path->next_hop.port].device.name));
	json_object_set_new(row, "via", address_json(path->next_hop.via));
	report_counter(row, "mtu", lsp->tunnel.way.mtu);
	report_counter(row, "tunnel-id", lsp->tunnel_id);
	report_counter(row, "lsp-id", path->id);
}

/* A fault's words describe the operator's network, which a tenant is not shown. */
static json_t *reason_of(const struct lsp *lsp, const struct switchlet *viewer)
{
	if (lsp->fault && viewer)
		return json_string("no path was granted; ask the operator");
	if (lsp->fault && lsp->active)
		return json_sprintf("it stays as it was, with %s reserved: %s",
		                    rate_text(lsp->tunnel.way.rate).text, lsp->fault);
	if (lsp->fault)
		return json_string(lsp->fault);
	if (lsp->active)
		return NULL;
	return json_string(lsp->pending ? "it is being signalled" : "it is waiting for its turn");
}

void lsp_report(struct node *node, const struct switchlet *viewer, const struct record *record,
                json_t *row)
{
	const struct lsp *lsp = lsp_find(node, (const char *)record->packed);
	struct entry_match match = tunnel_match(lsp->tunnel.name);
	json_t *reason = reason_of(lsp, viewer);

	json_object_set_new(row, "state", json_string(lsp->active ? "up" : "down"));
	if (lsp->active)
		report_path(node, viewer, lsp, row);
	report_counters(row, dataplane_entry_counters(node->dataplane, &match));
	if (lsp->fault_at && !viewer)
		json_object_set_new(row, "at", address_json(lsp->fault_at));
	if (reason)
		json_object_set_new(row, "reason", reason);
}
