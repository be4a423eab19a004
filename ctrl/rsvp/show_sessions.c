/* `show rsvp sessions`: a row for each LSP. */
#include "ctrl/rsvp/lsp.h"
#include "ctrl/rsvp/subobjects.h"
#include "ctrl/te/state.h"

enum { PAGE_ROWS = 500, PAGE_EXAMINED = 20000, CURSOR_BYTES = 16 };

struct parameters {
	const char *name, *after;
	uint32_t from, to, role, state, limit;
};

static const char *const roles[] = {"ingress", "transit", "egress", NULL};
static const char *const states[] = {"down", "up", NULL};

#define FIELD(name, type, field, help) KEY(name, type, struct parameters, field, help)

const struct kind rsvp_sessions_parameters = {
	.name = "show rsvp sessions",
	.size = sizeof(struct parameters),
	.defaults = &(struct parameters){.role = UNSET, .state = UNSET, .limit = PAGE_ROWS},
	.keys =
		(const struct key[]){
			{FIELD("name", VALUE_TEXT, name, "only LSPs of this name"),
                         .max = UINT8_MAX},
			{FIELD("from", VALUE_ADDRESS, from, "only LSPs from this router")},
			{FIELD("to", VALUE_ADDRESS, to, "only LSPs to this router")},
			{FIELD("role", VALUE_CHOICE, role,
                               "only LSPs in which this router has the role"),
                         .choices = roles},
			{FIELD("state", VALUE_CHOICE, state, "only LSPs in this state"),
                         .choices = states},
			{FIELD("limit", VALUE_NUMBER, limit, "rows in a page of the API"), .min = 1,
                         .max = 1000},
			{FIELD("after", VALUE_TEXT, after, "the API's cursor"),
                         .max = 2 * CURSOR_BYTES},
			{0},
		},
};

const struct column rsvp_sessions_columns[] = {
	{"name", VALUE_TEXT},
	{"from", VALUE_ADDRESS},
	{"to", VALUE_ADDRESS},
	{"tunnel-id", .detail = true},
	{"lsp-id"},
	{"role", VALUE_CHOICE},
	{"state", VALUE_CHOICE},
	{"in"},
	{"out"},
	{"previous-hop", VALUE_ADDRESS, .detail = true},
	{"via", VALUE_ADDRESS},
	{"port", VALUE_NAME, .detail = true},
	{"bandwidth", VALUE_RATE},
	{"switchlet", VALUE_NAME, .detail = true},
	{"setup-priority", .detail = true},
	{"holding-priority", .detail = true},
	{"style", VALUE_CHOICE, .detail = true},
	{"mtu", .detail = true},
	{"route", VALUE_ADDRESS, .detail = true},
	{"labels", .detail = true},
	{"packets"},
	{"bytes", .detail = true},
	{"reason", VALUE_TEXT},
	{0},
};

/* A neighbour chose it, so it may be anything. */
static void read_name(const struct rsvp_message *path, char name[UINT8_MAX + 1])
{
	struct reader reader = path->attribute.name;

	memset(name, 0, UINT8_MAX + 1);
	for (size_t i = 0; reader.left; i++)
		name[i] = (char)read_u8(&reader);
	text_make_printable(name);
}

/* From the next router on: as recorded, or else as it is asked for. */
static void report_route(json_t *row, const struct rsvp_lsp *lsp, struct reader record)
{
	struct rsvp_hop hops[RSVP_MAX_HOPS];
	unsigned count =
		rsvp_route_hops(record.left ? record : rsvp_bytes_reader(lsp->route), hops);
	json_t *route = json_array(), *labels = json_array();

	for (unsigned i = 0; i < count; i++) {
		json_array_append_new(route, json_string(ipv4_text(hops[i].address).text));
		if (hops[i].has_label)
			json_array_append_new(labels, json_integer(hops[i].label));
	}
	json_object_set_new(row, "route", route);
	json_object_set_new(row, "labels", labels);
}

static void report_reservation(json_t *row, struct rsvp_lsp *lsp)
{
	struct entry_counters counters = {0};
	struct rsvp_message resv;

	rsvp_side_read(&lsp->downstream, &resv);
	if (lsp->label.value)
		counters = signalled_label_counters(lsp->rsvp->node, &lsp->label);
	report_counter(row, "packets", counters.packets);
	report_counter(row, "bytes", counters.bytes);
	report_route(row, lsp, resv.flows[0].record_route);
	if (!lsp->reserved)
		return;
	if (lsp->role != RSVP_INGRESS)
		report_counter(row, "in", lsp->in_label);
	if (lsp->role != RSVP_EGRESS)
		report_counter(row, "out", lsp->out_label);
	te_row_text(row, "style", lsp->shared ? "shared-explicit" : "fixed-filter");
	te_row_identifier(row, "mtu", resv.flows[0].flowspec.max_packet);
}

