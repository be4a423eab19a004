/* 50,000 signalled LSPs through one transit router: set-up time, memory, and CPU while held. */
#include <string.h>

#include "bench/clock.h"
#include "bench/report/table.h"
#include "bench/rig/chain.h"
#include "bench/rig/probe.h"

enum { ROUTERS = 3, LSPS = 50000, QUICK_LSPS = 500 };

static const double up_limit = 300, poll_interval = 0.05;
/* For acknowledgements, floods and copies of routes to end, which belong to setting up. */
static const double settle_time = 2;

static const char *const roles[ROUTERS] = {"ingress", "transit", "egress"};

static const struct column columns[] = {
	{"role", "Router", TABLE_TEXT},
	{"lsps", "LSPs", 0},
	{"up-seconds", "All up, s", 2},
	{"set-up-cpu-seconds", "CPU for that, s", 2},
	{"bytes-each", "Bytes each", 0},
	{"held-seconds", "Held, s", 0},
	{"held-cpu-percent", "CPU while held, %", 2},
	{0},
};

struct usage {
	double time, cpu_seconds[ROUTERS], megabytes[ROUTERS];
};

static struct usage usage_now(const struct chain *chain)
{
	struct usage usage = {clock_now()};

	for (unsigned i = 0; i < ROUTERS; i++) {
		usage.cpu_seconds[i] = process_cpu_seconds(&chain->routers[i].process);
		usage.megabytes[i] = process_resident_megabytes(&chain->routers[i].process);
	}
	return usage;
}

/* Keeps the first row, and stops. */
static bool keep_first(json_t *rows, void *context)
{
	json_t **first = context;

	*first = json_incref(json_array_get(rows, 0));
	return !*first;
}

/* Among the one with that name, or with NULL among all. The error says why it is down. */
static bool none_is_down(struct client *head, const char *name, struct error *error)
{
	json_t *match = json_pack("{ss ss* si}", "state", "down", "name", name, "limit", 1);
	json_t *row = NULL;

	if (!client_walk(head, "show.lsps", match, keep_first, &row, error))
		return false;
	if (!row)
		return true;
	error_set(error, "%s is down: %s", json_string_value(json_object_get(row, "name")),
	          json_string_value(json_object_get(row, "reason")));
	json_decref(row);
	return false;
}

/* Looking at them all is slow, so that waits for the last to be up, and does not count. */
static bool await_all(struct chain *chain, uint32_t count, struct usage *up, struct error *error)
{
	struct client *head = chain->routers[0].api;
	struct short_text last = short_text("lsp-%u", count);

	for (double deadline = clock_now() + up_limit; clock_now() < deadline;) {
		clock_sleep(poll_interval);
		for (unsigned i = 0; i < ROUTERS; i++)
			if (!process_check(&chain->routers[i].process, error))
				return false;
		if (!none_is_down(head, last.text, error))
			continue;
		*up = usage_now(chain);
		if (none_is_down(head, NULL, error))
			return true;
	}
	return fail(error, "after %g s, %s", up_limit, error->message);
}

/* An LSP that went down and came back would pass every other check. */
static bool nothing_changed(struct client *head, struct error *error)
{
	json_t *event;

	while ((event = client_next_event(head, 1, error))) {
		const char *name = json_string_value(json_object_get(event, "event")) ?: "";
		bool changed = strcmp(name, "lsp") == 0 || strcmp(name, "lsps") == 0;

		if (changed)
			error_set(error, "an LSP changed while they were held: %s",
			          json_string_value(json_object_get(event, "reason"))
			                  ?: "it came up");
		json_decref(event);
		if (changed)
			return false;
	}
	return client_error_code(head) == CLIENT_TIMED_OUT;
}

static bool measure(struct chain *chain, struct bench *bench, json_t *table, struct error *error)
{
	uint32_t count = bench->quick ? QUICK_LSPS : LSPS;
	struct usage idle = usage_now(chain), up;

	if (!chain_add_lsps(chain, count, error) || !await_all(chain, count, &up, error))
		return false;
	clock_sleep(settle_time);
	if (!chain_call(chain, "subscribe", NULL, error))
		return false;

	struct usage start = usage_now(chain);

	clock_sleep(bench->seconds);

	struct usage end = usage_now(chain);
	double held = end.time - start.time;

	if (!nothing_changed(chain->routers[0].api, error) || !probe_chain(bench, count, error))
		return false;
	for (unsigned i = 0; i < ROUTERS; i++)
		TABLE_ADD(table, {.text = roles[i]}, {count}, {up.time - idle.time},
		          {up.cpu_seconds[i] - idle.cpu_seconds[i]},
		          {(end.megabytes[i] - idle.megabytes[i]) * (1 << 20) / count}, {held},
		          {100 * (end.cpu_seconds[i] - start.cpu_seconds[i]) / held});
	return true;
}

static bool run(struct bench *bench, struct error *error)
{
	json_t *table = table_create(bench, "lsp-scale",
	                             "LSPs through one transit router (targets for 50,000: "
	                             "under 30 s, 4,096 bytes each and 10% of a core)",
	                             columns);
	bool measured = true;

	for (unsigned round = 0; measured && round < bench->rounds; round++) {
		struct chain chain;

		measured = chain_start(&chain, bench, ROUTERS, error) &&
		           measure(&chain, bench, table, error);
		measured = chain_stop(&chain, measured, error);
	}
	return measured;
}

const struct benchmark lsp_scale_benchmark = {
	.name = "lsp-scale",
	.summary = "50,000 signalled LSPs: set-up time, memory, and CPU while they are held",
	.seconds = 30,
	.rounds = 1,
	.run = run,
};
