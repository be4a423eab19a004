/* Timers on a clock that the caller supplies. Those due at one time fire in the order started. */
#pragma once

#include <bsd/sys/tree.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define MICROSECOND 1000ull
#define MILLISECOND 1000000ull
#define SECOND 1000000000ull
#define NEVER UINT64_MAX

/* Zeroed, it is stopped. It must be stopped before its memory goes. */
struct timer {
	RB_ENTRY(timer) link;
	uint64_t due, serial;
	struct timers *queue; /* NULL unless it is running */
	void (*fire)(struct timer *timer);
};

struct timers {
	RB_HEAD(timer_tree, timer) tree;
	uint64_t serial;
};

/* The struct that a timer, or any other member, is part of. */
#define CONTAINER_OF(pointer, type, member) ((type *)((char *)(pointer)-offsetof(type, member)))

/* Starts it afresh, whether it is running or not. */
void timer_start(struct timers *timers, struct timer *timer, uint64_t due,
                 void (*fire)(struct timer *timer));
void timer_stop(struct timer *timer);

static inline bool timer_is_running(const struct timer *timer)
{
	return timer->queue;
}

/* When the first is due, or NEVER. */
uint64_t timers_next(const struct timers *timers);

/* Fires those that are due by `now`, except any that are started meanwhile. */
void timers_run(struct timers *timers, uint64_t now);
