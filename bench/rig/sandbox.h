/* Keeps a run away from the machine's network and files. */
#pragma once

#include "base/error.h"

/* Private to the run and gone with it, however it ends. DPDK keeps its own files here too. */
#define SANDBOX_FOLDER "/run"

/*
 * Moves this process, which must have one thread, to a new network namespace with an empty
 * SANDBOX_FOLDER. Without the right to do so, it first becomes root of a new user namespace.
 */
bool sandbox_enter(struct error *error);

/* Moves on to another empty network namespace. Children keep the one that they started in. */
bool sandbox_renew_network(struct error *error);

/* False in such a user namespace, where XDP programs cannot be loaded. */
bool sandbox_is_privileged(void);
