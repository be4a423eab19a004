#include "ctrl/ospf/flood.h"

/* How long a packet that is not full waits for more. */
#define FLOODING_DELAY (2 * MILLISECOND)
#define ACKNOWLEDGMENT_DELAY (200 * MILLISECOND)

static void send_updates(struct timer *timer)
{
	ospf_batch_send(&CONTAINER_OF(timer, struct ospf_port, flooding)->updates);
}

static void send_acknowledgments(struct timer *timer)
{
	ospf_batch_send(&CONTAINER_OF(timer, struct ospf_port, acknowledging)->acknowledgments);
}

void ospf_acknowledge_later(struct ospf_port *port, const struct lsa_header *header)
{
	ospf_batch_add_header(&port->acknowledgments, header);
	ospf_timer_within(port->ospf, &port->acknowledging, ACKNOWLEDGMENT_DELAY,
	                  send_acknowledgments);
}

/* Step 1 (a) and (b) */
static bool may_lack(struct ospf_neighbor *neighbor, const struct lsa *lsa)
{
	if (neighbor->state < OSPF_EXCHANGE)
		return false;

	const struct lsa_header *theirs = ospf_request_find(neighbor, &lsa->header.key);
	int order = theirs ? lsa_compare(&lsa->header, theirs) : 1;
	if (theirs && order >= 0)
		ospf_request_remove(neighbor, &lsa->header.key);
	return order > 0 && ospf_neighbor_takes(neighbor, &lsa->header.key);
}

static bool flood_port(struct ospf_port *port, struct lsa *lsa, const struct ospf_neighbor *sender)
{
	struct ospf_neighbor *neighbor;
	bool needed = false;

	TAILQ_FOREACH(neighbor, &port->neighbors, link)
		if (may_lack(neighbor, lsa) && neighbor != sender) { /* step 1 (c) and (d) */
			ospf_retransmission_add(neighbor, lsa);
			needed = true;
		}
	if (!needed) /* step 2 */
		return false;
	if (sender && sender->port == port && /* steps 3 and 4 */
	    (sender->address == port->designated || sender->address == port->backup ||
	     port->state == OSPF_PORT_BACKUP))
		return false;
	ospf_batch_add_lsa(&port->updates, lsa); /* step 5 */
	ospf_timer_within(port->ospf, &port->flooding, FLOODING_DELAY, send_updates);
	return true;
}

bool ospf_flood(struct ospf *ospf, struct lsa *lsa, const struct ospf_neighbor *sender)
{
	bool flooded_back = false;

	PORT_SET_FOREACH(number, ospf->port_numbers)
		if (flood_port(ospf->ports[number], lsa, sender) && sender)
			flooded_back |= sender->port->number == number;
	return flooded_back;
}