static json_t *row_of(struct rsvp_lsp *lsp, const struct rsvp_message *path, const char *name)
{
	const struct rsvp_neighbor *previous = lsp->upstream.neighbor,
				   *next = lsp->downstream.neighbor;
	json_t *row = json_pack("{ss ss ss ss}", "name", name, "role", roles[lsp->role], "state",
	                        states[lsp->reserved], "switchlet",
	                        *path->switchlet.text ? path->switchlet.text : "default");

	te_row_address(row, "from", lsp->key.sender);
	te_row_address(row, "to", lsp->key.endpoint);
	report_counter(row, "tunnel-id", lsp->key.tunnel_id);
	report_counter(row, "lsp-id", lsp->key.lsp_id);
	te_row_address(row, "previous-hop", previous ? previous->address : 0);
	te_row_address(row, "via", next ? next->address : 0);
	te_row_text(row, "port", next ? rsvp_port_name(lsp->rsvp, next->port) : NULL);
	report_counter(row, "bandwidth", lsp->reserved ? lsp->reserved_rate : lsp->rate);
	report_counter(row, "setup-priority", lsp->setup_priority);
	report_counter(row, "holding-priority", lsp->holding_priority);
	report_reservation(row, lsp);
	if (!lsp->reserved && lsp->fault)
		te_row_text(row, "reason", lsp->fault->reason);
	else if (!lsp->reserved && next)
		te_row_text(row, "reason",
		            short_text("waiting for a Resv from %s", ipv4_text(next->address).text)
		                    .text);
	return row;
}

static void add_if_wanted(json_t *rows, struct rsvp_lsp *lsp, const struct parameters *wanted)
{
	struct rsvp_message path;
	char name[UINT8_MAX + 1];

	if ((wanted->from && wanted->from != lsp->key.sender) ||
	    (wanted->to && wanted->to != lsp->key.endpoint) ||
	    (wanted->role != UNSET && wanted->role != lsp->role) ||
	    (wanted->state != UNSET && wanted->state != lsp->reserved))
		return;
	rsvp_side_read(&lsp->upstream, &path);
	read_name(&path, name);
	if (!wanted->name || !strcmp(wanted->name, name))
		json_array_append_new(rows, row_of(lsp, &path, name));
}

static bool read_cursor(const char *text, struct rsvp_lsp_key *key)
{
	uint8_t bytes[CURSOR_BYTES];
	size_t count = 0;
	bool is_hex = hex_parse(text, bytes, sizeof bytes, &count);
	struct reader cursor = reader_of(bytes, is_hex ? count : 0);

	key->endpoint = read_u32(&cursor);
	key->extended_id = read_u32(&cursor);
	key->tunnel_id = read_u16(&cursor);
	key->sender = read_u32(&cursor);
	key->lsp_id = read_u16(&cursor);
	return !cursor.failed;
}

json_t *rsvp_run_show_sessions(struct request *request)
{
	const struct parameters *wanted = (void *)request->draft.object;
	struct rsvp_lsp_key key = {0};

	if (wanted->after && !read_cursor(wanted->after, &key)) {
		request->code = API_INVALID_PARAMETERS;
		error_set(&request->error,
		          "after: that is no cursor; give the last page's \"next\"");
		return NULL;
	}

	struct rsvp_lsp *lsp = rsvp_lsp_seek(request->node->rsvp, key);
	json_t *rows = json_array(), *page = json_pack("{so}", "rows", rows);
	for (unsigned i = 0; lsp && i < PAGE_EXAMINED && json_array_size(rows) < wanted->limit;
	     i++) {
		add_if_wanted(rows, lsp, wanted);
		lsp = rsvp_lsp_next(lsp);
	}
	if (lsp)
		te_row_text(page, "next",
		            short_text("%08x%08x%04x%08x%04x", lsp->key.endpoint,
		                       lsp->key.extended_id, lsp->key.tunnel_id, lsp->key.sender,
		                       lsp->key.lsp_id)
		                    .text);
	return page;
}
