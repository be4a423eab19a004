/* cmocka tests that each have a rig of their own. */
#pragma once

#include "tests/unit/rsvp/rig.h"

#include "tests/support/testing.h"

#define RIG_TEST(name) \
	static void name##_body(struct rsvp_rig *rig); \
	TEST(name) \
	{ \
		struct rsvp_rig *rig = rig_start(); \
		name##_body(rig); \
		rig_stop(rig); \
	} \
	static void name##_body(struct rsvp_rig *rig)

static inline void assert_error(struct rsvp_rig *rig, unsigned port, unsigned code, unsigned value)
{
	struct rsvp_error error =
		rig_take(rig, port, port == WEST ? RSVP_PATH_ERROR : RSVP_RESV_ERROR).error;

	assert_int_equal(error.code, code);
	assert_int_equal(error.value, value);
}

static inline void assert_holds(struct rsvp_rig *rig, unsigned labels, uint64_t megabits)
{
	assert_int_equal(rig_labels(rig), labels);
	assert_int_equal(rig_booked(rig, "default"), megabits * MEGABIT);
}
