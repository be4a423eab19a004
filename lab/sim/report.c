#include "lab/sim/report.h"

#include <inttypes.h>
#include <string.h>

#include "cli/report.h"
#include "lab/sim/channels.h"
#include "lab/sim/check.h"
#include "lab/sim/vty.h"

enum { MAX_LSP_PROBLEMS = 10 };

static const char *text_at(const json_t *object, const char *key)
{
	return json_string_value(json_object_get(object, key));
}

static double number_at(const json_t *object, const char *key)
{
	return json_number_value(json_object_get(object, key));
}

static json_t *traffic_json(const struct sim *sim)
{
	json_t *all = json_object();

	for (unsigned channel = CHANNEL_NONE + 1; channel < CHANNEL_COUNT; channel++) {
		const struct sim_traffic *traffic = &sim->network.traffic[channel];
		json_object_set_new(all, sim_channels[channel].name,
		                    json_pack("{sI sI sI sI sI}", "sent", (json_int_t)traffic->sent,
		                              "bytes", (json_int_t)traffic->bytes, "delivered",
		                              (json_int_t)traffic->delivered, "lost",
		                              (json_int_t)traffic->lost, "duplicated",
		                              (json_int_t)traffic->duplicated));
	}
	return all;
}

/* The LSPs of the routers that are running, as their head ends see them. */
static json_t *lsps_json(struct sim *sim)
{
	json_t *problems = json_array();
	json_int_t up = 0, down = 0;

	for (struct host *router = sim->routers;
	     router < sim->routers + sim->topology->router_count; router++) {
		struct error error = {0};
		const json_t *row;
		size_t i;

		if (!router->node)
			continue;
		json_t *rows = sim_vty_rows(router, "show.lsps", &error);
		if (!rows)
			sim_fail(sim, "%s did not list its LSPs: %s", router->plan->name,
			         error.message);
		json_array_foreach(rows, i, row) {
			if (strcmp(text_at(row, "state"), "up") == 0)
				up++;
			else if (down++ < MAX_LSP_PROBLEMS)
				json_array_append_new(problems,
				                      json_pack("{ss ss ss}", "node",
				                                router->plan->name, "name",
				                                text_at(row, "name"), "reason",
				                                text_at(row, "reason")));
		}
		json_decref(rows);
	}
	return json_pack("{sI sI so}", "up", up, "down", down, "problems", problems);
}

static void print_json(const struct sim *sim, const json_t *lsps, const json_t *check)
{
	enum { DIGITS = 15 }; /* enough for nanoseconds, and too few to show binary fractions */
	json_t *report = json_pack(
		"{sI sI sI sb sf sf so sO sO sO sI sO sO}", "seed", (json_int_t)sim->settings.seed,
		"routers", (json_int_t)sim->topology->router_count, "links",
		(json_int_t)sim->topology->link_count, "converged", sim->converged, "converged-at",
		sim_seconds(sim->last_change), "ended-at", sim_seconds(sim->now), "packets",
		traffic_json(sim), "faults", sim->faults, "script", sim->results, "warnings",
		sim->warnings, "warning-count", (json_int_t)sim->warning_count, "lsps", lsps,
		"check", check);

	json_dumpf(report, stdout, JSON_REAL_PRECISION(DIGITS));
	putchar('\n');
	json_decref(report);
}

static void print_verdict(const json_t *verdict)
{
	const char *reason = text_at(verdict, "reason");

	printf("%s at %s%s%s\n", text_at(verdict, "outcome"), text_at(verdict, "at"),
	       reason ? ": " : "", reason ?: "");
}

static void print_path(const json_t *path)
{
	const json_t *hop, *label;
	size_t i, j;

	json_array_foreach(json_object_get(path, "hops"), i, hop) {
		const json_t *labels = json_object_get(hop, "labels");
		printf("%s -", text_at(hop, "node"));
		json_array_foreach(labels, j, label)
			printf("%c%.0f", j ? ',' : '[', json_number_value(label));
		printf("%s> ", json_array_size(labels) ? "]-" : "");
	}
	print_verdict(path);
}

