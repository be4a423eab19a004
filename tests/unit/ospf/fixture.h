/* The rig for each test: with no neighbours, or with those on east and west full and quiet. */
#pragma once

#include "tests/unit/ospf/rig.h"

#include "tests/support/testing.h"

#define ALONE_TEST(name) cmocka_unit_test_setup_teardown(name, set_up_alone, tear_down_rig)
#define ADJACENT_TEST(name) cmocka_unit_test_setup_teardown(name, set_up_adjacent, tear_down_rig)

#define FAR IPV4(10, 255, 9, 9)
#define MASK_24 0xffffff00u

/* Time for flooding, delayed acknowledgments and SPF, but not for a retransmission. */
#define MOMENT (300 * MILLISECOND)

static inline int set_up_alone(void **state __attribute__((unused)))
{
	rig_start();
	return 0;
}

static inline int set_up_adjacent(void **state __attribute__((unused)))
{
	rig_start();
	rig_adjoin(EAST, RIG_OPTIONS);
	rig_adjoin(WEST, RIG_OPTIONS);
	rig_settle();
	return 0;
}

static inline int tear_down_rig(void **state __attribute__((unused)))
{
	rig_stop();
	return 0;
}

/* Any LSA will do for most tests, so this is one of a distant router's summaries. */
static inline struct lsa_key sample(unsigned number)
{
	return (struct lsa_key){LSA_SUMMARY, 0, IPV4(172, 16, 0, 0) + (number << 8), FAR};
}

static inline struct lsa_header hear(unsigned port, struct lsa_key key, int32_t sequence,
                                     uint16_t age)
{
	return rig_hear_lsa(port, (struct lsa_header){key, sequence, age}, WORDS(MASK_24, 1));
}

static inline unsigned updates(unsigned port, struct lsa_key key)
{
	return rig_count(port, OSPF_UPDATE, &key);
}

static inline struct lsa_header last_update(unsigned port, struct lsa_key key)
{
	return rig_last(port, OSPF_UPDATE, &key)->header;
}

static inline unsigned acknowledgments(unsigned port, struct lsa_key key)
{
	return rig_count(port, OSPF_ACKNOWLEDGMENT, &key);
}
