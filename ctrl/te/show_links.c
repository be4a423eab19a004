/* `show te links`: a row for each link, or across a network for each router that it reaches. */
#include "base/wire.h"
#include "ctrl/te/graph.h"
#include "ctrl/te/state.h"

enum { MAX_ROWS = 1000, MAX_EXAMINED = 50000 };

struct links_parameters {
	uint32_t from, to;
	uint32_t limit;
	const char *after;
};

const struct kind te_links_parameters = {
	.name = "show te links",
	.size = sizeof(struct links_parameters),
	.defaults = &(struct links_parameters){.limit = MAX_ROWS},
	.keys =
		(const struct key[]){
			{KEY("from", VALUE_ADDRESS, struct links_parameters, from,
                             "only links from this router ID")},
			{KEY("to", VALUE_ADDRESS, struct links_parameters, to,
                             "only links to this router ID")},
			{KEY("limit", VALUE_NUMBER, struct links_parameters, limit,
                             "rows in a page of the API"),
                         .min = 1, .max = MAX_ROWS},
			{KEY("after", VALUE_TEXT, struct links_parameters, after,
                             "the API's cursor"),
                         .max = 24},
			{0},
		},
};

const struct column te_links_columns[] = {
	{"from", VALUE_ADDRESS},
	{"to", VALUE_ADDRESS},
	{"port", VALUE_NAME},
	{"address", VALUE_ADDRESS},
	{"identifier"},
	{"state", VALUE_CHOICE},
	{"metric"},
	{"bandwidth", VALUE_RATE},
	{"reserved", VALUE_RATE},
	{"colors"},
	{"srlgs"},
	{"instance", .detail = true},
	{"network", VALUE_ADDRESS, .detail = true},
	{"remote-address", VALUE_ADDRESS, .detail = true},
	{"remote-identifier", .detail = true},
	{"max-bandwidth", VALUE_RATE, .detail = true},
	{"unreserved", VALUE_RATE, .detail = true},
	{"protection", VALUE_CHOICE, .detail = true},
	{"descriptors", VALUE_TEXT, .detail = true},
	{"reason", VALUE_TEXT},
	{0},
};

/* Where a row stands in the order of all rows. */
struct cursor {
	uint32_t router, instance, to;
};

struct page {
	const struct node *node;
	const struct te_graph *graph;
	const struct links_parameters *parameters;
	struct cursor next;
	json_t *rows;
};

static json_t *rates_of(const te_bandwidth bandwidths[TE_PRIORITIES])
{
	json_t *rates = json_array();

	for (unsigned i = 0; i < TE_PRIORITIES; i++)
		json_array_append_new(rates, json_integer((json_int_t)te_rate_of(bandwidths[i])));
	return rates;
}

static struct short_text switching_text(unsigned switching)
{
	static const char *const names[UINT8_MAX + 1] = {
		[TE_L2SC] = "l2sc", [TE_TDM] = "tdm", [TE_LSC] = "lsc", [TE_FSC] = "fsc"};

	if (names[switching])
		return short_text("%s", names[switching]);
	return short_text("%s%u", te_switching_is_packet(switching) ? "psc-" : "", switching);
}

static json_t *descriptor_json(const struct te_descriptor *descriptor)
{
	json_t *object = json_pack(
		"{ss si so}", "switching", switching_text(descriptor->switching).text, "encoding",
		descriptor->encoding, "max-lsp-bandwidth", rates_of(descriptor->max_lsp));

	te_row_bandwidth(object, "min-lsp-bandwidth", descriptor->min_lsp);
	te_row_identifier(object, "mtu", descriptor->mtu);
	return object;
}

/* Lists that would be empty are left out. */
static void append(json_t *row, const char *name, json_t *item)
{
	if (!json_object_get(row, name))
		json_object_set_new(row, name, json_array());
	json_array_append_new(json_object_get(row, name), item);
}

static void report_attributes(json_t *row, const struct te_link *link)
{
	report_counter(row, "metric", link->metric);
	te_row_bandwidth(row, "bandwidth", link->reservable);
	report_counter(row, "reserved",
	               te_rate_of(link->reservable) -
	                       te_rate_of(link->unreserved[TE_LOWEST_PRIORITY]));
	te_row_bandwidth(row, "max-bandwidth", link->max_bandwidth);
	json_object_set_new(row, "unreserved", rates_of(link->unreserved));
	for (unsigned color = 0; color < TE_COLOR_COUNT; color++)
		if (link->colors >> color & 1)
			append(row, "colors", json_integer(color));
	for (uint32_t i = 0; i < link->srlg_count; i++)
		append(row, "srlgs", json_integer(link->srlgs[i]));
	for (unsigned i = 0; i < TE_PROTECTION_COUNT; i++) /* the best one stays */
		te_row_text(row, "protection",
		            link->protection >> i & 1 ? te_protection_names[i] : NULL);
	for (uint32_t i = 0; i < link->descriptor_count; i++)
		append(row, "descriptors", descriptor_json(&link->descriptors[i]));
}

