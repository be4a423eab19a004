/* Bandwidth that is signalled: the bookings of ctrl/forwarding/signalled.h. */
#include "ctrl/switchlet/booking.h"

#include <sys/param.h>

#include "base/quantity.h"
#include "ctrl/node.h"
#include "ctrl/switchlet/divider.h"
#include "ctrl/te/settings.h"

static struct share *share_of(const struct layout *layout, unsigned switchlet, unsigned port)
{
	struct switchlet *owner = layout->switchlets[switchlet];

	return owner && owner->ports & PORT_BIT(port) ? &owner->shares[port] : NULL;
}

bool share_endures(const struct layout *former, const struct layout *layout, unsigned switchlet,
                   unsigned port)
{
	return share_of(former, switchlet, port) && share_of(layout, switchlet, port) &&
	       layout_port_same_link(&former->ports[port], &layout->ports[port]);
}

static bool carry_share(struct layout *layout, const struct layout *former,
                        struct switchlet *switchlet, unsigned port, struct error *error)
{
	struct share *share = &switchlet->shares[port];

	if (!share_endures(former, layout, switchlet->number, port)) {
		share->signalled.tenure = layout->generation;
		return true;
	}
	share->signalled = former->switchlets[switchlet->number]->shares[port].signalled;
	for (unsigned priority = 0; priority < SIGNALLED_PRIORITIES; priority++)
		share->reserved += share->signalled.booked[priority];
	if (share->reserved <= share->rate)
		return true;
	error->line = switchlet->line;
	return fail(error,
	            "switchlet %s would have %s on port %s, where LSPs have reserved %s; "
	            "delete or shrink those first",
	            switchlet->name.text, rate_text(share->rate).text,
	            layout->ports[port].device.name, rate_text(share->reserved).text);
}

bool bookings_carry_over(struct layout *layout, const struct layout *former, struct error *error)
{
	layout->generation = former->generation + 1;
	for (struct switchlet *each = layout->switchlets_by_name; each; each = each->hh.next) {
		const struct switchlet *before = former->switchlets[each->number];
		if (before)
			memcpy(each->last_labels, before->last_labels, sizeof each->last_labels);
		PORT_SET_FOREACH(port, each->ports)
			if (!carry_share(layout, former, each, port, error))
				return false;
	}
	return true;
}

/* A share without a limit offers what traffic engineering advertises for such a port. */
static uint64_t reservable(const struct node *node, const struct share *share)
{
	struct draft draft;

	if (share->rate != RATE_UNLIMITED)
		return share->rate;
	return ((const struct te_settings *)store_single(&node->store, KIND_TE, &draft))
	        ->default_bandwidth;
}

static uint64_t left_of(const struct node *node, const struct share *share, uint64_t disregarded)
{
	uint64_t all = reservable(node, share);

	return all - MIN(share->reserved + share->held - disregarded, all);
}

uint64_t signalled_available(const struct node *node, unsigned switchlet, unsigned port,
                             unsigned priority)
{
	const struct share *share = share_of(node->layout, switchlet, port);
	uint64_t weaker = 0;

	if (!share)
		return 0;
	while (++priority < SIGNALLED_PRIORITIES)
		weaker += share->signalled.booked[priority];
	return left_of(node, share, weaker);
}

bool signalled_booking_stands(const struct node *node, const struct signalled_booking *booking)
{
	const struct share *share = share_of(node->layout, booking->switchlet, booking->port);

	return share && share->signalled.tenure == booking->tenure;
}

/* `sign` is 1 to take and -1 to give back. */
static void enter(struct node *node, const struct signalled_booking *booking, int sign)
{
	struct share *share = &node->layout->switchlets[booking->switchlet]->shares[booking->port];

	share->reserved += sign * booking->rate;
	share->signalled.booked[booking->priority] += sign * booking->rate;
	if (booking->rate)
		node_notify_protocols(node, false);
}

void signalled_unbook(struct node *node, struct signalled_booking *booking)
{
	if (signalled_booking_stands(node, booking))
		enter(node, booking, -1);
	*booking = (struct signalled_booking){0};
}

bool signalled_book(struct node *node, struct signalled_booking *booking, unsigned switchlet,
                    unsigned port, unsigned holding_priority, uint64_t rate, struct error *error)
{
	const struct switchlet *owner = node->layout->switchlets[switchlet];

	if (!owner)
		return fail(error, "its switchlet is gone");
	if (!divider_has_port(node->layout, owner, port, error))
		return false;

	const struct share *share = &owner->shares[port];
	bool same_share = signalled_booking_stands(node, booking) &&
	                  booking->switchlet == switchlet && booking->port == port;
	uint64_t own = same_share ? booking->rate : 0, left = left_of(node, share, own);
	if (rate > MAX(own, left))
		return fail(error, "%s does not fit: switchlet %s has %s free on port %s",
		            rate_text(rate).text, owner->name.text, rate_text(left).text,
		            node->layout->ports[port].device.name);
	signalled_unbook(node, booking);
	*booking = (struct signalled_booking){rate, share->signalled.tenure, switchlet, port,
	                                      MIN(holding_priority, SIGNALLED_PRIORITIES - 1u)};
	enter(node, booking, 1);
	return true;
}
