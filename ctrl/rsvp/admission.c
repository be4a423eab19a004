/* Bandwidth on outgoing links: sharing (RFC 3209 section 2.5) and preemption (section 4.7.3). */
#include <sys/param.h>

#include "base/memory.h"
#include "base/quantity.h"
#include "ctrl/rsvp/lsp.h"
#include "ctrl/te/te.h"

enum { WEAKEST = SIGNALLED_PRIORITIES - 1 };

/* One LSP's, or that of all the SE-style LSPs of a session that leave by one port. */
struct rsvp_booking {
	struct signalled_booking held;
	LIST_HEAD(, rsvp_lsp) lsps;
	LIST_ENTRY(rsvp_booking) link;       /* while it holds any bandwidth */
	struct rsvp_booking *earlier_victim; /* while room is being made */
};

bool rsvp_rate_of(const struct rsvp_traffic *traffic, uint64_t *rate)
{
	float bytes =
		traffic->service == RSVP_GUARANTEED ? traffic->guaranteed_rate : traffic->rate;

	if (!(bytes >= 0 && bytes <= te_bandwidth_of(RATE_MAX)))
		return false;
	*rate = bytes < 1 ? 0 : te_rate_of(bytes);
	return true;
}

/* The booking that the LSP has, or could join. */
static struct rsvp_booking *booking_for(const struct rsvp_lsp *lsp, unsigned port, bool sharing)
{
	if (lsp->booking && lsp->booking->held.port == port)
		return lsp->booking;
	RSVP_SESSION_FOREACH(each, lsp)
		if (sharing && each->shared && each->booking && each->booking->held.port == port &&
		    each->switchlet == lsp->switchlet)
			return each->booking;
	return NULL;
}

static bool fits(const struct rsvp_lsp *lsp, const struct rsvp_booking *booking, unsigned port,
                 uint64_t rate, struct rsvp_fault *fault)
{
	struct node *node = lsp->rsvp->node;
	uint64_t available = signalled_available(node, lsp->switchlet, port, lsp->setup_priority);
	/* A weaker booking is part of what is available already. */
	uint64_t own =
		booking && booking->held.priority <= lsp->setup_priority ? booking->held.rate : 0;

	if (rate <= own || rate - own <= available)
		return true;
	te_flood_now(node, te_port_identifier(port));
	return rsvp_fault_set(fault, lsp->rsvp, (int)port, RSVP_ADMISSION_FAILURE,
	                      RSVP_BANDWIDTH_UNAVAILABLE,
	                      "port %s has only %s of the %s needed at priority %u",
	                      rsvp_port_name(lsp->rsvp, port), rate_text(available + own).text,
	                      rate_text(rate).text, lsp->setup_priority);
}

bool rsvp_admit(const struct rsvp_lsp *lsp, unsigned port, uint64_t rate, struct rsvp_fault *fault)
{
	return fits(lsp, booking_for(lsp, port, lsp->wants_sharing), port, rate, fault);
}

/* The weakest first, and of those the newest, until they hold enough. Gives the last of them. */
static struct rsvp_booking *find_victims(const struct rsvp_lsp *lsp, unsigned port, uint64_t needed,
                                         uint64_t *found)
{
	struct rsvp_booking *each, *last = NULL;

	for (unsigned priority = WEAKEST; priority > lsp->setup_priority; priority--) {
		LIST_FOREACH(each, &lsp->rsvp->ports[port].bookings[priority], link) {
			if (*found >= needed)
				return last;
			if (each == lsp->booking || each->held.switchlet != lsp->switchlet)
				continue;
			*found += each->held.rate;
			each->earlier_victim = last;
			last = each;
		}
	}
	return last;
}

static void preempt(struct rsvp_lsp *victim, const struct rsvp_lsp *by, unsigned port)
{
	struct rsvp_fault fault;

	rsvp_fault_set(&fault, by->rsvp, (int)port, RSVP_POLICY_FAILURE, RSVP_PREEMPTED,
	               "it was preempted on port %s by an LSP of priority %u from %s",
	               rsvp_port_name(by->rsvp, port), by->setup_priority,
	               ipv4_text(by->key.sender).text);
	rsvp_reservation_error_send(victim, fault.error);
	rsvp_lsp_refuse(victim, &fault);
}

