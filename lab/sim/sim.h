/* A network of routers in virtual time. docs/sim.md describes it. */
#pragma once

#include <jansson.h>

#include "ctrl/host.h"
#include "lab/plan/topology.h"
#include "lab/sim/network.h"
#include "lab/sim/script.h"
#include "lab/sim/settings.h"

enum { SIM_MAX_WARNINGS = 1000 };

struct sim {
	const struct lab_topology *topology;
	struct sim_settings settings;
	bool json, logging;

	uint64_t now;
	struct timers events;
	struct host *routers; /* in the topology's order */
	struct sim_network network;
	struct sim_script script;
	struct grammar *grammar; /* NULL until a command needs it */

	uint64_t last_change;   /* to any forwarding table */
	uint64_t last_activity; /* that, or a step, or a packet that shows a protocol at work */
	bool converged;

	json_t *faults, *results, *warnings; /* arrays, for the report */
	size_t warning_count;
	struct error failure; /* the first thing that makes the run fail; empty if none */
};

/* Starts every router. An error has its line in the lab file. `sim_close` follows either way. */
bool sim_open(struct sim *sim, struct error *error);

/* Runs the script and the faults, until the network is quiet or the time is up. */
void sim_run(struct sim *sim);

void sim_close(struct sim *sim);

/* Makes the run fail, for this reason unless there is one already. */
#define sim_fail(sim, ...) \
	(*(sim)->failure.message ? (void)0 : error_set(&(sim)->failure, __VA_ARGS__))

/* A string for the report, whatever bytes the text has. */
json_t *sim_json_text(const char *text);

static inline double sim_seconds(uint64_t time)
{
	return (double)time / SECOND;
}
