/* `show path`: CSPF as a command, with a row for each hop. */
#include "base/quantity.h"
#include "ctrl/rsvp/settings.h"
#include "ctrl/te/state.h"

enum { MAX_AVOIDED = 64, MAX_LINKS_TEXT = 32 * MAX_AVOIDED };

struct path_parameters {
	uint32_t to, from;
	uint64_t bandwidth;
	uint32_t priority, protection, hop_limit, disjoint;
	struct list include_any, include_all, exclude_any;
	struct list include, avoid, avoid_srlgs;
	const char *avoid_links;
};

#define PATH_KEY(name, type, field, help) KEY(name, type, struct path_parameters, field, help)
#define COLOR_KEY(name, field, help) \
	PATH_KEY(name, VALUE_NUMBER, field, help), .max = TE_COLOR_COUNT - 1, \
						   .list_limit = TE_COLOR_COUNT

const struct kind te_path_parameters = {
	.name = "show path",
	.size = sizeof(struct path_parameters),
	.defaults = &(struct path_parameters){.priority = TE_LOWEST_PRIORITY},
	.keys =
		(const struct key[]){
			{PATH_KEY("to", VALUE_ADDRESS, to, "a router ID or a TE link's address"),
                         .flags = KEY_REQUIRED},
			{PATH_KEY("from", VALUE_ADDRESS, from,
                                  "likewise; this router if left out")},
			{PATH_KEY("bandwidth", VALUE_RATE, bandwidth,
                                  "what each link must have free")},
			{PATH_KEY("priority", VALUE_NUMBER, priority,
                                  "of set-up; 0 is the highest"),
                         .max = TE_LOWEST_PRIORITY},
			{COLOR_KEY("include-any", include_any,
                                   "each link has one of these colors")},
			{COLOR_KEY("include-all", include_all,
                                   "each link has all of these colors")},
			{COLOR_KEY("exclude-any", exclude_any, "no link has one of these colors")},
			{PATH_KEY("protection", VALUE_CHOICE, protection,
                                  "the least that each link must have"),
                         .choices = te_protection_names},
			{PATH_KEY("hop-limit", VALUE_NUMBER, hop_limit, "the most links to cross"),
                         .min = 1, .max = CSPF_MAX_HOPS},
			{PATH_KEY("include", VALUE_ADDRESS, include, "routers to pass, in order"),
                         .list_limit = CSPF_MAX_INCLUDED},
			{PATH_KEY("avoid", VALUE_ADDRESS, avoid, "routers to avoid"),
                         .list_limit = MAX_AVOIDED},
			{PATH_KEY("avoid-links", VALUE_TEXT, avoid_links,
                                  "ends of links, with commas: ADDRESS or ROUTER-ID:IDENTIFIER"),
                         .max = MAX_LINKS_TEXT},
			{PATH_KEY("avoid-srlgs", VALUE_NUMBER, avoid_srlgs,
                                  "shared risk link groups to avoid"),
                         .max = UINT32_MAX, .list_limit = MAX_AVOIDED},
			{PATH_KEY("disjoint", VALUE_CHOICE, disjoint,
                                  "find two paths that share none of these"),
                         .choices = cspf_disjoint_names},
			{0},
		},
};

const struct column te_path_columns[] = {
	{"path"},
	{"hop"},
	{"from", VALUE_ADDRESS},
	{"to", VALUE_ADDRESS},
	{"port", VALUE_NAME},
	{"remote-address", VALUE_ADDRESS},
	{"identifier"},
	{"metric"},
	{"total-metric"},
	{"available", VALUE_RATE},
	{"address", VALUE_ADDRESS, .detail = true},
	{"remote-identifier", .detail = true},
	{"note", VALUE_TEXT},
	{0},
};

static bool parse_interface(char *text, struct cspf_interface *interface, struct error *error)
{
	uint64_t identifier = 0;

	if (!ipv4_parse(strsep(&text, ":"), &interface->address, error) ||
	    (text && !number_parse(text, 1, UINT32_MAX, &identifier, error)))
		return false;
	interface->identifier = identifier;
	return true;
}

