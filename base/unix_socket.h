/* Listening Unix sockets that survive a kill: a dead one's file is replaced, a live one's never. */
#pragma once

#include <sys/types.h>

#include "base/error.h"

enum { UNIX_SOCKET_PATH_SIZE = 108 };

/* Clears the way for a socket of this type. False if anything but a dead socket is there. */
bool unix_socket_remove_stale(const char *path, int type, struct error *error);

/* A non-blocking stream socket, listening, or -1. An owner or group of -1 is left as it is. */
int unix_socket_listen(const char *path, mode_t mode, uid_t owner, gid_t group,
                       struct error *error);
