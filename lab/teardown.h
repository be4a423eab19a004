#pragma once

#include <sys/types.h>

#include "lab/lab.h"

/*
 * Ends every process in the lab's namespaces, and removes them and the run folder, which the caller
 * has locked. It goes by what the folder holds, so it also clears a lab that is half made or half
 * removed.
 */
bool lab_tear_down(const struct lab *lab, struct error *error);

/* Ends one process as `lab_tear_down` would, and waits for that. */
bool lab_end_process(pid_t id, struct error *error);