static void print_check(const json_t *check)
{
	const json_t *problem;
	size_t i;

	printf("Of %.0f pairs: %.0f delivered, %.0f unreachable, %.0f black holes, %.0f loops.\n",
	       number_at(check, "pairs"), number_at(check, "delivered"),
	       number_at(check, "unreachable"), number_at(check, "black-holes"),
	       number_at(check, "loops"));
	json_array_foreach(json_object_get(check, "problems"), i, problem) {
		printf("  %s to %s: ", text_at(problem, "from"), text_at(problem, "to"));
		print_verdict(problem);
	}
}

static void print_entry(const json_t *entry)
{
	const json_t *walk = json_object_get(entry, "walk");
	const char *step = text_at(entry, "step");
	json_t *item;
	size_t i;

	printf("[%.3f s] %s", number_at(entry, "time"), step);
	if (strstr(step, " *") == strchr(step, ' ') && text_at(entry, "node"))
		printf(" (%s)", text_at(entry, "node"));
	printf("\n%s", text_at(entry, "text") ?: "");
	if (text_at(entry, "error"))
		printf("Refused: %s\n", text_at(entry, "error"));
	json_array_foreach(json_object_get(entry, "events"), i, item)
		report_event(&(struct output){stdout}, item, false);
	json_array_foreach(json_object_get(walk, "paths"), i, item)
		print_path(item);
	if (json_object_get(entry, "check"))
		print_check(json_object_get(entry, "check"));
}

static void print_entries(const char *title, const json_t *entries)
{
	const json_t *entry;
	size_t i;

	if (!json_array_size(entries))
		return;
	puts(title);
	json_array_foreach(entries, i, entry)
		print_entry(entry);
	putchar('\n');
}

static void print_warnings(const struct sim *sim)
{
	const json_t *warning;
	size_t i;

	printf("Warnings: %zu.\n", sim->warning_count);
	json_array_foreach(sim->warnings, i, warning)
		printf("  [%.3f s] %s %s: %s\n", number_at(warning, "time"),
		       text_at(warning, "node"), text_at(warning, "level"),
		       text_at(warning, "message"));
}

static void print_lsps(const json_t *lsps)
{
	const json_t *problems = json_object_get(lsps, "problems"), *problem;
	size_t up = (size_t)number_at(lsps, "up"), down = (size_t)number_at(lsps, "down"), i;

	if (up || down)
		printf("LSPs: %zu up, %zu down.\n", up, down);
	json_array_foreach(problems, i, problem)
		printf("  %s at %s: %s\n", text_at(problem, "name"), text_at(problem, "node"),
		       text_at(problem, "reason"));
	if (down > json_array_size(problems))
		puts("  For the rest, add the step 'end ctl * show lsps state down'.");
}

static void print_text(const struct sim *sim, const json_t *lsps, const json_t *check)
{
	print_entries("Random faults:", sim->faults);
	print_entries("Script:", sim->results);
	printf("Ran %zu routers and %zu links for %.3f s, with seed %" PRIu64 ".\n",
	       sim->topology->router_count, sim->topology->link_count, sim_seconds(sim->now),
	       sim->settings.seed);
	printf("%s at %.3f s.\n",
	       sim->converged ? "Converged" : "Not yet quiet; tables last changed",
	       sim_seconds(sim->last_change));
	for (unsigned channel = CHANNEL_NONE + 1; channel < CHANNEL_COUNT; channel++) {
		const struct sim_traffic *traffic = &sim->network.traffic[channel];
		if (traffic->sent)
			printf("Packets of %s: %" PRIu64 " sent (%" PRIu64 " bytes), %" PRIu64
			       " delivered, %" PRIu64 " lost, %" PRIu64 " duplicated.\n",
			       sim_channels[channel].name, traffic->sent, traffic->bytes,
			       traffic->delivered, traffic->lost, traffic->duplicated);
	}
	print_warnings(sim);
	print_lsps(lsps);
	print_check(check);
}

void sim_report(struct sim *sim)
{
	json_t *check = sim_check(sim), *lsps = lsps_json(sim);

	if (json_array_size(json_object_get(check, "problems")))
		sim_fail(sim,
		         "the final check found %.0f black holes and %.0f loops; follow one with "
		         "the step 'end walk FROM TO'",
		         number_at(check, "black-holes"), number_at(check, "loops"));
	(sim->json ? print_json : print_text)(sim, lsps, check);
	json_decref(lsps);
	json_decref(check);
}
