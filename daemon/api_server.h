/* A Unix socket that serves the API. No client can make the others wait. */
#pragma once

#include "daemon/daemon.h"

struct api_server;

struct api_settings {
	unsigned mode, owner, group; /* an owner or group of -1 is lsrd's own */
	struct name tenant;          /* empty for the operator's socket */
	uint32_t request_rate;       /* a tenant's, over all its clients */
};

/* It answers once the event loop runs. */
struct api_server *api_server_open(struct host *host, const char *path,
                                   const struct api_settings *settings, struct error *error);

/* Takes a new request rate. False if anything else differs, which takes a new server. */
bool api_server_adjust(struct api_server *server, const char *path,
                       const struct api_settings *settings);

/* Drops its clients and removes the socket. */
void api_server_close(struct api_server *server);
