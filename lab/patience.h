/* Bounded polling. */
#pragma once

#include <signal.h>
#include <stdbool.h>
#include <time.h>

/* Set by a signal handler to end every wait. */
extern volatile sig_atomic_t lab_interrupted;

/* Seconds, on a clock that never steps. */
double lab_now(void);

void lab_sleep(double seconds);

/* A time that many seconds from now, or up to one more. */
time_t lab_deadline(int seconds);

/* Sleeps a moment and is true, unless the deadline has passed or a signal came. */
bool lab_pause(time_t deadline);
