/* Child processes. Each dies with lsr-bench, and writes its output to a log in the sandbox. */
#pragma once

#include <sys/types.h>

#include "base/error.h"
#include "base/text.h"

/* Not running when zeroed. */
struct process {
	pid_t id;
	const char *name;
	struct short_text log;
	int status; /* as from waitpid, once it has ended */
};

/* `arguments` ends with NULL; the first is looked for in PATH. Call from the main thread. */
bool process_start(struct process *process, const char *name, const char *const *arguments,
                   struct error *error);

/* Runs a program to its end. Fails unless its status is 0. */
bool process_run(const char *const *arguments, struct error *error);

/* Fails, quoting the end of its log, if the process has ended. */
bool process_check(struct process *process, struct error *error);

/* Takes the process off its CPU, and gives it back. */
void process_pause(struct process *process);
void process_resume(struct process *process);

/* Sends SIGTERM and waits. Fails unless the process ends soon, with status 0. */
bool process_stop(struct process *process, struct error *error);

/* Ends the process at once, if it runs. */
void process_kill(struct process *process);

/* Of all its threads so far. NAN if it has ended. */
double process_cpu_seconds(const struct process *process);

/* In units of 2^20 bytes. NAN if it has ended. */
double process_resident_megabytes(const struct process *process);
