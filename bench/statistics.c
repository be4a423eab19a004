#include "bench/statistics.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"

void samples_add(struct samples *samples, double value)
{
	samples->values =
		memory_grow(samples->values, &samples->capacity, samples->count, sizeof value);
	samples->values[samples->count++] = value;
}

static int compare_values(const void *left, const void *right)
{
	double first = *(const double *)left, second = *(const double *)right;

	return (first > second) - (first < second);
}

struct summary samples_finish(struct samples *samples)
{
	struct summary summary = {NAN, NAN, NAN, NAN};
	double *values = samples->values;
	size_t count = samples->count;

	if (count) {
		qsort(values, count, sizeof *values, compare_values);
		summary.minimum = values[0];
		summary.maximum = values[count - 1];
		summary.median = (values[(count - 1) / 2] + values[count / 2]) / 2;
		summary.spread = 100 * (summary.maximum - summary.minimum) / fabs(summary.median);
	}
	free(values);
	*samples = (struct samples){0};
	return summary;
}

double statistics_error(double value, double reference)
{
	return 100 * (value - reference) / reference;
}

long statistics_settling(const double *deviations, size_t count, double tolerance, size_t run)
{
	size_t within = 0;

	for (size_t index = 0; index < count; index++) {
		within = fabs(deviations[index]) <= tolerance ? within + 1 : 0;
		if (within == run)
			return (long)(index + 1 - run);
	}
	return -1;
}