static bool parse_interfaces(const char *text, struct cspf_interface interfaces[MAX_AVOIDED],
                             uint32_t *count, struct error *error)
{
	char copy[MAX_LINKS_TEXT + 1];

	snprintf(copy, sizeof copy, "%s", text);
	for (char *rest = copy; rest; ++*count) {
		if (*count == MAX_AVOIDED)
			return fail(error, "the list is too long; give at most %d", MAX_AVOIDED);
		if (!parse_interface(strsep(&rest, ","), &interfaces[*count], error))
			return false;
	}
	return true;
}

static struct cspf_request request_of(const struct path_parameters *parameters)
{
	return (struct cspf_request){
		.from = parameters->from,
		.to = parameters->to,
		.bandwidth = parameters->bandwidth,
		.priority = parameters->priority,
		.include_any = te_color_mask(parameters->include_any),
		.include_all = te_color_mask(parameters->include_all),
		.exclude_any = te_color_mask(parameters->exclude_any),
		.protection = parameters->protection,
		.hop_limit = parameters->hop_limit,
		.include = {parameters->include.items, parameters->include.count},
		.avoid = {parameters->avoid.items, parameters->avoid.count},
		.avoid_srlgs = {parameters->avoid_srlgs.items, parameters->avoid_srlgs.count},
		.disjoint = parameters->disjoint,
	};
}

/* `number` is 0 unless the path is one of a pair. */
static void add_rows(json_t *rows, const struct node *node, const struct cspf_path *path,
                     unsigned number)
{
	uint64_t total = 0;

	for (uint32_t i = 0; i < path->hop_count; i++) {
		const struct cspf_hop *hop = &path->hops[i];
		json_t *row = json_object();
		total += hop->metric;
		te_row_identifier(row, "path", number);
		report_counter(row, "hop", i + 1);
		te_row_address(row, "from", hop->from);
		te_row_address(row, "to", hop->router);
		te_row_port(row, node, hop->from, hop->instance);
		te_row_address(row, "address", hop->local_address);
		te_row_address(row, "remote-address", hop->remote_address);
		te_row_identifier(row, "identifier", hop->local_identifier);
		te_row_identifier(row, "remote-identifier", hop->remote_identifier);
		report_counter(row, "metric", hop->metric);
		report_counter(row, "total-metric", total);
		te_row_bandwidth(row, "available", hop->available);
		json_array_append_new(rows, row);
	}
}

static json_t *report(struct node *node, const struct cspf_request *request,
                      const struct cspf_result *result)
{
	json_t *rows = json_array();
	struct error reason;
	uint32_t hop;

	for (unsigned i = 0; i < result->path_count; i++)
		add_rows(rows, node, &result->paths[i], request->disjoint ? i + 1 : 0);
	if (cspf_explain_detour(&node->te->database, request, &result->paths[0], &hop, &reason))
		te_row_text(json_array_get(rows, hop), "note", reason.message);
	if (!result->is_optimal)
		te_row_text(json_array_get(rows, json_array_size(rows) - 1), "note",
		            "the search reached its limit, so a shorter answer may exist");
	return json_pack("{so}", "rows", rows);
}

json_t *te_run_show_path(struct request *request)
{
	const struct path_parameters *parameters = (void *)request->draft.object;
	struct cspf_interface interfaces[MAX_AVOIDED];
	struct cspf_request wanted = request_of(parameters);
	struct cspf_result result;

	wanted.avoid_links = interfaces;
	if (parameters->avoid_links &&
	    !parse_interfaces(parameters->avoid_links, interfaces, &wanted.avoid_link_count,
	                      &request->error)) {
		error_prefix(&request->error, "avoid-links: ");
		request->code = API_INVALID_PARAMETERS;
		return NULL;
	}
	if (!wanted.from && !rsvp_is_configured(&request->node->store)) {
		error_set(&request->error, "traffic engineering is off on this router; turn it on "
		                           "with 'add rsvp', or give 'from'");
		return NULL;
	}
	wanted.from = wanted.from ?: request->node->layout->router_id;
	if (!te_compute_path(request->node, &wanted, &result, &request->error))
		return NULL;

	json_t *answer = report(request->node, &wanted, &result);
	cspf_result_release(&result);
	return answer;
}
