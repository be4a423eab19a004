/* The neighbour state machine (10.3). */
#include "ctrl/ospf/neighbor.h"

#include <sys/param.h>

#include "base/memory.h"
#include "ctrl/api/session.h"
#include "ctrl/bfd/bfd.h"
#include "ctrl/ospf/flood.h"

const char *const ospf_neighbor_states[] = {
	[OSPF_DOWN] = "down",       [OSPF_INIT] = "init",         [OSPF_TWO_WAY] = "2-way",
	[OSPF_EXSTART] = "exstart", [OSPF_EXCHANGE] = "exchange", [OSPF_LOADING] = "loading",
	[OSPF_FULL] = "full",
};

struct ospf_neighbor *ospf_neighbor_find(const struct ospf_port *port, uint32_t address,
                                         uint32_t id)
{
	struct ospf_neighbor *neighbor;

	TAILQ_FOREACH(neighbor, &port->neighbors, link)
		if (ospf_port_is_broadcast(port) ? neighbor->address == address
		                                 : neighbor->id == id)
			break;
	return neighbor;
}

struct ospf_neighbor *ospf_neighbor_create(struct ospf_port *port, uint32_t address, uint32_t id)
{
	struct ospf_neighbor *neighbor = memory_zeroed(sizeof *neighbor);

	neighbor->port = port;
	neighbor->address = address;
	neighbor->id = id;
	neighbor->exchange.sequence = host_random(port->ospf->node->host);
	TAILQ_INIT(&neighbor->retransmissions);
	TAILQ_INSERT_TAIL(&port->neighbors, neighbor, link);
	port->neighbor_count++;
	return neighbor;
}

static void bfd_failed(void *neighbor)
{
	ospf_neighbor_kill(neighbor, "BFD lost it");
}

void ospf_neighbor_watch(struct ospf_neighbor *neighbor)
{
	const struct ospf_port *port = neighbor->port;

	if (!port->settings.bfd || neighbor->state < OSPF_TWO_WAY) {
		bfd_cancel(neighbor->bfd);
		neighbor->bfd = NULL;
	} else if (!neighbor->bfd) {
		neighbor->bfd = bfd_watch(port->ospf->node, port->number, neighbor->address,
		                          bfd_failed, neighbor);
	}
}

static void announce(const struct ospf_neighbor *neighbor, const char *why)
{
	struct node *node = neighbor->port->ospf->node;
	const char *port = neighbor->port->layout.device.name;
	const char *state = ospf_neighbor_states[neighbor->state];

	node_log(node, LOG_LEVEL_INFO, "OSPF neighbour %s on %s is %s%s%s",
	         ipv4_text(neighbor->id).text, port, state, why ? ": " : "", why ?: "");
	sessions_announce(node, json_pack("{ss ss ss ss ss ss*}", "event", "ospf-neighbor",
	                                  "router-id", ipv4_text(neighbor->id).text, "address",
	                                  ipv4_text(neighbor->address).text, "port", port, "state",
	                                  state, "reason", why));
}

static void two_way_changed(struct ospf_neighbor *neighbor)
{
	struct ospf_port *port = neighbor->port;
	struct dataplane *dataplane = port->ospf->node->dataplane;

	if (neighbor->state >= OSPF_TWO_WAY)
		dataplane_peer_hold(dataplane, port->number, neighbor->address);
	else
		dataplane_peer_release(dataplane, port->number, neighbor->address);
	ospf_neighbor_watch(neighbor);
	ospf_election_neighbor_change(port); /* 9.2 */
}

static bool is_synchronizing(enum ospf_neighbor_state state)
{
	return state == OSPF_EXCHANGE || state == OSPF_LOADING;
}

void ospf_neighbor_progressed(struct ospf_neighbor *neighbor)
{
	neighbor->progressed_at = ospf_now(neighbor->port->ospf);
}

static uint64_t idle_time(const struct ospf_neighbor *neighbor)
{
	return ospf_now(neighbor->port->ospf) - neighbor->progressed_at;
}

/* A dead interval, unless that is so short that a lost packet or two would use it up. */
static uint64_t patience(const struct ospf_port *port)
{
	return MAX(port->settings.dead_interval, 4 * port->settings.retransmit_interval);
}

/*
 * No flushed LSA is removed while any neighbour is in Exchange or Loading (14). So those that are
 * stuck again start over together, and ageing runs before one of them can be back.
 */
static void break_stalls(struct ospf *ospf)
{
	struct ospf_neighbor *neighbor;

	PORT_SET_FOREACH(number, ospf->port_numbers)
		TAILQ_FOREACH(neighbor, &ospf->ports[number]->neighbors, link)
			if (neighbor->has_stalled && is_synchronizing(neighbor->state) &&
			    idle_time(neighbor) >= neighbor->port->settings.retransmit_interval)
				ospf_neighbor_start_over(neighbor, "the exchange made no progress");
	if (ospf->database.flushed)
		ospf_aging_run(ospf);
}

static void check_progress(struct timer *timer)
{
	struct ospf_neighbor *neighbor = CONTAINER_OF(timer, struct ospf_neighbor, stalling);
	const struct ospf_port *port = neighbor->port;

	if (idle_time(neighbor) < patience(port)) {
		node_timer(port->ospf->node, timer, patience(port) - idle_time(neighbor),
		           check_progress);
		return;
	}
	neighbor->has_stalled = true;
	break_stalls(port->ospf);
}

static void watch_progress(struct ospf_neighbor *neighbor)
{
	const struct ospf_port *port = neighbor->port;

	if (neighbor->state == OSPF_FULL)
		neighbor->has_stalled = false;
	if (is_synchronizing(neighbor->state))
		node_timer(port->ospf->node, &neighbor->stalling, patience(port), check_progress);
	else
		timer_stop(&neighbor->stalling);
}

