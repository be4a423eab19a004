/* Finding a packet's session (RFC 5880 section 6.8.6, RFC 5881 sections 3, 5 and 6). */
#include "ctrl/bfd/session.h"
#include "ctrl/rejects.h"

enum { POINT_TO_POINT_PREFIX = 30 }; /* or longer: there is room for one neighbour */

static struct bfd_session *session_of_sender(const struct node *node,
                                             const struct datagram *datagram)
{
	struct bfd_neighbor sender = {datagram->port, datagram->source};
	struct bfd_session *session = bfd_session_find(node->bfd, sender);

	if (session || node->ports[sender.port].role.address.length < POINT_TO_POINT_PREFIX)
		return session;
	/* RFC 5881 section 6: on a point-to-point link, any source address will do. */
	BFD_SESSIONS_FOREACH(each, node->bfd)
		if (each->neighbor.port == sender.port && !LIST_EMPTY(&each->watches))
			return each;
	return NULL;
}

/* Passing with no session is for a packet that is merely early or late, and no cause for alarm. */
static bool demultiplex(const struct node *node, const struct datagram *datagram,
                        const struct bfd_packet *packet, struct bfd_session **session,
                        struct bfd_fault *fault)
{
	uint32_t discriminator = packet->your_discriminator;

	if (!discriminator) {
		*session = session_of_sender(node, datagram);
		return true;
	}
	*session = bfd_session_numbered(node->bfd, discriminator);
	if (*session)
		return (*session)->neighbor.port == datagram->port || /* RFC 5881 section 3 */
		       bfd_fail(fault, "bfd-wrong-port", "Your Discriminator", discriminator);

	/* After our restart, a neighbour goes on naming the old session for a while. */
	const struct bfd_session *successor = session_of_sender(node, datagram);
	return (successor && successor->state != BFD_UP) ||
	       bfd_fail(fault, "bfd-unknown-session", "Your Discriminator", discriminator);
}

static bool is_trusted(const struct datagram *datagram, const struct bfd_packet *packet,
                       struct bfd_fault *fault)
{
	if (datagram->ttl != BFD_TTL) /* RFC 5881 section 5 */
		return bfd_fail(fault, "bfd-bad-ttl", "the TTL", datagram->ttl);
	return !packet->authenticated ||
	       bfd_fail(fault, "bfd-authentication", "lsrd uses none, and the A bit", 1);
}

void bfd_receive(struct node *node, const struct datagram *datagram)
{
	struct bfd_packet packet;
	struct bfd_fault fault;
	struct bfd_session *session;

	if (!bfd_packet_decode(reader_of(datagram->payload, datagram->length), &packet, &fault) ||
	    !is_trusted(datagram, &packet, &fault) ||
	    !demultiplex(node, datagram, &packet, &session, &fault))
		node_reject(node, fault.reason, datagram->source, "%s is %u", fault.field,
		            fault.value);
	else if (session)
		bfd_session_receive(session, &packet);
}
