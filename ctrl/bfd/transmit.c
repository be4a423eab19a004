/* What is sent, and when (RFC 5880 section 6.8.7). */
#include <sys/param.h>

#include "ctrl/bfd/session.h"

static void send_packet(struct bfd_session *session, bool final)
{
	const struct live_port *port = &session->node->ports[session->neighbor.port];
	/* Demand is never set, and a Required Min Echo RX Interval of 0 declines echoes. */
	struct bfd_packet packet = {
		.state = session->state,
		.diagnostic = session->diagnostic,
		.poll = session->poll == BFD_POLL_SENDING && !final, /* 6.5: never both */
		.final = final,
		.multiplier = session->advertised.multiplier,
		.my_discriminator = session->discriminator,
		.your_discriminator = session->remote.discriminator,
		.desired_transmit = session->advertised.desired_transmit / MICROSECOND,
		.required_receive = session->advertised.required_receive / MICROSECOND,
	};
	uint8_t bytes[BFD_PACKET_LENGTH];
	struct writer writer = writer_of(bytes, sizeof bytes);

	if (!port->exists || !port->status.up)
		return;
	bfd_packet_encode(&writer, &packet);
	host_send(session->node->host,
	          &(struct datagram){CHANNEL_BFD, session->neighbor.port,
	                             port->role.address.address, session->neighbor.address, BFD_TTL,
	                             bytes, writer.length});
	session->sent++;
}

bool bfd_remote_demands(const struct bfd_session *session)
{
	return session->remote.demand && session->state == BFD_UP &&
	       session->remote.state == BFD_UP;
}

/* 0 if the neighbour wants no periodic packets. */
static uint64_t periodic_interval(const struct bfd_session *session)
{
	if (!session->remote.timing.required_receive ||
	    (bfd_remote_demands(session) && session->poll != BFD_POLL_SENDING))
		return 0;
	return bfd_transmit_interval(session);
}

/* 75 to 100% of the interval, or at most 90% where one late packet would end the session. */
static uint64_t jittered(const struct bfd_session *session, uint64_t interval)
{
	enum { WHOLE = 1000, LEAST = 750, MOST_IF_SINGLE = 900 };
	unsigned most = session->advertised.multiplier == 1 ? MOST_IF_SINGLE : WHOLE;

	return interval * (LEAST + host_random(session->node->host) % (most - LEAST + 1)) / WHOLE;
}

static void on_due(struct timer *timer)
{
	struct bfd_session *session = CONTAINER_OF(timer, struct bfd_session, transmitting);

	bfd_note_lateness(session, timer);
	bfd_transmit(session);
}

static void start_timer(struct bfd_session *session)
{
	struct node *node = session->node;
	uint64_t interval = periodic_interval(session);

	session->scheduled_interval = interval;
	timer_stop(&session->transmitting);
	if (!interval)
		return;

	uint64_t due = session->sent_at + jittered(session, interval), now = node_now(node);
	timer_start(&node->timers, &session->transmitting, MAX(due, now), on_due);
}

/* 6.8.3: a new interval counts from the last packet. */
void bfd_schedule(struct bfd_session *session)
{
	if (periodic_interval(session) != session->scheduled_interval)
		start_timer(session);
}

void bfd_transmit(struct bfd_session *session)
{
	send_packet(session, false);
	session->sent_at = node_now(session->node);
	start_timer(session);
}

void bfd_transmit_soon(struct bfd_session *session)
{
	session->scheduled_interval = periodic_interval(session);
	node_timer(session->node, &session->transmitting, 0, on_due);
}

void bfd_transmit_final(struct bfd_session *session)
{
	send_packet(session, true);
}
