/*
 * Labels and bandwidth for a signalling protocol. Switchlets and ports are given by number.
 *
 * The operator cannot shrink a switchlet below what is signalled in it. But when a port is deleted
 * or becomes another link, or a switchlet is deleted or loses a port, whatever was signalled there
 * is dropped. The protocol's `reconfigure` then runs before any other of its hooks or timers, and
 * must ask which of its labels and bookings still stand. None of this may be called from within a
 * change, nor need it be when the node is destroyed.
 */
#pragma once

#include "ctrl/model/value.h"
#include "dp/dataplane.h"

struct node;

enum { SIGNALLED_PRIORITIES = 8 }; /* 0 is the strongest */

/* Zeroed, it is none. */
struct signalled_label {
	uint32_t value;
	uint16_t switchlet;
	uint8_t port, space; /* where its packets arrive, and that port's label space */
};

/* What is done with a label's packets. */
struct signalled_entry {
	struct path next_hop; /* with a `via` of 0: pop, and look at what is below */
	uint32_t out;         /* LABEL_IMPLICIT_NULL to pop and send on */
	uint64_t rate;        /* that they are held to; 0 for best effort. It books nothing */
	/* Entries that share a booking give one name, and are held to their highest rate together.
	 */
	struct name bucket;
};

/* The number of a switchlet, or -1. NULL and "" stand for the default one, which is 0. */
int signalled_switchlet(const struct node *node, const char *name);

/*
 * Takes one of the switchlet's labels on a port, and installs its entry. `wanted` is the label to
 * take, or 0 for the next free one: labels are given out in turn, so none comes back soon.
 */
bool signalled_label_take(struct node *node, unsigned switchlet, unsigned port, uint32_t wanted,
                          const struct signalled_entry *entry, struct signalled_label *label,
                          struct error *error);

/* In one step, keeping its counters and token bucket. On failure it is as it was. */
bool signalled_label_change(struct node *node, const struct signalled_label *label,
                            const struct signalled_entry *entry, struct error *error);

/* Removes the entry, if it still stands, and zeroes `label`. */
void signalled_label_release(struct node *node, struct signalled_label *label);

bool signalled_label_stands(const struct node *node, const struct signalled_label *label);
struct entry_counters signalled_label_counters(struct node *node,
                                               const struct signalled_label *label);

/* Bandwidth on an outgoing port. It is apart from entries, as LSPs may share it. Zeroed, none. */
struct signalled_booking {
	uint64_t rate;
	uint32_t tenure; /* the share's, when it was booked */
	uint16_t switchlet;
	uint8_t port, priority;
};

/*
 * Makes or changes a booking, from what is free and what it has already; on failure it is as it
 * was. It preempts nothing: the caller releases weaker bookings first. A rate of 0 is booked too,
 * and stands as long as any other would.
 */
bool signalled_book(struct node *node, struct signalled_booking *booking, unsigned switchlet,
                    unsigned port, unsigned holding_priority, uint64_t rate, struct error *error);

/* Gives it back, if it still stands, and zeroes it. */
void signalled_unbook(struct node *node, struct signalled_booking *booking);

bool signalled_booking_stands(const struct node *node, const struct signalled_booking *booking);

/*
 * What an LSP with this set-up priority could have: what is free, and what weaker ones hold. At
 * priority 7 that is just what is free. 0 if the switchlet does not have the port.
 */
uint64_t signalled_available(const struct node *node, unsigned switchlet, unsigned port,
                             unsigned priority);
