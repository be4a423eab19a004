/* How a protocol is part of a node. ctrl/protocols.c lists them, lower layers first. */
#pragma once

#include "ctrl/host.h"
#include "dp/dataplane.h"

struct command;
struct node;

/* Any of these may be NULL. None is called before the node has started. */
struct protocol {
	void (*start)(struct node *node);
	/* Stops its timers and frees its state, sending nothing. */
	void (*destroy)(struct node *node);

	/*
	 * Soon after the start, and after the configuration has changed in anything but entries:
	 * reads the store and the layout, and brings itself into line. It cannot refuse; a kind's
	 * `check` and `admit` do that.
	 */
	void (*reconfigure)(struct node *node);
	/* A port's link went up or down: see node->ports[port].status. */
	void (*link_changed)(struct node *node, unsigned port);
	/* Soon after reservations in the divider have changed. */
	void (*bandwidth_changed)(struct node *node);
	/* The router is about to stop cleanly: its last chance to tell its neighbours. */
	void (*farewell)(struct node *node);
	void (*clear_counters)(struct node *node);

	enum channel channel; /* what it receives */
	void (*receive)(struct node *node, const struct datagram *datagram);

	const struct command *commands; /* ends with an empty one */
};

/* Ends with NULL. */
extern const struct protocol *const protocols[];

/* Calls a hook of every protocol that has it. */
#define PROTOCOLS_CALL(hook, ...) \
	for (const struct protocol *const *each_ = protocols; *each_; each_++) \
		if ((*each_)->hook) \
	(*each_)->hook(__VA_ARGS__)
