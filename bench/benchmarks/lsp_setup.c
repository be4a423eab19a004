/* How long one signalled LSP takes to come up over four hops. */
#include <string.h>

#include "bench/clock.h"
#include "bench/report/table.h"
#include "bench/rig/chain.h"
#include "bench/rig/probe.h"
#include "bench/statistics.h"

enum { HOPS = 4, UP_WAIT_MS = 30000 };

/* Lets the routers fall asleep, and keeps below the rate at which events are summarized. */
static const double rest_time = 0.15;
/* The first router knows a path while OSPF is still busy at the others. */
static const double settle_time = 2;

static const struct column columns[] = {
	{"hops", "Hops", 0},
	{"set-ups", "Set-ups", 0},
	{"first-ms", "First ms", 2},
	{"median-ms", "Median ms", 2},
	{"least-ms", "Least ms", 2},
	{"most-ms", "Most ms", 2},
	{0},
};

static bool holds(json_t *event, const char *key, const char *text)
{
	return strcmp(json_string_value(json_object_get(event, key)) ?: "", text) == 0;
}

static bool await_up(struct client *head, struct error *error)
{
	for (bool up = false; !up;) {
		json_t *event = client_next_event(head, UP_WAIT_MS, error);

		if (!event)
			return fail(error, "the LSP did not come up: %s", error->message);
		up = holds(event, "event", "lsp") && holds(event, "state", "up");
		json_decref(event);
	}
	return true;
}

static bool set_up_once(struct chain *chain, struct bench *bench, double *milliseconds,
                        struct error *error)
{
	clock_sleep(rest_time);

	double start = clock_now();

	if (!chain_add_lsps(chain, 1, error) || !await_up(chain->routers[0].api, error))
		return false;
	*milliseconds = (clock_now() - start) * 1e3;
	return probe_chain(bench, 1, error) &&
	       chain_call(chain, "del.lsp", json_pack("{ss}", "name", "lsp-1"), error);
}

static bool measure(struct chain *chain, struct bench *bench, struct error *error)
{
	json_t *table = table_create(
		bench, "lsp-setup", "From `add lsp` until it is up (target: under 10 ms)", columns);
	struct samples times = {0};
	double first, time;

	clock_sleep(settle_time);
	if (!chain_call(chain, "subscribe", NULL, error) ||
	    !set_up_once(chain, bench, &first, error))
		return false;

	double end = clock_now() + bench->seconds * bench->rounds;
	bool measured;

	while ((measured = set_up_once(chain, bench, &time, error))) {
		samples_add(&times, time);
		if (clock_now() > end)
			break;
	}

	size_t count = times.count;
	struct summary all = samples_finish(&times);

	if (measured)
		TABLE_ADD(table, {HOPS}, {count}, {first}, {all.median}, {all.minimum},
		          {all.maximum});
	return measured;
}

static bool run(struct bench *bench, struct error *error)
{
	struct chain chain;
	bool measured =
		chain_start(&chain, bench, HOPS + 1, error) && measure(&chain, bench, error);

	return chain_stop(&chain, measured, error);
}

const struct benchmark lsp_setup_benchmark = {
	.name = "lsp-setup",
	.summary = "The time for a signalled LSP to come up over four hops",
	.seconds = 5,
	.rounds = 1,
	.run = run,
};
