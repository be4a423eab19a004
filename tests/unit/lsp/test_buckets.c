/* Label entries that share a token bucket, as the paths of one LSP do. */
#include "base/bytes.h"
#include "dp/stage/pipeline.h"
#include "tests/support/pipeline_rig.h"
#include "tests/support/testing.h"

enum { FRAME = 1000, OFFERED = 200, SLOW = 800000, FAST = 2400000 };

static struct worker *worker;

static int start(void **state __rte_unused)
{
	worker = rig_start(
		"ports = ( { name = 'a'; type = 'tap'; device = 't0'; address = '10.0.0.1/24'; } );"
		"neighbors = ( { address = '10.0.0.2'; mac = '02:11:22:33:44:55'; } );");
	return 0;
}

static struct entry_match match_of(uint32_t label)
{
	return (struct entry_match){ENTRY_LABEL, .label = {ROUTER_LABEL_SPACE, label}};
}

static void set_label(uint32_t label, uint64_t rate, const char *bucket)
{
	struct entry_match match = match_of(label);
	struct entry_action action = {
		ACTION_NEXT_HOP,       .path_count = 1,   .paths = {{0, 0x0a000002}},
		.label_count = 1,      .labels = {label}, .in_ports = ALL_PORTS,
		.guarantee.rate = rate};
	struct error error;

	snprintf(action.bucket, sizeof action.bucket, "%s", bucket);
	assert_true(dataplane_entry_set(worker->dataplane, &match, &action, &error));
}

/* How many of a burst with the two labels in turn get through full buckets. */
static unsigned passed(uint32_t first, uint32_t second)
{
	uint8_t frame[FRAME] = {2, 0, 0, 0, 0, 1, [12] = 0x88, 0x47};
	struct rte_mbuf *mbufs[OFFERED];

	rig_begin();
	for (unsigned i = 0; i < OFFERED; i++) {
		store_be32(frame + ETHERNET_HEADER, shim_make(i % 2 ? second : first, 0, true, 64));
		mbufs[i] = rig_buffer(frame, sizeof frame, 0);
	}
	pipeline_receive(worker, 0, mbufs, OFFERED);
	return rig_finish()->sent;
}

/* A full bucket holds 300 ms: 30 frames at the slow rate, and 90 at the fast one. */
TEST(sharers_get_their_highest_rate_once_between_them)
{
	struct entry_match fast = match_of(17);

	set_label(16, SLOW, "one");
	set_label(17, FAST, "one");
	assert_in_range(passed(16, 17), 88, 92);
	dataplane_entry_delete(worker->dataplane, &fast);
	assert_in_range(passed(16, 16), 28, 32);
}

TEST(an_entry_may_join_a_bucket_and_leave_it_again)
{
	set_label(20, SLOW, "two");
	set_label(21, SLOW, "");
	assert_in_range(passed(20, 21), 56, 64);
	set_label(21, SLOW, "two");
	assert_in_range(passed(20, 21), 28, 32);
	set_label(21, SLOW, "three");
	assert_in_range(passed(20, 21), 56, 64);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(sharers_get_their_highest_rate_once_between_them),
		cmocka_unit_test(an_entry_may_join_a_bucket_and_leave_it_again),
	};

	return cmocka_run_group_tests(tests, start, NULL);
}
