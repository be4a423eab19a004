/* Gives each test a new rig. */
#pragma once

#include "tests/unit/bfd/rig.h"

#include "tests/support/testing.h"

static struct bfd_rig *rig;

static int set_up(void **state __attribute__((unused)))
{
	rig = rig_start();
	return 0;
}

static int tear_down(void **state __attribute__((unused)))
{
	rig_stop(rig);
	return 0;
}

#define RIG_TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)
