/* What all the programs agree on. */
#pragma once

#define DEFAULT_SOCKET_PATH "/run/lsrd.sock"

enum { EXIT_DONE = 0, EXIT_REFUSED = 1, EXIT_USAGE = 2 };