static void enter(struct ospf_neighbor *neighbor, enum ospf_neighbor_state state, const char *why)
{
	struct ospf *ospf = neighbor->port->ospf;
	enum ospf_neighbor_state former = neighbor->state;

	neighbor->state = state;
	neighbor->changed_at = ospf_now(ospf);
	neighbor->setback = why;
	ospf->synchronizing += is_synchronizing(state) - is_synchronizing(former);
	watch_progress(neighbor);
	if (ospf->database.flushed) /* they may have been waiting for this neighbour */
		ospf_aging_hasten(ospf);
	if (state <= OSPF_EXSTART) {
		neighbor->overflowed = false;
		ospf_exchange_clear(neighbor);
		ospf_requests_clear(neighbor);
		ospf_retransmissions_clear(neighbor);
	}
	if (state == OSPF_EXSTART)
		ospf_exchange_start(neighbor);
	if ((state >= OSPF_TWO_WAY) != (former >= OSPF_TWO_WAY))
		two_way_changed(neighbor);
	if (state == OSPF_FULL || former == OSPF_FULL) {
		announce(neighbor, why);
		ospf_links_changed(ospf); /* 12.4 (4) */
	}
}

void ospf_neighbor_kill(struct ospf_neighbor *neighbor, const char *why)
{
	enter(neighbor, OSPF_DOWN, why);
	timer_stop(&neighbor->inactivity);
	TAILQ_REMOVE(&neighbor->port->neighbors, neighbor, link);
	neighbor->port->neighbor_count--;
	free(neighbor);
}

static void fell_silent(struct timer *timer)
{
	ospf_neighbor_kill(CONTAINER_OF(timer, struct ospf_neighbor, inactivity),
	                   "no Hello came within the dead interval");
}

void ospf_neighbor_await_hello(struct ospf_neighbor *neighbor)
{
	struct ospf_port *port = neighbor->port;

	node_timer(port->ospf->node, &neighbor->inactivity, port->settings.dead_interval,
	           fell_silent);
}

void ospf_neighbor_hello_received(struct ospf_neighbor *neighbor)
{
	struct ospf_port *port = neighbor->port;

	ospf_neighbor_await_hello(neighbor);
	if (neighbor->state == OSPF_DOWN) {
		enter(neighbor, OSPF_INIT, NULL);
		ospf_hello_soon(port);
	}
}

void ospf_neighbor_one_way(struct ospf_neighbor *neighbor)
{
	if (neighbor->state >= OSPF_TWO_WAY)
		enter(neighbor, OSPF_INIT, "its Hellos no longer list this router");
	ospf_hello_soon(neighbor->port); /* it may have restarted, and is waiting to hear of us */
}

/* 10.4 */
static bool should_be_adjacent(const struct ospf_neighbor *neighbor)
{
	const struct ospf_port *port = neighbor->port;

	return !ospf_port_is_broadcast(port) || port->state >= OSPF_PORT_BACKUP ||
	       neighbor->address == port->designated || neighbor->address == port->backup;
}

void ospf_neighbor_two_way(struct ospf_neighbor *neighbor)
{
	if (neighbor->state == OSPF_INIT)
		enter(neighbor, should_be_adjacent(neighbor) ? OSPF_EXSTART : OSPF_TWO_WAY, NULL);
}

void ospf_neighbor_reconsider(struct ospf_neighbor *neighbor)
{
	if (neighbor->state == OSPF_TWO_WAY && should_be_adjacent(neighbor))
		enter(neighbor, OSPF_EXSTART, NULL);
	else if (neighbor->state > OSPF_TWO_WAY && !should_be_adjacent(neighbor))
		enter(neighbor, OSPF_TWO_WAY, "another router was elected");
}

void ospf_neighbor_negotiation_done(struct ospf_neighbor *neighbor)
{
	enter(neighbor, OSPF_EXCHANGE, NULL);
}

void ospf_neighbor_exchange_done(struct ospf_neighbor *neighbor)
{
	enter(neighbor, neighbor->requests ? OSPF_LOADING : OSPF_FULL, NULL);
}

void ospf_neighbor_loading_done(struct ospf_neighbor *neighbor)
{
	if (neighbor->state == OSPF_LOADING)
		enter(neighbor, OSPF_FULL, NULL);
}

void ospf_neighbor_start_over(struct ospf_neighbor *neighbor, const char *why)
{
	enter(neighbor, OSPF_EXSTART, why);
}

bool ospf_neighbor_takes(const struct ospf_neighbor *neighbor, const struct lsa_key *key)
{
	if (key->type == LSA_OPAQUE_LINK && key->port != neighbor->port->number)
		return false;
	return !lsa_type_is_opaque(key->type) ||
	       neighbor->exchange.received.options & OSPF_OPTION_OPAQUE;
}

void ospf_neighbor_overflow(struct ospf_neighbor *neighbor, const struct lsa_header *header)
{
	const struct ospf *ospf = neighbor->port->ospf;
	const struct lsa_key *key = &header->key;

	if (!neighbor->overflowed ||
	    ospf_database_bytes_left_after(ospf, header) >
	            ospf_database_bytes_left_after(ospf, &neighbor->refused))
		neighbor->refused = *header;
	neighbor->overflowed = true;
	ospf_reject(neighbor->port, "ospf-database-full", neighbor->address,
	            "LSA %s of type %u from %s does not fit within max-lsas %u",
	            ipv4_text(key->id).text, key->type, ipv4_text(key->router).text,
	            neighbor->port->ospf->settings.max_lsas);
}
