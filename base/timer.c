#include "base/timer.h"

static int compare(const struct timer *a, const struct timer *b)
{
	if (a->due != b->due)
		return a->due < b->due ? -1 : 1;
	return (a->serial > b->serial) - (a->serial < b->serial);
}

RB_PROTOTYPE_INTERNAL(timer_tree, timer, link, compare, __attribute__((unused)) static)
RB_GENERATE_INTERNAL(timer_tree, timer, link, compare, __attribute__((unused)) static)

void timer_start(struct timers *timers, struct timer *timer, uint64_t due,
                 void (*fire)(struct timer *timer))
{
	timer_stop(timer);
	timer->due = due;
	timer->serial = ++timers->serial;
	timer->queue = timers;
	timer->fire = fire;
	RB_INSERT(timer_tree, &timers->tree, timer);
}

void timer_stop(struct timer *timer)
{
	if (timer->queue)
		RB_REMOVE(timer_tree, &timer->queue->tree, timer);
	timer->queue = NULL;
}

static struct timer *first(const struct timers *timers)
{
	return RB_MIN(timer_tree, (struct timer_tree *)&timers->tree);
}

uint64_t timers_next(const struct timers *timers)
{
	const struct timer *timer = first(timers);

	return timer ? timer->due : NEVER;
}

void timers_run(struct timers *timers, uint64_t now)
{
	uint64_t last = timers->serial;

	for (struct timer *timer;
	     (timer = first(timers)) && timer->due <= now && timer->serial <= last;) {
		timer_stop(timer);
		timer->fire(timer);
	}
}
