#include "lab/convergence.h"

#include <string.h>
#include <sys/param.h>

#include "lab/daemon.h"
#include "lab/patience.h"
#include "lab/plan/setting.h"

enum { PATIENCE_SECONDS = 30, LSP_PATIENCE_SECONDS = 10, USUAL_LSA_INTERVAL = 5 };

#define POLL_SECONDS 0.2

/* What the routers say at one time. A router without OSPF has NULL. */
struct survey {
	const struct lab *lab;
	json_t *ports[LAB_MAX_NODES], *neighbors[LAB_MAX_NODES];
	json_t *sequences;    /* of every router's LSAs */
	double longest_pause; /* that a router may make before its next LSA and SPF */
	double longest_wait;  /* before an election */
};

static bool says(const json_t *row, const char *key, const char *text)
{
	return strcmp(lab_row_text(row, key), text) == 0;
}

static void note_timers(struct survey *survey, const json_t *settings, const json_t *ports)
{
	double interval = lab_row_number(settings, "min-ls-interval");
	double spf = MAX(lab_row_number(settings, "spf-delay"),
	                 lab_row_number(settings, "spf-max-hold"));
	const json_t *port;
	size_t i;

	if (interval == 0)
		interval = MIN(USUAL_LSA_INTERVAL, 2 * lab_row_number(settings, "hello-interval"));
	survey->longest_pause = MAX(survey->longest_pause, MAX(interval, spf));
	json_array_foreach(ports, i, port)
		survey->longest_wait =
			MAX(survey->longest_wait, lab_row_number(port, "dead-interval"));
}

static bool ask_router(struct survey *survey, size_t index, struct error *error)
{
	const struct lab *lab = survey->lab;
	const struct lab_node *router = &lab->topology->nodes[index];
	json_t *settings = lab_daemon_rows(lab, router, "show.ospf", NULL, error);
	json_t *database = lab_daemon_rows(lab, router, "show.ospf.database", NULL, error), *lsa;
	size_t i;

	survey->ports[index] = lab_daemon_rows(lab, router, "show.ospf.ports", NULL, error);
	survey->neighbors[index] = lab_daemon_rows(lab, router, "show.ospf.neighbors", NULL, error);
	bool answered = settings && database && survey->ports[index] && survey->neighbors[index];

	note_timers(survey, json_array_get(settings, 0), survey->ports[index]);
	json_array_foreach(database, i, lsa)
		json_array_append(survey->sequences, json_object_get(lsa, "sequence"));
	json_decref(settings);
	json_decref(database);
	return answered || fail(error, "%s: %s", router->name, error->message);
}

/* The row of `show ospf ports`, if OSPF looks for neighbours at that end. */
static const json_t *active_port(const struct survey *survey, const struct lab_end *end)
{
	const json_t *port;
	size_t i;

	json_array_foreach(survey->ports[end->node - survey->lab->topology->nodes], i, port)
		if (says(port, "port", end->port))
			return says(port, "state", "passive") ? NULL : port;
	return NULL;
}

/* What keeps the router at `end` from being done with the one at `other`, or NULL. */
static const char *obstacle(const struct survey *survey, const struct lab_end *end,
                            const struct lab_end *other)
{
	const json_t *port = active_port(survey, end), *neighbor;
	struct short_text id = ipv4_text(other->node->address);
	size_t i;

	json_array_foreach(survey->neighbors[end->node - survey->lab->topology->nodes], i,
	                   neighbor) {
		if (!says(neighbor, "port", end->port) || !says(neighbor, "router-id", id.text))
			continue;
		bool needs_no_more = says(neighbor, "state", "2-way") &&
		                     says(neighbor, "role", "dr-other") &&
		                     says(port, "state", "dr-other");
		if (!needs_no_more && !says(neighbor, "state", "full"))
			return lab_row_text(neighbor, "reason");
		return lab_row_number(neighbor, "unacknowledged") > 0 ? "LSAs are unacknowledged"
		                                                      : NULL;
	}
	return *lab_row_text(port, "reason") ? lab_row_text(port, "reason") : "no Hello has come";
}