/* False if the page is full. A `reason` says why the link is down. */
static bool add_row(struct page *page, const struct te_entry *entry, uint32_t to,
                    const char *reason)
{
	const struct te_ends *ends = &entry->link.ends;

	if ((page->parameters->to && to != page->parameters->to) ||
	    (ends->type == TE_MULTI_ACCESS && to < page->next.to))
		return true;
	if (json_array_size(page->rows) == page->parameters->limit) {
		page->next.to = to;
		return false;
	}

	json_t *row = json_object();
	te_row_address(row, "from", entry->router);
	te_row_address(row, "to", to);
	te_row_port(row, page->node, entry->router, entry->instance);
	te_row_text(row, "state", reason ? "down" : "up");
	te_row_text(row, "reason", reason);
	report_counter(row, "instance", entry->instance);
	te_row_address(row, "network", ends->type == TE_MULTI_ACCESS ? ends->link_id : 0);
	te_row_address(row, "address", ends->local_addresses[0]);
	te_row_address(row, "remote-address", ends->remote_addresses[0]);
	te_row_identifier(row, "identifier", ends->local_identifier);
	te_row_identifier(row, "remote-identifier", ends->remote_identifier);
	report_attributes(row, &entry->link);
	json_array_append_new(page->rows, row);
	return true;
}

static bool add_network_rows(struct page *page, const struct te_entry *entry)
{
	const struct te_graph *graph = page->graph;
	const struct te_vertex *network = &graph->vertices[graph->edges[entry->edge].to];
	uint32_t last = 0;

	for (uint32_t i = network->first_edge; i < network->end_edge; i++) {
		uint32_t to = graph->edges[i].entry->router;
		if (to == entry->router || to == last || !te_edge_is_up(graph, &graph->edges[i]))
			continue;
		if (!add_row(page, entry, to, NULL))
			return false;
		last = to;
	}
	return last || add_row(page, entry, 0, "no other router advertises the network");
}

static bool add_rows(struct page *page, const struct te_entry *entry)
{
	const struct te_graph *graph = page->graph;
	const struct te_edge *edge = entry->edge == TE_NONE ? NULL : &graph->edges[entry->edge];
	const struct te_database *database = &page->node->te->database;

	if (!entry->link.ends.type || !database->reaches(database->context, entry->router))
		return true;
	if (entry->link.ends.type == TE_MULTI_ACCESS)
		return add_network_rows(page, entry);
	return add_row(page, entry, entry->link.ends.link_id,
	               !edge || edge->twin == TE_NONE ? "the far end does not advertise it"
	               : !te_edge_is_up(graph, edge)  ? "the far end is unreachable"
	                                              : NULL);
}

static bool parse_cursor(const char *text, struct cursor *cursor, struct error *error)
{
	uint8_t bytes[sizeof *cursor];
	size_t count = 0;

	if (!hex_parse(text, bytes, sizeof bytes, &count) || count != sizeof bytes)
		return fail(error, "after: that is no cursor; give the last page's \"next\"");

	struct reader reader = reader_of(bytes, count);
	cursor->router = read_u32(&reader);
	cursor->instance = read_u32(&reader);
	cursor->to = read_u32(&reader);
	return true;
}

/* True if more may follow, from the page's `next`. */
static bool fill(struct page *page, struct te_database *database)
{
	struct te_entry *entry = te_database_seek(database, page->next.router, page->next.instance);
	uint32_t from = page->parameters->from;

	for (unsigned examined = 0; entry && (!from || entry->router == from);
	     entry = te_database_next(entry), examined++) {
		if (entry->router != page->next.router || entry->instance != page->next.instance)
			page->next = (struct cursor){entry->router, entry->instance};
		if (examined == MAX_EXAMINED || !add_rows(page, entry))
			return true;
	}
	return false;
}

json_t *te_run_show_links(struct request *request)
{
	const struct links_parameters *parameters = (void *)request->draft.object;
	struct te_database *database = &request->node->te->database;
	struct page page = {request->node, .parameters = parameters, .next = {parameters->from}};

	if (parameters->after && !parse_cursor(parameters->after, &page.next, &request->error)) {
		request->code = API_INVALID_PARAMETERS;
		return NULL;
	}
	te_ports_survey(request->node);
	page.graph = te_database_graph(database);
	page.rows = json_array();

	bool more = fill(&page, database);
	struct short_text next =
		short_text("%08x%08x%08x", page.next.router, page.next.instance, page.next.to);
	return json_pack("{so ss*}", "rows", page.rows, "next", more ? next.text : NULL);
}
