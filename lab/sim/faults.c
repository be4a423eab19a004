#include "lab/sim/faults.h"

#include <sys/param.h>

#include "base/memory.h"

static void add_step(struct sim *sim, uint64_t time, enum sim_verb verb,
                     const struct lab_node *node, const struct lab_end *end)
{
	struct sim_step *step = sim_script_add(sim, time, verb);

	step->node = node;
	step->end = end;
	step->text = memory_string(short_text("%s %s%s%s", sim_verb_name(verb), node->name,
	                                      end ? " " : "", end ? end->port : "")
	                                   .text);
}

/* A fault of a link if `end` is given, and else of the node. */
static void add_fault(struct sim *sim, struct sim_random *random, const struct lab_node *node,
                      const struct lab_end *end)
{
	const struct sim_settings *settings = &sim->settings;
	uint64_t start =
		sim_random_below(random, settings->faults_until / MILLISECOND) * MILLISECOND;
	uint64_t length = sim_random_below(random, settings->outage / MILLISECOND) * MILLISECOND;
	bool announced = sim_random_below(random, 2);

	if (end)
		add_step(sim, start, announced ? SIM_DO_CUT : SIM_DO_SILENCE, node, end);
	else
		add_step(sim, start, announced ? SIM_DO_STOP : SIM_DO_KILL, node, end);
	add_step(sim, MIN(start + length, settings->faults_until), end ? SIM_DO_MEND : SIM_DO_START,
	         node, end);
}

void sim_faults_plan(struct sim *sim)
{
	const struct lab_topology *topology = sim->topology;
	struct sim_random random = sim_random_stream(sim->settings.seed, SIM_STREAM_FAULTS);

	for (uint64_t i = 0; topology->link_count && i < sim->settings.cuts; i++) {
		const struct lab_link *link =
			&topology->links[sim_random_below(&random, topology->link_count)];
		const struct lab_end *end = &link->ends[sim_random_below(&random, link->end_count)];
		add_fault(sim, &random, end->node, end);
	}
	for (uint64_t i = 0; topology->router_count && i < sim->settings.restarts; i++)
		add_fault(sim, &random,
		          &topology->nodes[sim_random_below(&random, topology->router_count)],
		          NULL);
}
