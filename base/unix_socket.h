/* Listening Unix sockets that survive a kill: a dead one's file is replaced, a live one's never. */
#pragma once

#include <sys/types.h>

#include "base/error.h"

enum { UNIX_SOCKET_PATH_SIZE = 108 };

/* A non-blocking socket, listening, or -1. An owner or group of -1 is left as it is. */
int unix_socket_listen(const char *path, int type, mode_t mode, uid_t owner, gid_t group,
                       struct error *error);
