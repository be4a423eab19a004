/*
 * Any packets for a router with three adjacencies. What it sends is always well formed (the rig
 * sees to that), its totals stay right, and it can still form an adjacency afterwards.
 *
 * The input is a series of steps: a byte for what to do, a byte for the port, a byte for the
 * number of words, and the words. The rig adds the checksums, which no fuzzer would get right.
 */
#include "tests/fuzz/fuzzer.h"
#include "tests/unit/ospf/rig.h"

/* Between these are the packet types, for a body under a good header. */
enum { STEP_DATAGRAM, STEP_LSA = OSPF_ACKNOWLEDGMENT + 1, STEP_WAIT, STEP_COUNT };

static void hear_lsa(unsigned port, struct reader bytes)
{
	struct lsa_header header = lsa_header_read(&bytes, port);
	uint32_t words[UINT8_MAX];
	size_t count = 0;

	while (bytes.left)
		words[count++] = read_u32(&bytes);
	rig_hear_lsa(port, header, words, count);
}

static void take_step(struct reader *input)
{
	unsigned step = read_u8(input) % STEP_COUNT, number = read_u8(input);
	unsigned port = number % RIG_PORTS;
	struct reader bytes = read_part(input, read_u8(input) * sizeof(uint32_t));

	if (step == STEP_DATAGRAM)
		node_receive(rig.node,
		             &(struct datagram){CHANNEL_OSPF, port, PEER_ADDRESS(port) + 1,
		                                OSPF_ALL_ROUTERS, 1, bytes.at, bytes.left});
	else if (step == STEP_LSA)
		hear_lsa(port, bytes);
	else if (step == STEP_WAIT)
		rig_wait(number * 100 * MILLISECOND);
	else
		rig_hear(port, step, bytes);
}

static void require_totals(void)
{
	const struct ospf_database *database = &rig.ospf->database;
	size_t count = 0, bytes = 0, flushed = 0;

	for (unsigned type = 0; type < LSA_TYPE_COUNT; type++)
		LSA_FOREACH(lsa, rig.ospf, type) {
			count++;
			bytes += lsa->header.length;
			flushed += lsa_is_flushed(lsa);
		}
	REQUIRE(count == database->count && bytes == database->bytes &&
	        flushed == database->flushed);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct reader input = reader_of(data, size);

	rig_start();
	for (unsigned port = 0; port < RIG_PORTS; port++)
		rig_adjoin(port, RIG_OPTIONS);
	while (input.left)
		take_step(&input);
	rig_wait(6 * SECOND);
	require_totals();
	REQUIRE(client_ask(rig.client, "show.ospf.database", "'limit': 20"));
	REQUIRE(client_ask(rig.client, "show.ospf.neighbors", ""));
	REQUIRE(client_ask(rig.client, "show.ospf.ports", ""));

	rig_change("set.ospf", "'passive': ['east', 'lan', 'west']");
	REQUIRE(!rig.ospf->synchronizing);
	rig_change("set.ospf", "'passive': null");
	rig_adjoin(WEST, RIG_OPTIONS);
	rig_stop();
	return 0;
}
