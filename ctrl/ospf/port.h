/* OSPF on one port: the RFC's interface (section 9). */
#pragma once

#include "ctrl/ospf/instance.h"
#include "ctrl/ospf/output.h"

enum { OSPF_MAX_NEIGHBORS = 255 }; /* on one port */

/* 9.1, and one for a port that is only advertised. */
enum ospf_port_state {
	OSPF_PORT_DOWN,
	OSPF_PORT_PASSIVE,
	OSPF_PORT_POINT_TO_POINT,
	OSPF_PORT_WAITING,
	OSPF_PORT_OTHER,
	OSPF_PORT_BACKUP,
	OSPF_PORT_DESIGNATED,
};

struct ospf_port {
	struct ospf *ospf;
	unsigned number;
	struct layout_port layout;
	struct ospf_port_settings settings;
	struct ospf_keys keys;

	enum ospf_port_state state;
	uint32_t designated, backup; /* their addresses, or 0 */
	TAILQ_HEAD(, ospf_neighbor) neighbors;
	unsigned neighbor_count;
	struct timer hello, election;
	uint64_t next_extra_hello;

	struct ospf_batch updates, acknowledgments;
	struct timer flooding, acknowledging;

	struct ospf_link announced; /* as the listeners last heard; all zero for none */
	struct {
		uint64_t received, sent, dropped, retransmitted;
	} counters;
	char refusal[192]; /* why a packet was last dropped */
	uint64_t refused_at;
};

static inline uint32_t ospf_port_address(const struct ospf_port *port)
{
	return port->layout.role.address.address;
}

static inline bool ospf_port_is_unnumbered(const struct ospf_port *port)
{
	return port->layout.role.address.length == 32;
}

static inline bool ospf_port_is_broadcast(const struct ospf_port *port)
{
	return port->settings.network == OSPF_BROADCAST;
}

/* Whether it sends and receives. */
static inline bool ospf_port_is_active(const struct ospf_port *port)
{
	return port->state > OSPF_PORT_PASSIVE;
}

/* Creates, changes or deletes the port's state, to match the configuration and the link. */
void ospf_port_reconcile(struct ospf *ospf, unsigned number);
/* Sends nothing. */
void ospf_port_delete(struct ospf_port *port);
void ospf_port_set_state(struct ospf_port *port, enum ospf_port_state state);

/* What the router-LSA says of it besides its subnet (12.4.1); false for nothing. */
bool ospf_port_link(const struct ospf_port *port, struct ospf_link *link);

/* input.c: counts a packet or an LSA as dropped, and logs the first from each sender. */
void ospf_reject(struct ospf_port *port, const char *reason, uint32_t sender, const char *format,
                 ...) __attribute__((format(printf, 4, 5)));

/* election.c: the events of 9.2. */
void ospf_election_wait(struct ospf_port *port);
void ospf_election_backup_seen(struct ospf_port *port);
void ospf_election_neighbor_change(struct ospf_port *port);

/* hello.c */

/* Sends one ahead of its time, since there is news, and goes on from there. */
void ospf_hello_soon(struct ospf_port *port);
/* Sends one that lists nobody, which ends every adjacency at once. */
void ospf_hello_farewell(struct ospf_port *port);
/* False if it is malformed. */
bool ospf_hello_receive(struct ospf_port *port, uint32_t source, const struct ospf_packet *packet);