static bool link_is_done(const struct survey *survey, const struct lab_link *link,
                         struct error *error)
{
	LAB_ENDS_FOREACH(end, link) {
		LAB_ENDS_FOREACH(other, link) {
			if (other == end || !active_port(survey, end) ||
			    !active_port(survey, other))
				continue;
			const char *reason = obstacle(survey, end, other);
			if (reason)
				return lab_fail(error, link->line, "%s is not adjacent to %s: %s",
				                end->node->name, other->node->name, reason);
		}
	}
	return true;
}

/* True if every adjacency is up. The caller takes `sequences`. */
static bool take_survey(struct survey *survey, struct error *error)
{
	const struct lab_topology *topology = survey->lab->topology;
	bool done = true;

	survey->sequences = json_array();
	for (size_t i = 0; done && i < topology->router_count; i++)
		done = !lab_runs_ospf(topology, &topology->nodes[i]) ||
		       ask_router(survey, i, error);
	for (size_t i = 0; done && i < topology->link_count; i++)
		done = link_is_done(survey, &topology->links[i], error);
	for (size_t i = 0; i < topology->router_count; i++) {
		json_decref(survey->ports[i]);
		json_decref(survey->neighbors[i]);
		survey->ports[i] = survey->neighbors[i] = NULL;
	}
	return done;
}

/* Full adjacencies are not enough, as the LSAs that tell of them may still be held back. */
bool lab_await_ospf(const struct lab *lab, struct error *error)
{
	struct survey survey = {lab};
	double start = lab_now(), quiet_since = start;
	json_t *earlier = NULL;
	bool converged = true, in_time = true;

	for (size_t i = 0; i < lab->topology->router_count; i++)
		converged &= !lab_runs_ospf(lab->topology, &lab->topology->nodes[i]);
	while (!converged && in_time && !lab_interrupted) {
		double now = lab_now();

		*error = (struct error){"its databases keep changing"};
		if (!take_survey(&survey, error) || !json_equal(survey.sequences, earlier))
			quiet_since = lab_now();
		json_decref(earlier);
		earlier = survey.sequences;
		converged = now - quiet_since > survey.longest_pause;
		in_time = now - start <
		          PATIENCE_SECONDS + 2 * (survey.longest_wait + survey.longest_pause);
		if (!converged)
			lab_sleep(POLL_SECONDS);
	}
	json_decref(earlier);
	if (converged)
		*error = (struct error){0};
	else
		error_prefix(error, "OSPF did not converge in %.0f s: ", lab_now() - start);
	return converged;
}

/* An LSP that stays down is no reason to remove the lab, where its cause can be looked into. */
static bool await_lsps(const struct lab *lab, const struct lab_node *router, struct error *error)
{
	struct short_text awaited = {0};
	time_t deadline = 0;

	for (bool waiting = true; waiting;) {
		json_t *rows =
			lab_daemon_rows(lab, router, "show.lsps",
		                        json_pack("{ss si}", "state", "down", "limit", 1), error);
		const json_t *down = json_array_get(rows, 0);
		if (!rows)
			return fail(error, "%s: %s", router->name, error->message);
		if (!says(down, "name", awaited.text)) {
			awaited = short_text("%s", lab_row_text(down, "name"));
			deadline = lab_deadline(LSP_PATIENCE_SECONDS);
		}
		waiting = down && lab_pause(deadline);
		if (down && !waiting && !lab_interrupted)
			fprintf(stderr, "lsr-lab: %s's LSP %s is down: %s\n", router->name,
			        awaited.text, lab_row_text(down, "reason"));
		json_decref(rows);
	}
	return !lab_interrupted || fail(error, "%s's LSPs were not yet up", router->name);
}

bool lab_await_lsps(const struct lab *lab, struct error *error)
{
	for (size_t i = 0; i < lab->topology->router_count; i++)
		if (!await_lsps(lab, &lab->topology->nodes[i], error))
			return false;
	return true;
}
