/* A Unix socket that serves the API. No client can make the others wait. */
#pragma once

#include "daemon/daemon.h"

struct api_server;

/* It answers once the event loop runs. */
struct api_server *api_server_open(struct host *host, const char *path, struct error *error);

/* Drops its clients and removes the socket. */
void api_server_close(struct api_server *server);
