/* The straight-line swap in mpls_input_burst is only a faster way to do what mpls_input does. */
#include "base/memory.h"
#include "dp/stage/mpls.h"
#include "tests/support/pipeline_rig.h"
#include "tests/support/random.h"
#include "tests/support/testing.h"

enum { PORTS = 4, FIRST_LABEL = 16, LABELS = 12, GOLD = 1 };

static const char config[] =
	"ports = ("
	"  { name = 'a'; type = 'tap'; device = 't0'; address = '10.0.0.1/24'; },"
	"  { name = 'b'; type = 'tap'; device = 't1'; address = '10.0.1.1/24'; mpls-mtu = 600; },"
	"  { name = 'c'; type = 'tap'; device = 'full'; address = '10.0.2.1/24'; },"
	"  { name = 'd'; type = 'tap'; device = 'down'; address = '10.0.3.1/24'; } );"
	"neighbors = ("
	"  { address = '10.0.0.2'; mac = '02:11:22:33:44:55'; },"
	"  { address = '10.0.1.2'; mac = '02:66:77:88:99:aa'; },"
	"  { address = '10.0.2.2'; mac = '02:00:00:00:01:02'; },"
	"  { address = '10.0.3.2'; mac = '02:00:00:00:01:03'; } );"
	"switchlets = ( { name = 'gold'; ports = ['a']; labels = '26-27'; bandwidth = '10G'; } );"
	"labels = ("
	"  { in = 16; out = [1048575]; via = '10.0.0.2'; },"
	"  { in = 17; out = [0]; via = '10.0.0.2'; ttl = 'pipe'; },"
	"  { in = 18; out = [200]; via = '10.0.1.2'; },"
	"  { in = 19; out = [200]; via = '10.0.2.2'; },"
	"  { in = 20; out = [200]; via = '10.0.0.3'; },"
	"  { in = 21; out = [200, 201]; via = '10.0.0.2'; },"
	"  { in = 22; via = '10.0.0.2'; },"
	"  { in = 23; },"
	"  { in = 24; out = [200]; via = '10.0.0.2'; bandwidth = '1M'; burst = 1; },"
	"  { in = 25; out = [200]; via = '10.0.3.2'; },"
	"  { in = 26; out = [26]; via = '10.0.0.2'; switchlet = 'gold'; } );";

struct frame {
	unsigned length;
	uint8_t bytes[RIG_LONGEST_FRAME];
};

struct result {
	struct rig_outcome outcome;
	struct entry_counters labels[LABELS], shares[GOLD + 1][PORTS];
	struct port_counters ports[PORTS];
};

static struct worker *worker;

static int start(void **state __rte_unused)
{
	worker = rig_start(config);
	return 0;
}

/* Lengths gather where the paths part: at the shortest frame, and at each port's limit. */
static void make_frame(struct frame *frame, uint64_t *seed)
{
	static const unsigned lengths[] = {14, 56, 60, 140, 610, 1510};
	static const unsigned depths[] = {1, 1, 1, 1, 2, 3, 11, 12, 32, 33};
	static const unsigned ttls[] = {0, 1, 2, 64, 64, 64, 128, 255};
	unsigned depth = RANDOM_ITEM(seed, depths);

	frame->length = RANDOM_ITEM(seed, lengths);
	frame->length += random_below(seed, 9);
	for (unsigned i = 0; i < frame->length; i += 4)
		store_be32(frame->bytes + i, random_word(seed));
	store_be16(frame->bytes + ETHER_TYPE_AT, ETHER_TYPE_MPLS);
	for (unsigned i = 0; i < depth; i++) {
		uint32_t label = random_below(seed, 10) ? FIRST_LABEL + random_below(seed, LABELS)
		                                        : random_below(seed, 8);
		uint32_t class = random_below(seed, 8);

		store_be32(frame->bytes + ETHERNET_HEADER + i * SHIM_BYTES,
		           shim_make(label, class, i + 1 == depth, RANDOM_ITEM(seed, ttls)));
	}
}

static void general_path(struct worker *self, unsigned port, struct rte_mbuf **mbufs,
                         unsigned count)
{
	for (unsigned i = 0; i < count; i++) {
		struct packet packet = packet_start(self, port, mbufs[i]);
		mpls_input(&packet);
	}
}

