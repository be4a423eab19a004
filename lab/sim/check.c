#include "lab/sim/check.h"

#include "lab/sim/router.h"
#include "lab/sim/walk.h"

struct check {
	const struct sim *sim;
	bool filtered;                 /* so where a packet goes may depend on its source */
	bool connected[LAB_MAX_NODES]; /* to the destination in hand */
	json_int_t outcomes[SIM_LOOP + 1], unreachable;
	json_t *problems;
};

static bool takes_part(const struct sim *sim, const struct lab_node *node)
{
	return node->address && (!node->is_router || sim_router_of(sim, node)->node);
}

static bool carries_ip(const struct sim *sim, const struct lab_end *end)
{
	const struct sim_port *port = sim_port_at(sim, end);

	return sim_end_is_mended(sim, end) &&
	       (end->node->is_router ? port && port->role.address.address && !port->role.shut_down
	                             : end->link->routed);
}

/* Marks all that have working links to `node`, through routers. */
static void mark_connected(struct check *check, const struct lab_node *node, bool is_destination)
{
	bool *connected = &check->connected[node - check->sim->topology->nodes];
	const struct lab_end *own;

	if (*connected)
		return;
	*connected = true;
	if (!node->is_router && !is_destination)
		return;
	STAILQ_FOREACH(own, &node->ends, next)
		LAB_ENDS_FOREACH(end, own->link)
			if (carries_ip(check->sim, own) && carries_ip(check->sim, end))
				mark_connected(check, end->node, false);
}

/* A loss is no black hole where there is no way, or where the lab file asks for no routes. */
static bool is_excused(const struct check *check, const struct lab_node *from,
                       struct sim_verdict verdict)
{
	const struct lab_topology *topology = check->sim->topology;

	return !check->connected[from - topology->nodes] ||
	       (strcmp(verdict.reason, drop_reason_name(DROP_NO_ROUTE)) == 0 &&
	        !topology->static_routes && !lab_runs_ospf(topology, verdict.at));
}

static void check_pair(struct check *check, struct sim_walker *walker, const struct lab_node *from)
{
	if (check->filtered)
		sim_walker_forget(walker);
	walker->flow.source = from->address;
	struct sim_verdict verdict = sim_walker_judge(walker, &(struct sim_packet){from});

	if (verdict.outcome == SIM_BLACK_HOLE && is_excused(check, from, verdict)) {
		check->unreachable++;
		return;
	}
	check->outcomes[verdict.outcome]++;
	if (verdict.outcome == SIM_DELIVERED ||
	    json_array_size(check->problems) == SIM_MAX_LISTED_PROBLEMS)
		return;
	json_t *problem = json_pack("{ss ss}", "from", from->name, "to", walker->owner->name);
	json_object_update_new(problem, sim_verdict_json(verdict));
	json_array_append_new(check->problems, problem);
}

static void check_destination(struct check *check, const struct lab_node *to)
{
	const struct lab_topology *topology = check->sim->topology;
	struct sim_walker walker = {check->sim, {.destination = to->address}, to};

	memset(check->connected, 0, sizeof check->connected);
	mark_connected(check, to, true);
	for (size_t i = 0; i < topology->node_count; i++)
		if (&topology->nodes[i] != to && takes_part(check->sim, &topology->nodes[i]))
			check_pair(check, &walker, &topology->nodes[i]);
	sim_walker_forget(&walker);
}

json_t *sim_check(const struct sim *sim)
{
	struct check check = {sim, .problems = json_array()};
	const json_int_t *counts = check.outcomes;

	for (size_t i = 0; i < sim->topology->router_count; i++)
		check.filtered |= sim->routers[i].dataplane.tables.filters != NULL;
	for (size_t i = 0; i < sim->topology->node_count; i++)
		if (takes_part(sim, &sim->topology->nodes[i]))
			check_destination(&check, &sim->topology->nodes[i]);
	return json_pack("{sI sI sI sI sI so}", "pairs",
	                 counts[SIM_DELIVERED] + counts[SIM_BLACK_HOLE] + counts[SIM_LOOP] +
	                         check.unreachable,
	                 "delivered", counts[SIM_DELIVERED], "unreachable", check.unreachable,
	                 "black-holes", counts[SIM_BLACK_HOLE], "loops", counts[SIM_LOOP],
	                 "problems", check.problems);
}