/* A large victim may make earlier ones needless. The strongest of those are spared first. */
static void make_room(const struct rsvp_lsp *lsp, unsigned port, uint64_t more)
{
	uint64_t unused = signalled_available(lsp->rsvp->node, lsp->switchlet, port, WEAKEST);
	uint64_t needed = more - MIN(more, unused), found = 0;
	struct rsvp_booking *victim = find_victims(lsp, port, needed, &found);

	while (victim) {
		struct rsvp_lsp *each = LIST_FIRST(&victim->lsps), *next;
		bool spared = found - victim->held.rate >= needed;
		found -= spared ? victim->held.rate : 0;
		for (victim = victim->earlier_victim; !spared && each; each = next) {
			next = LIST_NEXT(each, sharing);
			preempt(each, lsp, port);
		}
	}
}

/* The most that any of its LSPs needs, at the strongest of their priorities. */
static bool rebook(struct rsvp_booking *booking, unsigned port, struct error *error)
{
	struct rsvp_lsp *first = LIST_FIRST(&booking->lsps), *each;
	struct signalled_booking *held = &booking->held, former = *held;
	unsigned priority = WEAKEST;
	uint64_t rate = 0;

	LIST_FOREACH(each, &booking->lsps, sharing) {
		rate = MAX(rate, each->reserved_rate);
		priority = MIN(priority, each->holding_priority);
	}
	if (rate && rate == former.rate && priority == former.priority)
		return true;
	if (!signalled_book(first->rsvp->node, held, first->switchlet, port, priority, rate, error))
		return false;
	if (former.rate)
		LIST_REMOVE(booking, link);
	if (rate)
		LIST_INSERT_HEAD(&first->rsvp->ports[port].bookings[priority], booking, link);
	return true;
}

bool rsvp_book(struct rsvp_lsp *lsp, struct rsvp_fault *fault)
{
	unsigned port = lsp->downstream.neighbor->port;
	struct rsvp_booking *booking = booking_for(lsp, port, lsp->shared);
	struct error error;

	if (!fits(lsp, booking, port, lsp->reserved_rate, fault))
		return false;
	if (!lsp->booking) {
		lsp->booking = booking = booking ?: memory_zeroed(sizeof *booking);
		LIST_INSERT_HEAD(&booking->lsps, lsp, sharing);
	}
	if (lsp->reserved_rate > booking->held.rate)
		make_room(lsp, port, lsp->reserved_rate - booking->held.rate);
	return rebook(booking, port, &error) ||
	       rsvp_fault_set(fault, lsp->rsvp, (int)port, RSVP_ADMISSION_FAILURE,
	                      RSVP_BANDWIDTH_UNAVAILABLE, "%s", error.message);
}

/* Gives the booking, if others still share it. */
static struct rsvp_booking *leave(struct rsvp_lsp *lsp, bool give_back)
{
	struct rsvp_booking *booking = lsp->booking;

	if (!booking)
		return NULL;
	lsp->booking = NULL;
	LIST_REMOVE(lsp, sharing);
	if (!LIST_EMPTY(&booking->lsps))
		return booking;
	if (booking->held.rate)
		LIST_REMOVE(booking, link);
	if (give_back)
		signalled_unbook(lsp->rsvp->node, &booking->held);
	free(booking);
	return NULL;
}

void rsvp_unbook(struct rsvp_lsp *lsp)
{
	struct rsvp_booking *rest = leave(lsp, true);
	struct error impossible; /* as it only shrinks */

	if (rest && signalled_booking_stands(lsp->rsvp->node, &rest->held))
		rebook(rest, rest->held.port, &impossible);
}

void rsvp_booking_abandon(struct rsvp_lsp *lsp)
{
	leave(lsp, false);
}

bool rsvp_booking_stands(const struct rsvp_lsp *lsp)
{
	return !lsp->booking || signalled_booking_stands(lsp->rsvp->node, &lsp->booking->held);
}