static void take_counters(struct result *result)
{
	struct dataplane *dataplane = worker->dataplane;

	for (unsigned i = 0; i < LABELS; i++) {
		struct entry_match match = {ENTRY_LABEL,
		                            .label = {ROUTER_LABEL_SPACE, FIRST_LABEL + i}};
		result->labels[i] = dataplane_entry_counters(dataplane, &match);
		dataplane_entries_clear_counters(dataplane, &match, 1);
	}
	for (unsigned port = 0; port < PORTS; port++) {
		result->ports[port] = dataplane_port_counters(dataplane, port);
		worker_port_clear_counters(&worker->ports[port]);
		for (unsigned switchlet = 0; switchlet <= GOLD; switchlet++)
			result->shares[switchlet][port] =
				dataplane_share_counters(dataplane, switchlet, port);
	}
	dataplane_switchlets_clear_counters(dataplane, (uint16_t[]){0, GOLD}, 2);
}

static void run(typeof(mpls_input_burst) *path, uint64_t seed, struct result *result)
{
	unsigned port = random_below(&seed, 2), count = 1 + random_below(&seed, BURST);
	struct rte_mbuf *mbufs[BURST];
	struct frame frame;

	rig_begin();
	for (unsigned i = 0; i < count; i++) {
		make_frame(&frame, &seed);
		mbufs[i] = rig_buffer(frame.bytes, frame.length, random_word(&seed));
	}
	path(worker, port, mbufs, count);
	result->outcome = *rig_finish();
	take_counters(result);
}

TEST(both_paths_give_the_same_frames_and_counters)
{
	static struct result general, straight;
	uint64_t swapped = 0;

	for (uint64_t seed = 0; seed < 300; seed++) {
		run(general_path, seed, &general);
		run(mpls_input_burst, seed, &straight);
		assert_int_equal(straight.outcome.sent, general.outcome.sent);
		assert_int_equal(straight.outcome.punted, general.outcome.punted);
		for (unsigned i = 0; i < general.outcome.sent + general.outcome.punted; i++) {
			const struct rig_frame *expected = &general.outcome.frames[i];
			assert_memory_equal(&straight.outcome.frames[i], expected,
			                    offsetof(struct rig_frame, bytes) + expected->length);
		}
		assert_memory_equal(straight.outcome.drops, general.outcome.drops,
		                    sizeof general.outcome.drops);
		assert_memory_equal(straight.labels, general.labels, sizeof general.labels);
		assert_memory_equal(straight.shares, general.shares, sizeof general.shares);
		assert_memory_equal(straight.ports, general.ports, sizeof general.ports);
		swapped += straight.labels[0].packets;
	}
	assert_true(swapped > 1000);
}

TEST(a_swap_changes_the_addresses_the_label_and_the_ttl_alone)
{
	static const uint8_t in[60] = {2, 0, 0,    0,    0,    1,    2,    9,  9,    9,
	                               9, 9, 0x88, 0x47, 0x00, 0x01, 0x2b, 64, 0x45, [59] = 7};
	static const uint8_t out[60] = {0x02, 0x66, 0x77, 0x88, 0x99, 0xaa, 2,  0,    0,       0, 0,
	                                2,    0x88, 0x47, 0x00, 0x0c, 0x8b, 63, 0x45, [59] = 7};
	struct rte_mbuf *mbufs[] = {rig_buffer(in, sizeof in, 0), rig_buffer(in, sizeof in, 0)};

	rig_begin();
	mpls_input_burst(worker, 0, mbufs, ARRAY_SIZE(mbufs));
	const struct rig_outcome *outcome = rig_finish();
	assert_int_equal(outcome->sent, 2);
	for (unsigned i = 0; i < 2; i++) { /* the first may have had to lease tokens */
		assert_int_equal(outcome->frames[i].port, 1);
		assert_int_equal(outcome->frames[i].length, sizeof out);
		assert_memory_equal(outcome->frames[i].bytes, out, sizeof out);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(both_paths_give_the_same_frames_and_counters),
		cmocka_unit_test(a_swap_changes_the_addresses_the_label_and_the_ttl_alone),
	};

	return cmocka_run_group_tests(tests, start, NULL);
}
