/* How long a tenant takes to set up and tear down connections through its own socket. */
#include "bench/clock.h"
#include "bench/report/table.h"
#include "bench/rig/entries.h"
#include "bench/rig/sandbox.h"
#include "bench/statistics.h"

#define TENANT_SOCKET SANDBOX_FOLDER "/tenant.api"

enum { CONNECTIONS = 1000, MAX_REQUEST_RATE = 1000000 };
enum { ADD, DELETE, STEPS };

static const char *const methods[STEPS] = {"add.label", "del.label"};

static const struct column columns[] = {
	{"connection", "Connection", TABLE_TEXT},
	{"method", "Method", TABLE_TEXT},
	{"pipelined-us", "Pipelined us", 1},
	{"fastest-us", "Fastest batch", 1},
	{"slowest-us", "Slowest batch", 1},
	{"alone-us", "Alone us", 1},
	{0},
};

struct tenant {
	struct client *api;
	struct load *load;
	uint64_t guarantee;
};

/* Sends `count` requests, then takes their answers, and samples the microseconds for each. */
static bool time_requests(const struct tenant *tenant, unsigned step, uint32_t first,
                          uint32_t count, struct samples *times, struct error *error)
{
	double start = clock_now();

	for (uint32_t entry = first; entry < first + count; entry++) {
		struct entries one = {FRAME_SWAP, entry, 1, NULL, tenant->guarantee};

		client_send(tenant->api, methods[step],
		            step == ADD ? entries_to_add(one) : entries_to_delete(one));
	}
	for (uint32_t answer = 0; answer < count; answer++) {
		json_t *result = client_receive(tenant->api, error);

		if (!result)
			return fail(error, "%s: %s", methods[step], error->message);
		json_decref(result);
	}
	samples_add(times, (clock_now() - start) * 1e6 / count);
	return true;
}

static bool time_step(const struct tenant *tenant, unsigned step, uint32_t batch,
                      struct samples *times, struct error *error)
{
	for (uint32_t first = 0; first < CONNECTIONS; first += batch)
		if (!time_requests(tenant, step, first, batch, &times[step], error))
			return false;
	return true;
}

/* Sets up and tears down all the connections, again and again. The first lot must carry frames. */
static bool cycle(const struct bench *bench, const struct tenant *tenant, uint32_t batch,
                  struct samples *times, struct error *error)
{
	struct traffic traffic = {FRAME_SWAP, CONNECTIONS, FRAME_MIN_SIZE};
	double end = clock_now() + bench->seconds * bench->rounds;
	bool proven = false;

	do {
		if (!time_step(tenant, ADD, batch, times, error) ||
		    (!proven && !saturate_warm_up(tenant->load, traffic, error)) ||
		    !time_step(tenant, DELETE, batch, times, error))
			return false;
		proven = true;
	} while (clock_now() < end);
	return true;
}

static bool measure_kind(const struct bench *bench, json_t *table, struct tenant *tenant,
                         uint64_t guarantee, struct error *error)
{
	struct samples pipelined[STEPS] = {0}, alone[STEPS] = {0};

	tenant->guarantee = guarantee;

	bool measured = cycle(bench, tenant, CONNECTIONS, pipelined, error) &&
	                cycle(bench, tenant, 1, alone, error);

	for (unsigned step = 0; step < STEPS; step++) {
		struct summary batches = samples_finish(&pipelined[step]);
		double round_trip = samples_finish(&alone[step]).median;

		if (measured)
			TABLE_ADD(table, {.text = guarantee ? "guaranteed" : "best effort"},
			          {.text = methods[step]}, {batches.median}, {batches.minimum},
			          {batches.maximum}, {round_trip});
	}
	return measured;
}

static struct client *add_tenant(struct router *router, struct error *error)
{
	/* One label more, as the last connection's outgoing label must be the tenant's too. */
	struct entries labels = {FRAME_SWAP, 0, CONNECTIONS + 1, "tenant"};
	json_t *keys = entries_switchlet(labels, ENTRIES_AMPLE_BANDWIDTH);

	json_object_update_new(keys, json_pack("{ss si}", "socket", TENANT_SOCKET, "request-rate",
	                                       MAX_REQUEST_RATE));
	if (!router_call(router, "add.switchlet", keys, error))
		return NULL;
	return client_connect(TENANT_SOCKET, CLIENT_DEFAULT_TIMEOUT_MS, error);
}

static bool run(struct bench *bench, struct error *error)
{
	json_t *table = table_create(bench, "setup",
	                             "Microseconds for each request on a switchlet's socket "
	                             "(target: 50 when pipelined)",
	                             columns);
	struct router router;
	struct tenant tenant = {.load = &router.forwarder.load};

	if (router_start(&router, bench, ROUTER_MEMIF, error))
		tenant.api = add_tenant(&router, error);

	bool done = tenant.api && measure_kind(bench, table, &tenant, 0, error) &&
	            measure_kind(bench, table, &tenant, ENTRIES_MEGABIT, error);

	client_close(tenant.api);
	return router_stop(&router, done, error);
}

const struct benchmark setup_benchmark = {
	.name = "setup",
	.summary = "Connection set-up and teardown through a switchlet's socket",
	.seconds = 2,
	.rounds = 1,
	.run = run,
};
