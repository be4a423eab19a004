#include "lab/patience.h"

volatile sig_atomic_t lab_interrupted;

double lab_now(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

void lab_sleep(double seconds)
{
	time_t whole = (time_t)seconds;

	nanosleep(&(struct timespec){whole, (long)((seconds - (double)whole) * 1e9)}, NULL);
}

time_t lab_deadline(int seconds)
{
	return (time_t)lab_now() + seconds + 1;
}

bool lab_pause(time_t deadline)
{
	lab_sleep(0.02);
	return !lab_interrupted && lab_deadline(0) <= deadline;
}
