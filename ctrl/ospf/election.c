/* Electing the designated router and its backup (9.4). */
#include "ctrl/ospf/neighbor.h"

/* All zero for nobody. */
struct candidate {
	uint32_t address, id;
	unsigned priority;
	bool declared; /* it says that it has the office */
};

struct ballot {
	struct candidate designated, backup;
};

static bool outranks(const struct candidate *a, const struct candidate *b)
{
	if (a->declared != b->declared)
		return a->declared;
	return a->priority != b->priority ? a->priority > b->priority : a->id > b->id;
}

/* `designated` and `backup` are as the candidate's Hellos have them. */
static void consider(struct ballot *ballot, struct candidate candidate, uint32_t designated,
                     uint32_t backup)
{
	struct candidate *best =
		designated == candidate.address ? &ballot->designated : &ballot->backup;

	candidate.declared = designated == candidate.address || backup == candidate.address;
	if (candidate.priority && outranks(&candidate, best))
		*best = candidate;
}

/* Steps 2 and 3. Returns the state that follows from them (step 5). */
static enum ospf_port_state vote(struct ospf_port *port)
{
	uint32_t address = ospf_port_address(port);
	struct candidate self = {address, port->ospf->settings.router_id, port->settings.priority};
	const struct ospf_neighbor *neighbor;
	struct ballot ballot = {0};

	consider(&ballot, self, port->designated, port->backup);
	TAILQ_FOREACH(neighbor, &port->neighbors, link)
		if (neighbor->state >= OSPF_TWO_WAY)
			consider(&ballot,
			         (struct candidate){neighbor->address, neighbor->id,
			                            neighbor->priority},
			         neighbor->designated, neighbor->backup);
	port->backup = ballot.backup.address;
	port->designated = ballot.designated.address ?: port->backup;
	if (port->designated == address)
		return OSPF_PORT_DESIGNATED;
	return port->backup == address ? OSPF_PORT_BACKUP : OSPF_PORT_OTHER;
}

static void elect(struct timer *timer)
{
	struct ospf_port *port = CONTAINER_OF(timer, struct ospf_port, election);
	uint32_t designated = port->designated, backup = port->backup; /* step 1 */
	enum ospf_port_state state = vote(port);
	struct ospf_neighbor *neighbor;

	if (state != port->state) /* step 4 */
		state = vote(port);
	if (state == port->state && designated == port->designated && backup == port->backup)
		return;
	ospf_port_set_state(port, state);
	ospf_hello_soon(port);
	TAILQ_FOREACH(neighbor, &port->neighbors, link) /* step 7 */
		ospf_neighbor_reconsider(neighbor);
}

void ospf_election_wait(struct ospf_port *port)
{
	ospf_port_set_state(port, OSPF_PORT_WAITING);
	node_timer(port->ospf->node, &port->election, port->settings.dead_interval, elect);
}

void ospf_election_backup_seen(struct ospf_port *port)
{
	if (port->state == OSPF_PORT_WAITING)
		ospf_timer_within(port->ospf, &port->election, 0, elect);
}

void ospf_election_neighbor_change(struct ospf_port *port)
{
	if (port->state > OSPF_PORT_WAITING)
		ospf_timer_within(port->ospf, &port->election, 0, elect);
}
