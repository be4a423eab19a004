#include "lab/sim/sim.h"

#include <malloc.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/param.h>
#include <unistd.h>

#include "base/memory.h"
#include "cli/grammar.h"
#include "lab/sim/actions.h"
#include "lab/sim/faults.h"
#include "lab/sim/router.h"

/* How long a network has to go quiet, after the last step and the last fault. */
#define PATIENCE (600 * SECOND)

/* More than any burst needs, so only a timer that restarts itself without delay gets there. */
enum { MAX_TURNS_AT_ONE_TIME = 1000000 };

/*
 * Every router holds something of every other, and turns come in no order, so a large run mostly
 * waits for the TLB. This grows the heap ahead of need, in huge pages; it takes no memory until
 * used.
 */
static void prefer_huge_pages(size_t routers)
{
	enum { FEWEST_ROUTERS = 100, BYTES_FOR_EACH_PAIR = 3000 };
	size_t size = routers * routers * BYTES_FOR_EACH_PAIR, page = getpagesize();

	if (routers < FEWEST_ROUTERS || !mallopt(M_MMAP_MAX, 0) || !mallopt(M_TRIM_THRESHOLD, -1))
		return;
	void *block = aligned_alloc(page, roundup(size, page));
	if (block)
		madvise(block, size, MADV_HUGEPAGE);
	free(block);
}

bool sim_open(struct sim *sim, struct error *error)
{
	const struct lab_topology *topology = sim->topology;

	prefer_huge_pages(topology->router_count);
	STAILQ_INIT(&sim->script.steps);
	sim->faults = json_array();
	sim->results = json_array();
	sim->warnings = json_array();
	sim->routers = memory_zeroed((topology->router_count + 1) * sizeof *sim->routers);
	sim_network_open(sim);
	for (size_t i = 0; i < topology->router_count; i++)
		if (!sim_router_open(sim, &topology->nodes[i], error))
			return false;
	return true;
}

/* The time before which the run must not end. */
static uint64_t last_planned(const struct sim *sim)
{
	uint64_t last = sim->settings.faults_until == NEVER ? 0 : sim->settings.faults_until;
	const struct sim_step *step;

	STAILQ_FOREACH(step, &sim->script.steps, next)
		if (step->time != NEVER)
			last = MAX(last, step->time);
	return last;
}

static uint64_t end_time(const struct sim *sim, uint64_t planned)
{
	if (sim->settings.duration != NEVER)
		return sim->settings.duration;
	return MIN(MAX(planned, sim->last_activity), planned + PATIENCE) + sim->settings.settle;
}

static void run_events(struct sim *sim, uint64_t planned)
{
	unsigned turns = 0;

	for (uint64_t next; (next = timers_next(&sim->events)) <= end_time(sim, planned);) {
		turns = next > sim->now ? 0 : turns + 1;
		if (turns == MAX_TURNS_AT_ONE_TIME) {
			sim_fail(sim,
			         "time stands still at %.3f s, as events cause each other without "
			         "delay; see --log",
			         sim_seconds(sim->now));
			return;
		}
		sim->now = MAX(sim->now, next);
		timers_run(&sim->events, sim->now);
	}
	sim->now = end_time(sim, planned);
	sim->converged = sim->now - sim->last_activity >= sim->settings.settle;
}

static void on_step(struct timer *timer)
{
	sim_step_run(CONTAINER_OF(timer, struct sim_step, timer));
}

void sim_run(struct sim *sim)
{
	struct sim_step *step;

	sim_faults_plan(sim);
	STAILQ_FOREACH(step, &sim->script.steps, next)
		if (step->time != NEVER)
			timer_start(&sim->events, &step->timer, step->time, on_step);
	run_events(sim, last_planned(sim));
	if (!sim->converged && sim->settings.duration == NEVER)
		sim_fail(sim, "the network was still busy after %.0f s; see why with --log",
		         sim_seconds(sim->now));
	STAILQ_FOREACH(step, &sim->script.steps, next)
		if (step->time == NEVER)
			sim_step_run(step);
}

void sim_close(struct sim *sim)
{
	sim->logging = false; /* the run is over */
	for (size_t i = 0; i < sim->topology->router_count; i++)
		sim_router_close(&sim->routers[i]);
	sim_network_close(sim);
	sim_script_free(&sim->script);
	grammar_destroy(sim->grammar);
	free(sim->routers);
	json_decref(sim->faults);
	json_decref(sim->results);
	json_decref(sim->warnings);
}

json_t *sim_json_text(const char *text)
{
	char *copy = memory_string(text);

	text_make_printable(copy);
	json_t *string = json_string(copy);
	free(copy);
	return string;
}
