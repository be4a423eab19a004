#include "lab/commands.h"

#include <stdio.h>
#include <stdlib.h>

#include "lab/daemon.h"
#include "lab/plan/drawing.h"
#include "lab/program.h"
#include "lab/wiring.h"

struct states {
	bool stopped[LAB_MAX_NODES], cut[LAB_MAX_LINKS];
};

static struct short_text address_text(uint32_t address)
{
	return address ? ipv4_text(address) : short_text("-");
}

/* Prints a row's last plain column, and then its state if there is one. */
static void end_row(const char *last, const char *state)
{
	if (state)
		printf("%-18s %s\n", last, state);
	else
		puts(last);
}

static void print_nodes(const struct lab_topology *topology, const struct states *states)
{
	printf("%-15s %-15s ", "NODE", "KIND");
	end_row("ADDRESS", states ? "STATE" : NULL);
	for (size_t i = 0; i < topology->node_count; i++) {
		const struct lab_node *node = &topology->nodes[i];

		printf("%-15s %-15s ", node->name, node->is_router ? "router" : "host");
		end_row(address_text(node->address).text, !states              ? NULL
		                                          : states->stopped[i] ? "down"
		                                                               : "up");
	}
	for (size_t i = 0; i < topology->alias_count; i++) {
		const struct lab_alias *alias = &topology->aliases[i];

		printf("%-15s on %-12s %s\n", alias->name, alias->host->name,
		       ipv4_text(alias->address).text);
	}
}

static void print_links(const struct lab_topology *topology, const struct states *states)
{
	printf("\n%-15s %-15s %-18s ", "A", "B", "A'S ADDRESS");
	end_row("B'S ADDRESS", states ? "STATE" : NULL);
	for (size_t i = 0; i < topology->link_count; i++) {
		const struct lab_link *link = &topology->links[i];
		const struct lab_end *a = link->ends, *b = a->peer;

		printf("%-15s %-15s %-18s ", a->node->name, a->port,
		       link->routed ? prefix_text(a->address).text : "-");
		end_row(link->routed ? prefix_text(b->address).text : "-", !states          ? NULL
		                                                           : states->cut[i] ? "cut"
		                                                                            : "up");
	}
}

void lab_print_plan(const struct lab_topology *topology)
{
	print_nodes(topology, NULL);
	print_links(topology, NULL);
}

bool lab_command_status(struct lab *lab, char *const words[], struct error *error)
{
	const struct lab_topology *topology = lab->topology;
	struct states states = {0};
	bool healthy = true;

	(void)words;
	if (!lab_wire_find_cuts(lab, states.cut, error))
		return false;
	for (size_t i = 0; i < topology->router_count; i++) {
		const struct lab_node *router = &topology->nodes[i];

		states.stopped[i] = !lab_daemon_answers(lab, router);
		if (states.stopped[i] && healthy)
			healthy = fail(error, "%s does not answer; see why in %s", router->name,
			               lab_router_path(lab, router, "lsrd.log").text);
	}
	print_nodes(topology, &states);
	print_links(topology, &states);
	return healthy;
}

bool lab_command_map(struct lab *lab, char *const words[], struct error *error)
{
	bool cut[LAB_MAX_LINKS], as_dot = words[0];

	if (!lab_wire_find_cuts(lab, cut, error))
		return false;
	char *drawing = lab_drawing_text(lab->topology, cut);
	struct lab_program graphviz = {LAB_WORDS("dot", "-Tsvg"), .input = drawing,
	                               .show_output = true};
	bool drawn = true;

	if (as_dot)
		fputs(drawing, stdout);
	else if (!lab_program_run(graphviz, error))
		drawn = fail(error, "%s (it is part of Graphviz, which 'map --dot' does without)",
		             error->message);
	free(drawing);
	return drawn;
}
