/* What ctrl/ may ask of the system that it runs on. The daemon answers with Linux. */
#pragma once

#include "base/address.h"

struct host;

/* Nanoseconds, on a clock that never steps. */
uint64_t host_now(struct host *host);

/* The interface through which the host's own stack uses a routed port. */
struct host_interface {
	char name[16];
	struct mac mac;
	uint16_t mtu;
	struct prefix address;
};

/* Creates or changes it. */
bool host_interface_set(struct host *host, unsigned port, const struct host_interface *interface,
                        struct error *error);
void host_interface_delete(struct host *host, unsigned port);
void host_interface_set_carrier(struct host *host, unsigned port, bool carrier);

/* 0 for none. */
bool host_set_router_id(struct host *host, uint32_t address, struct error *error);

/* An `mtu` of 0 is the interface's. */
void host_route_set(struct host *host, struct prefix prefix, unsigned port, uint32_t via,
                    unsigned mtu);
void host_route_delete(struct host *host, struct prefix prefix);

/* A NULL `mac` leaves the address to ARP again. */
void host_neighbor_set(struct host *host, unsigned port, uint32_t address, const struct mac *mac);

struct tenant_socket {
	const char *path;
	const char *owner, *group; /* names or numbers; NULL for lsrd's own */
	unsigned mode;
	uint32_t request_rate;
};

/* Serves the API there, for sessions that are kept to the switchlet. Both are idempotent. */
bool host_tenant_socket_set(struct host *host, const char *switchlet,
                            const struct tenant_socket *socket, struct error *error);
void host_tenant_socket_delete(struct host *host, const char *switchlet);

/* The configuration file. The caller frees the text. */
const char *host_config_path(struct host *host);
char *host_config_read(struct host *host, struct error *error);
bool host_config_write(struct host *host, const char *text, struct error *error);
