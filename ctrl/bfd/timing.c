/* Negotiating the intervals (RFC 5880 sections 6.5 and 6.8.2 to 6.8.4). */
#include <sys/param.h>

#include "ctrl/bfd/session.h"

#define SLOW_INTERVAL SECOND
#define TIMER_SLACK (5 * MILLISECOND)

static struct bfd_timing wanted_timing(const struct bfd_session *session)
{
	struct draft draft;
	const struct bfd_settings *settings = store_single(&session->node->store, KIND_BFD, &draft);
	uint64_t least = session->state == BFD_UP ? 0 : SLOW_INTERVAL; /* 6.8.3 */

	return (struct bfd_timing){MAX(settings->interval, least), settings->interval,
	                           settings->multiplier};
}

static bool timings_equal(const struct bfd_timing *a, const struct bfd_timing *b)
{
	return a->desired_transmit == b->desired_transmit &&
	       a->required_receive == b->required_receive && a->multiplier == b->multiplier;
}

void bfd_negotiate(struct bfd_session *session)
{
	struct bfd_timing wanted = wanted_timing(session);
	bool up = session->state == BFD_UP, first = !session->advertised.multiplier;

	/* 6.8.3: one change at a time, so that a Final is not ambiguous. */
	if (timings_equal(&wanted, &session->advertised) || (up && session->poll != BFD_POLL_IDLE))
		return;
	session->advertised = wanted;
	if (!up)
		session->confirmed = wanted;
	/* A new multiplier needs a poll only in Demand mode (6.8.12), but one does no harm. */
	if (!first)
		session->poll = BFD_POLL_SENDING;
}

void bfd_poll_advance(struct bfd_session *session, bool final)
{
	if (session->poll == BFD_POLL_SENDING && final) {
		session->confirmed = session->advertised;
		session->poll = BFD_POLL_SETTLING;
	} else if (session->poll == BFD_POLL_SETTLING && !final) {
		session->poll = BFD_POLL_IDLE;
	}
}

/* 6.8.7; and by 6.8.3 we slow down only when the neighbour knows. */
uint64_t bfd_transmit_interval(const struct bfd_session *session)
{
	uint64_t ours =
		MIN(session->advertised.desired_transmit, session->confirmed.desired_transmit);

	return MAX(ours, session->remote.timing.required_receive);
}

/* 6.8.4; and by 6.8.3 we expect a faster rate only when the neighbour knows. */
uint64_t bfd_receive_interval(const struct bfd_session *session)
{
	uint64_t ours =
		MAX(session->advertised.required_receive, session->confirmed.required_receive);

	return MAX(ours, session->remote.timing.desired_transmit);
}

uint64_t bfd_detection_time(const struct bfd_session *session)
{
	return session->remote.timing.multiplier * bfd_receive_interval(session);
}

uint64_t bfd_remote_detection_time(const struct bfd_session *session)
{
	return session->advertised.multiplier * bfd_transmit_interval(session);
}

void bfd_note_lateness(struct bfd_session *session, const struct timer *timer)
{
	uint64_t now = node_now(session->node);

	if (now <= timer->due + TIMER_SLACK)
		return;
	session->held_up_at = now;
	if (session->scheduled_interval &&
	    now - session->sent_at > bfd_remote_detection_time(session))
		session->lapsed_at = now;
}
