/* The vty on a terminal. */
#pragma once

#include "cli/session.h"

/* Reads and runs lines until `exit` or Ctrl-D. False only if the router is not there at first. */
bool interactive_run(struct session *session, struct error *error);
