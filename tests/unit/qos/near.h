#pragma once

#include <math.h>

#include "tests/support/testing.h"

/* `tolerance` is a fraction of what is expected. */
#define assert_near(found, expected, tolerance) \
	do { \
		double found_ = (double)(found), expected_ = (double)(expected); \
		if (!(fabs(found_ - expected_) <= (tolerance)*expected_)) \
			fail_msg("%s is %g, not within %g%% of %g", #found, found_, \
			         100 * (tolerance), expected_); \
	} while (0)
