/* Samples, and what the reports say of them. */
#pragma once

#include <stddef.h>

/* Empty when zeroed. */
struct samples {
	double *values;
	size_t count, capacity;
};

struct summary {
	double minimum, median, maximum;
	double spread; /* maximum less minimum, in percent of the median */
};

void samples_add(struct samples *samples, double value);

/* Sums up and frees the samples, leaving them empty. With none, every figure is NAN. */
struct summary samples_finish(struct samples *samples);

/* How far `value` is above `reference`, in percent of it. */
double statistics_error(double value, double reference);

/* The index at which `run` values in a row are first within `tolerance`, or -1 if never. */
long statistics_settling(const double *deviations, size_t count, double tolerance, size_t run);
