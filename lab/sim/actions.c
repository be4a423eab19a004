#include "lab/sim/actions.h"

#include "lab/sim/check.h"
#include "lab/sim/vty.h"
#include "lab/sim/walk.h"

static json_t *add_entry(const struct sim_step *step, const struct lab_node *node)
{
	struct sim *sim = step->sim;
	json_t *entry = json_pack("{sf so ss*}", "time", sim_seconds(sim->now), "step",
	                          sim_json_text(step->text), "node", node ? node->name : NULL);

	json_array_append_new(step->path ? sim->results : sim->faults, entry);
	return entry;
}

static bool act_on(struct host *router, const struct sim_step *step, json_t *entry,
                   struct error *error)
{
	struct sim *sim = step->sim;

	if (step->verb == SIM_DO_CTL)
		return sim_vty_run(router, &step->statement, entry, error);
	sim->last_activity = sim->now;
	if (step->verb != SIM_DO_START)
		sim_router_stop(router, step->verb != SIM_DO_KILL);
	return step->verb == SIM_DO_STOP || step->verb == SIM_DO_KILL ||
	       sim_router_start(router, error);
}

static void run_on_router(struct host *router, const struct sim_step *step)
{
	json_t *entry = add_entry(step, router->plan);
	struct error error = {0};

	if (act_on(router, step, entry, &error))
		return;
	json_object_set_new(entry, "error", sim_json_text(error.message));
	if (*step->sim->failure.message)
		return;
	error_prefix(&error, "%s: ", router->plan->name);
	error.line = step->line;
	if (step->path)
		error_locate(&error, step->path);
	step->sim->failure = error;
}

/* With `*`, a command passes over the routers that are stopped. */
static void run_on_routers(const struct sim_step *step)
{
	struct sim *sim = step->sim;

	for (struct host *router = sim->routers;
	     router < sim->routers + sim->topology->router_count; router++)
		if (step->node ? router->plan == step->node
		               : router->node || step->verb != SIM_DO_CTL)
			run_on_router(router, step);
}

static void set_link(const struct sim_step *step, enum sim_link_state state)
{
	add_entry(step, step->node);
	step->sim->last_activity = step->sim->now;
	sim_network_set_state(step->sim, step->end, state);
}

static void walk(const struct sim_step *step)
{
	json_t *entry = add_entry(step, step->node);

	if (step->node)
		json_object_set_new(entry, "walk",
		                    sim_walk(step->sim, &step->walk.packet, step->walk.destination,
		                             step->walk.owner));
	else
		json_object_set_new(entry, "check", sim_check(step->sim));
}

void sim_step_run(const struct sim_step *step)
{
	switch (step->verb) {
	case SIM_DO_CUT:
		set_link(step, SIM_CUT);
		break;
	case SIM_DO_SILENCE:
		set_link(step, SIM_SILENT);
		break;
	case SIM_DO_MEND:
		set_link(step, SIM_MENDED);
		break;
	case SIM_DO_WALK:
		walk(step);
		break;
	default:
		run_on_routers(step);
	}
}
