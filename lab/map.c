/* `lsr-lab map`: the topology, with the TE database and the traffic as they are now. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "lab/commands.h"
#include "lab/daemon.h"
#include "lab/patience.h"
#include "lab/plan/drawing.h"
#include "lab/program.h"
#include "lab/wiring.h"

struct sample {
	json_t *ports; /* NULL if the router does not answer */
	double time;
};

static uint64_t row_number(const json_t *row, const char *key)
{
	return (uint64_t)lab_row_number(row, key);
}

/* 0 if it has none. */
static uint32_t row_address(const json_t *row, const char *key)
{
	struct error ignored;
	uint32_t address;

	return ipv4_parse(lab_row_text(row, key), &address, &ignored) ? address : 0;
}

/* The fullest one, as a router that is cut off knows least. NULL if none has a link. */
static json_t *fetch_database(const struct lab *lab, const struct lab_node **source)
{
	json_t *best = NULL;
	struct error ignored;

	for (size_t i = 0; i < lab->topology->router_count; i++) {
		const struct lab_node *router = &lab->topology->nodes[i];
		json_t *rows = lab_daemon_rows(lab, router, "show.te.links", NULL, &ignored);

		if (json_array_size(rows) > json_array_size(best)) {
			json_decref(best);
			best = json_incref(rows);
			*source = router;
		}
		json_decref(rows);
	}
	return best;
}

/* By its address; or, if it is unnumbered, the first to that router which has no row yet. */
static const struct lab_end *end_of_row(const struct lab_topology *topology,
                                        const struct lab_view *view, const json_t *row)
{
	const struct lab_node *from = lab_router_with_id(topology, row_address(row, "from"));
	uint32_t local = row_address(row, "address"), to = row_address(row, "to");
	const struct lab_end *end;

	if (!from)
		return NULL;
	STAILQ_FOREACH(end, &from->ends, next)
		if (local ? end->address.address == local
		          : !end->link->routed && end->peer && end->peer->node->address == to &&
		                    !view->loads[end->index].advertised)
			break;
	return end;
}

static void place_rows(const struct lab_topology *topology, struct lab_view *view,
                       const json_t *rows)
{
	const json_t *row;
	size_t i;

	view->loads = memory_zeroed((topology->end_count + 1) * sizeof *view->loads);
	view->others = memory_zeroed(json_array_size(rows) * sizeof *view->others);
	json_array_foreach(rows, i, row) {
		const struct lab_end *end = end_of_row(topology, view, row);
		struct lab_load load = {true, row_number(row, "bandwidth"),
		                        row_number(row, "reserved")};

		if (strcmp(lab_row_text(row, "state"), "up") != 0)
			continue;
		if (end)
			view->loads[end->index] = load;
		else
			view->others[view->other_count++] = (struct lab_other_link){
				row_address(row, "from"), row_address(row, "to"), load};
	}
}

static struct sample take_sample(const struct lab *lab, const struct lab_node *router)
{
	struct error ignored;
	json_t *ports = lab_daemon_rows(lab, router, "show.ports", NULL, &ignored);

	return (struct sample){ports, lab_now()};
}

static uint64_t counter(struct sample sample, const char *port, const char *key)
{
	const json_t *row;
	size_t i;

	json_array_foreach(sample.ports, i, row)
		if (strcmp(lab_row_text(row, "name"), port) == 0)
			return row_number(row, key);
	return 0;
}

/* 0 if the counters were cleared in between. */
static uint64_t rate_between(struct sample first, struct sample second, const char *port,
                             const char *key)
{
	uint64_t before = counter(first, port, key), after = counter(second, port, key);

	if (!first.ports || after < before)
		return 0;
	return (uint64_t)((double)(after - before) * 8 / (second.time - first.time));
}

/* Over one second. What a host sends is what its router receives. */
static void measure_traffic(const struct lab *lab, struct lab_load *loads)
{
	const struct lab_topology *topology = lab->topology;
	struct sample first[LAB_MAX_NODES] = {0};
	const struct lab_end *end;

	for (size_t i = 0; i < topology->router_count; i++)
		first[i] = take_sample(lab, &topology->nodes[i]);
	lab_sleep(1);
	for (size_t i = 0; i < topology->router_count; i++) {
		struct sample second = take_sample(lab, &topology->nodes[i]);

		STAILQ_FOREACH(end, &topology->nodes[i].ends, next) {
			loads[end->index].traffic =
				rate_between(first[i], second, end->port, "tx-bytes");
			if (end->peer && !end->peer->node->is_router)
				loads[end->peer->index].traffic =
					rate_between(first[i], second, end->port, "rx-bytes");
		}
		json_decref(first[i].ports);
		json_decref(second.ports);
	}
}

static char *draw(const struct lab *lab, const bool cut[])
{
	struct lab_view view = {cut};
	json_t *database = fetch_database(lab, &view.source);

	if (database) {
		place_rows(lab->topology, &view, database);
		measure_traffic(lab, view.loads);
	}
	char *drawing = lab_drawing_text(lab->topology, &view);
	json_decref(database);
	free(view.loads);
	free(view.others);
	return drawing;
}

bool lab_command_map(struct lab *lab, char *const words[], struct error *error)
{
	bool *cut = lab_wire_find_cuts(lab, error), as_dot = words[0];

	if (!cut)
		return false;
	char *drawing = draw(lab, cut);
	struct lab_program graphviz = {LAB_WORDS("dot", "-Tsvg"), .input = drawing,
	                               .show_output = true};
	bool drawn = true;

	if (as_dot)
		fputs(drawing, stdout);
	else if (!lab_program_run(graphviz, error))
		drawn = fail(error, "%s (it is part of Graphviz, which 'map --dot' does without)",
		             error->message);
	free(drawing);
	free(cut);
	return drawn;
}
