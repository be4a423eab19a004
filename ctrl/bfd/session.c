/* The state machine (RFC 5880 sections 6.2, 6.8.4, 6.8.6 and 6.8.16). */
#include "ctrl/bfd/session.h"

#include <sys/param.h>

#define LEAST_REPRIEVE (50 * MILLISECOND)

enum { MOST_REPRIEVES = 3 }; /* so that a router that is always late still finds a failure */

static void enter(struct bfd_session *session, enum bfd_state state, enum bfd_diagnostic diagnostic,
                  const char *reason)
{
	session->state = state;
	session->diagnostic = diagnostic;
	session->reason = reason;
	session->failed = false;
	session->changed_at = node_now(session->node);
	bfd_negotiate(session);
	bfd_announce(session);
}

static struct bfd_watch *first_owed(const struct bfd_session *session)
{
	struct bfd_watch *watch;

	LIST_FOREACH(watch, &session->watches, link)
		if (watch->owed)
			break;
	return watch;
}

/* Each call may add or cancel any watch, so the search starts over. */
static void report_failure(struct bfd_session *session)
{
	struct bfd_watch *watch;

	session->failed = true;
	session->failures++;
	LIST_FOREACH(watch, &session->watches, link)
		watch->owed = true;
	while ((watch = first_owed(session))) {
		watch->owed = false;
		watch->down(watch->context);
	}
}

static void forget_remote(struct bfd_session *session)
{
	session->remote.discriminator = 0;                     /* 6.8.1 */
	session->remote.timing.required_receive = MICROSECOND; /* 6.8.18 */
	session->remote.state = BFD_DOWN;
	session->remote.demand = false;
}

static bool was_just(const struct bfd_session *session, uint64_t time, uint64_t within)
{
	return time && node_now(session->node) - time < within;
}

/* A neighbour that has given up on us says Down, or else just stops sending. */
static const char *blame(const struct bfd_session *session, const char *neighbors_fault)
{
	return was_just(session, session->lapsed_at, SECOND + bfd_detection_time(session))
	               ? "this router was held up, and sent too late"
	               : neighbors_fault;
}

static void on_silence(struct timer *timer)
{
	struct bfd_session *session = CONTAINER_OF(timer, struct bfd_session, detecting);
	uint64_t interval = bfd_receive_interval(session), reprieve = MAX(interval, LEAST_REPRIEVE);
	enum bfd_state former = session->state;

	/* If we were held up, the neighbour's packets may be waiting in our own queues. */
	bfd_note_lateness(session, timer);
	if (was_just(session, session->held_up_at, reprieve) &&
	    session->reprieves < MOST_REPRIEVES) {
		session->reprieves++;
		node_timer(session->node, timer, reprieve, on_silence);
		return;
	}
	forget_remote(session);
	if (former != BFD_INIT && former != BFD_UP) {
		bfd_schedule(session);
		return;
	}
	enter(session, BFD_DOWN, BFD_DETECTION_TIME_EXPIRED, /* 6.8.4 */
	      blame(session, "the neighbour fell silent"));
	bfd_transmit(session);
	if (former == BFD_UP)
		report_failure(session);
}

/* 6.8.6 */
static void follow(struct bfd_session *session, enum bfd_state remote)
{
	enum bfd_state state = session->state;

	if (remote == BFD_ADMIN_DOWN) {
		const char *reason = "the neighbour has disabled it";
		if (state != BFD_DOWN)
			enter(session, BFD_DOWN, BFD_NEIGHBOR_SIGNALED_DOWN, reason);
		session->reason = reason;
	} else if (state == BFD_DOWN && remote == BFD_DOWN) {
		enter(session, BFD_INIT, session->diagnostic, "the neighbour does not hear us yet");
	} else if ((state == BFD_DOWN && remote == BFD_INIT) ||
	           (state == BFD_INIT && remote != BFD_DOWN)) {
		enter(session, BFD_UP, BFD_NO_DIAGNOSTIC, NULL);
	} else if (state == BFD_UP && remote == BFD_DOWN) {
		enter(session, BFD_DOWN, BFD_NEIGHBOR_SIGNALED_DOWN,
		      blame(session, "the neighbour signalled down"));
	}
}

static void learn(struct bfd_session *session, const struct bfd_packet *packet)
{
	bool renamed = session->remote.discriminator != packet->my_discriminator;

	session->remote.discriminator = packet->my_discriminator;
	session->remote.state = packet->state;
	session->remote.demand = packet->demand;
	session->remote.timing =
		(struct bfd_timing){packet->desired_transmit * MICROSECOND,
	                            packet->required_receive * MICROSECOND, packet->multiplier};
	bfd_poll_advance(session, packet->final);
	if (renamed && bfd_remote_demands(session)) /* 6.6: our next packet differs */
		session->poll = BFD_POLL_SENDING;
}

void bfd_session_receive(struct bfd_session *session, const struct bfd_packet *packet)
{
	enum bfd_state former = session->state;

	if (timer_is_running(
		    &session->transmitting)) /* after a stall, packets come before timers */
		bfd_note_lateness(session, &session->transmitting);
	learn(session, packet);
	if (former == BFD_ADMIN_DOWN || LIST_EMPTY(&session->watches)) { /* 6.8.18: held down */
		bfd_schedule(session);
		return;
	}
	session->received++;
	session->reprieves = 0;
	follow(session, packet->state);
	bfd_negotiate(session);
	node_timer(session->node, &session->detecting, bfd_detection_time(session), on_silence);
	if (packet->poll)
		bfd_transmit_final(session);
	if (session->state != former) /* 6.8.7: news does not wait */
		bfd_transmit(session);
	else
		bfd_schedule(session);
	if (former == BFD_UP && packet->state == BFD_DOWN)
		report_failure(session);
}

void bfd_session_enable(struct bfd_session *session)
{
	if (!timer_is_running(&session->detecting))
		forget_remote(session);
	if (session->state == BFD_ADMIN_DOWN)
		enter(session, BFD_DOWN, BFD_NO_DIAGNOSTIC, "nothing heard from the neighbour yet");
	bfd_transmit_soon(session);
}

void bfd_session_disable(struct bfd_session *session, const char *reason)
{
	enter(session, BFD_ADMIN_DOWN, BFD_ADMINISTRATIVELY_DOWN, reason);
	bfd_transmit_soon(session);
}

void bfd_session_retime(struct bfd_session *session)
{
	uint64_t former = bfd_detection_time(session);

	bfd_negotiate(session);
	bfd_schedule(session);

	/* 6.8.3: the neighbour may slow down as soon as it hears that we ask for less. */
	uint64_t detection = bfd_detection_time(session);
	if (timer_is_running(&session->detecting) && detection > former)
		timer_start(&session->node->timers, &session->detecting,
		            session->detecting.due + detection - former, on_silence);
}
