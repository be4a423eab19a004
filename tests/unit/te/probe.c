/*
 * Linked into a copy of lsr-sim in place of TE's protocol, which it extends with commands that a
 * router must not have: to flood any TE LSA, to call what RSVP calls, and to time CSPF.
 */
#include <stdlib.h>
#include <time.h>

#include "base/memory.h"
#include "ctrl/ospf/ospf.h"
#include "ctrl/te/graph.h"
#include "ctrl/te/lsa.h"
#include "ctrl/te/state.h"
#include "tests/support/random.h"

enum { SAMPLES = 2000, MAX_COMMANDS = 16 };

struct parameters {
	uint32_t instance;
	const char *body, *port;
};

static const struct kind parameters_kind = {
	.name = "probe",
	.size = sizeof(struct parameters),
	.keys =
		(const struct key[]){
			{KEY("instance", VALUE_NUMBER, struct parameters, instance, "the LSA's")},
			{KEY("body", VALUE_TEXT, struct parameters, body, "in hexadecimal"),
                         .max = 2 * TE_LSA_ROOM},
			{KEY("port", VALUE_TEXT, struct parameters, port, "for link scope"),
                         .max = 15},
			{0},
		},
};

static json_t *run_originate(struct request *request)
{
	const struct parameters *parameters = (void *)request->draft.object;
	struct node *node = request->node;
	uint8_t body[TE_LSA_ROOM];
	size_t length;

	if (!parameters->body || !hex_parse(parameters->body, body, sizeof body, &length))
		abort();
	if (parameters->port)
		ospf_originate_link_opaque(node,
		                           layout_port_named(node->layout, parameters->port, NULL),
		                           TE_OPAQUE_TYPE, parameters->instance, body, length);
	else
		ospf_originate_opaque(node, TE_OPAQUE_TYPE, parameters->instance, body, length);
	return json_object();
}

static json_t *run_flood(struct request *request)
{
	te_flood_now(request->node, ((struct parameters *)(void *)request->draft.object)->instance);
	return json_object();
}

/* The thread's own, so that a busy machine does not count. */
static uint64_t nanoseconds(void)
{
	struct timespec now;

	clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
	return now.tv_sec * SECOND + now.tv_nsec;
}

static int compare_times(const void *a, const void *b)
{
	return te_order(*(const uint64_t *)a, *(const uint64_t *)b);
}

static uint32_t any_router(struct te_database *database, uint64_t *seed)
{
	const struct te_graph *graph = te_database_graph(database);

	return graph->vertices[random_below(seed, graph->vertex_count)].id;
}

struct timed_case {
	const char *name;
	struct cspf_request request;
	bool explains, rebuilds;
};

/* Between random routers. */
static json_t *time_case(struct node *node, struct timed_case timed)
{
	struct te_database *database = &node->te->database;
	uint64_t times[SAMPLES], seed = 1;
	int found = 0, optimal = 0;
	uint32_t included;

	timed.request.include.items = &included;
	for (unsigned i = 0; i < SAMPLES; i++) {
		struct cspf_result result;
		struct error error;
		timed.request.from = any_router(database, &seed);
		timed.request.to = any_router(database, &seed);
		included = any_router(database, &seed);
		if (timed.rebuilds) {
			te_graph_free(database->graph);
			database->graph = NULL;
		}
		times[i] = nanoseconds();
		found += te_compute_path(node, &timed.request, &result,
		                         timed.explains ? &error : NULL);
		times[i] = (nanoseconds() - times[i]) / MICROSECOND;
		optimal += result.is_optimal;
		cspf_result_release(&result);
	}
	qsort(times, SAMPLES, sizeof *times, compare_times);
	return json_pack("{ss si si si sI sI sI}", "case", timed.name, "requests", SAMPLES, "found",
	                 found, "optimal", optimal, "median-us", (json_int_t)times[SAMPLES / 2],
	                 "p99-us", (json_int_t)times[SAMPLES * 99 / 100], "most-us",
	                 (json_int_t)times[SAMPLES - 1]);
}

static json_t *run_show_times(struct request *request)
{
	static const struct timed_case cases[] = {
		{"bandwidth", {.bandwidth = 1000000}},
		{"after a link came or went", {.bandwidth = 1000000}, .rebuilds = true},
		{"hop limit 20", {.hop_limit = 20}},
		{"refused and explained", {.bandwidth = 1000000000000}, .explains = true},
		{"link-disjoint", {.disjoint = CSPF_LINK_DISJOINT}},
		{"node-disjoint", {.disjoint = CSPF_NODE_DISJOINT}},
		{"one included router", {.include.count = 1}},
	};
	json_t *rows = json_array();

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		json_array_append_new(rows, time_case(request->node, cases[i]));
	return json_pack("{so}", "rows", rows);
}

extern const struct protocol __real_te_protocol;
struct protocol __wrap_te_protocol;

__attribute__((constructor)) static void extend_protocol(void)
{
	static struct command commands[MAX_COMMANDS] = {
		{{"probe.originate"}, "flood a TE LSA", &parameters_kind, .run = run_originate},
		{{"probe.flood"}, "force a link's flood", &parameters_kind, .run = run_flood},
		{{"show.cspf-times"}, "time path computations", .run = run_show_times},
	};
	size_t count = 0;

	while (commands[count].run)
		count++;
	for (const struct command *each = __real_te_protocol.commands; each->run; each++)
		commands[count++] = *each;
	__wrap_te_protocol = __real_te_protocol;
	__wrap_te_protocol.commands = commands;
}
