#include "lab/patience.h"

volatile sig_atomic_t lab_interrupted;

time_t lab_deadline(int seconds)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec + seconds + 1;
}

bool lab_pause(time_t deadline)
{
	nanosleep(&(struct timespec){.tv_nsec = 20000000}, NULL);
	return !lab_interrupted && lab_deadline(0) <= deadline;
}
