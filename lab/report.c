#include "lab/commands.h"

#include <stdio.h>
#include <stdlib.h>

#include "lab/daemon.h"
#include "lab/wiring.h"

struct states {
	bool stopped[LAB_MAX_NODES];
	bool *cut; /* for each end */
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

static void print_end(const struct lab_end *a, const struct states *states)
{
	bool routed = a->link->routed;
	const char *state = states && states->cut[a->index] ? "cut" : "up";

	printf("%-15s %-15s %-18s ", a->node->name, a->port,
	       routed ? prefix_text(a->address).text : "-");
	end_row(routed && a->peer ? prefix_text(a->peer->address).text : "-",
	        states ? state : NULL);
}

/* A link has one row, and a segment one for each end. */
static void print_links(const struct lab_topology *topology, const struct states *states)
{
	printf("\n%-15s %-15s %-18s ", "A", "B", "A'S ADDRESS");
	end_row("B'S ADDRESS", states ? "STATE" : NULL);
	for (size_t i = 0; i < topology->link_count; i++)
		LAB_ENDS_FOREACH(end, &topology->links[i])
			if (!end->peer || end < end->peer)
				print_end(end, states);
}

void lab_print_plan(const struct lab_topology *topology)
{
	print_nodes(topology, NULL);
	print_links(topology, NULL);
}

bool lab_command_status(struct lab *lab, char *const words[], struct error *error)
{
	const struct lab_topology *topology = lab->topology;
	struct states states = {.cut = lab_wire_find_cuts(lab, error)};
	bool healthy = true;

	(void)words;
	if (!states.cut)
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
	free(states.cut);
	return healthy;
}
