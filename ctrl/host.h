/* What ctrl/ may ask of the system that it runs on. The daemon answers with Linux. */
#pragma once

#include "base/address.h"
#include "base/log.h"
#include "dp/dataplane.h"

struct host;

/* Nanoseconds, on a clock that never steps. */
uint64_t host_now(struct host *host);

/* Seconds since 1970, for sequence numbers that must go on rising after a restart. */
uint32_t host_calendar(struct host *host);

uint32_t host_random(struct host *host);
void host_log(struct host *host, enum log_level level, const char *message);

/* Control packets, by what carries them. */
enum channel {
	CHANNEL_NONE,
	CHANNEL_OSPF, /* IP protocol 89 */
	CHANNEL_BFD,  /* UDP to port 3784, from a port above 49151 */
	CHANNEL_RSVP, /* IP protocol 46, whoever it is addressed to */
	CHANNEL_COUNT
};

/* The host adds and removes the IP and UDP headers, and fragments and reassembles. */
struct datagram {
	enum channel channel;
	unsigned port; /* ours; the next hop is on that link */
	uint32_t source, destination;
	uint8_t ttl;
	const uint8_t *payload;
	size_t length;
	/* These two are for CHANNEL_RSVP, where the source need not be ours either. */
	uint32_t next_hop; /* to send it to; 0 if that is the destination */
	bool router_alert; /* RFC 2113 */
};

/*
 * Starts or stops receiving, for node_receive, what a port gets on a channel: for the router's own
 * addresses if `group` is 0, and else for that multicast group. Idempotent. A port that is made
 * anew, as the protocol learns by `reconfigure`, has to be asked for again. A port that listens
 * on CHANNEL_RSVP forwards none of it. A channel sends only where it listens.
 */
void host_listen(struct host *host, enum channel channel, unsigned port, uint32_t group,
                 bool listen);

/* Best effort, and never delivered to ourselves. */
void host_send(struct host *host, const struct datagram *datagram);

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
void host_route_set(struct host *host, struct prefix prefix, const struct path *paths,
                    unsigned path_count, unsigned mtu);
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
