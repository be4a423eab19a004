/* `show path`: CSPF as a command, with a row for each hop. */
#include "ctrl/rsvp/settings.h"
#include "ctrl/te/constraints.h"
#include "ctrl/te/state.h"

struct path_parameters {
	uint32_t to, from;
	uint64_t bandwidth;
	uint32_t priority, disjoint;
	struct te_constraints constraints;
};

#define PATH_KEY(name, type, field, help) KEY(name, type, struct path_parameters, field, help)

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
			TE_CONSTRAINT_KEYS(struct path_parameters, "protection", 0),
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

static struct cspf_request request_of(const struct path_parameters *parameters)
{
	return (struct cspf_request){
		.from = parameters->from,
		.to = parameters->to,
		.bandwidth = parameters->bandwidth,
		.priority = parameters->priority,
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
	struct cspf_interface interfaces[TE_MAX_AVOIDED];
	struct cspf_request wanted = request_of(parameters);
	struct cspf_result result;

	if (!te_constraints_apply(&parameters->constraints, &wanted, interfaces, &request->error)) {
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
