/* Monotonic time in seconds. */
#pragma once

#include <errno.h>
#include <time.h>

static inline double clock_now(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec + now.tv_nsec * 1e-9;
}

static inline void clock_sleep_until(double moment)
{
	struct timespec until = {.tv_sec = (time_t)moment};

	until.tv_nsec = (long)((moment - until.tv_sec) * 1e9);
	while (clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &until, NULL) == EINTR)
		continue;
}

static inline void clock_sleep(double seconds)
{
	clock_sleep_until(clock_now() + seconds);
}
