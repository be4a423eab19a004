/* What is to be done when: the steps of the scripts, and the random faults. */
#pragma once

#include "base/timer.h"
#include "cli/statement.h"
#include "lab/sim/packet.h"

struct sim;

enum sim_verb {
	SIM_DO_CTL,
	SIM_DO_CUT,
	SIM_DO_SILENCE,
	SIM_DO_MEND,
	SIM_DO_STOP,
	SIM_DO_KILL,
	SIM_DO_START,
	SIM_DO_RESTART,
	SIM_DO_WALK,
	SIM_VERB_COUNT
};

struct sim_step {
	STAILQ_ENTRY(sim_step) next;
	struct sim *sim;
	struct timer timer;
	uint64_t time; /* NEVER for the end of the run */
	enum sim_verb verb;
	char *text;       /* from the verb on */
	const char *path; /* NULL for a random fault */
	uint32_t line;

	const struct lab_node *node; /* NULL for all */
	const struct lab_end *end;
	struct tokens tokens;
	struct statement statement;
	struct {
		struct sim_packet packet;
		uint32_t destination;
		const struct lab_node *owner;
	} walk;
};

struct sim_script {
	STAILQ_HEAD(, sim_step) steps;
};

const char *sim_verb_name(enum sim_verb verb);

/* Appends a step that has only its time and verb. */
struct sim_step *sim_script_add(struct sim *sim, uint64_t time, enum sim_verb verb);

/*
 * These add the steps in the lab file's `sim` group, and in text from `text_decode`. The routers
 * must be running, to give their commands. An error has its line. `path` is borrowed.
 */
bool sim_script_read_group(struct sim *sim, const char *path, struct error *error);
bool sim_script_read_text(struct sim *sim, const char *path, const char *text, struct error *error);

void sim_script_free(struct sim_script *script);
