/* A running control plane between the fake dataplane and the fake host. */
#pragma once

#include "ctrl/node.h"
#include "tests/support/fake_dataplane.h"
#include "tests/support/fake_host.h"

/* The text must load. It is also the host's file. */
struct node *testbed_start(const char *config);
/* Three ports, the switchlets gold (1000-1999, 40M) and blue (2000-2999, 30M), and some entries. */
struct node *testbed_start_sample(void);
void testbed_stop(struct node *node);

/* What `write` would save. The caller frees it. */
char *testbed_print(const struct node *node);

/* Its "objects", "ledger", "dataplane" and "host", free of anything that tells of its history. */
json_t *testbed_state(const struct node *node);

/* Prints where the node's state differs from `expected`, if it does. */
bool testbed_state_is(const struct node *node, const json_t *expected);

/* True if a new node that is given the same objects comes to the same state. */
bool testbed_equals_fresh(const struct node *node);
