/*
 * Any packets at any times, to a session that is changed and cancelled meanwhile. The rig checks
 * all that is sent; and whatever came before, a sound neighbour can bring the session up again.
 *
 * Each step is a byte of flags, a byte of time in 10 ms, a length and a packet.
 */
#include "tests/fuzz/fuzzer.h"
#include "tests/unit/bfd/rig.h"

enum { ADDRESSED = 1, ON_LINK = 2, LOW_TTL = 4, STALL = 8, TOGGLE_WATCH = 16, RETIME = 32 };
enum { YOUR_DISCRIMINATOR_AT = 8 };

static void toggle_watch(struct bfd_rig *rig)
{
	if (rig->watch) {
		bfd_cancel(rig->watch);
		rig->watch = NULL;
		return;
	}
	rig->watch = bfd_watch(rig->node, LAN, NEIGHBOR, rig_count_down, rig);
	rig->session = rig->watch->session;
	rig->theirs.your_discriminator = rig->session->discriminator;
}

static void deliver(struct bfd_rig *rig, uint8_t flags, struct reader packet)
{
	uint8_t *bytes = malloc(packet.left ?: 1); /* no longer, so that reading past it shows */
	struct datagram datagram = rig_datagram(&rig->theirs);

	memcpy(bytes, packet.at, packet.left);
	if (flags & ADDRESSED && packet.left >= BFD_PACKET_LENGTH)
		store_be32(bytes + YOUR_DISCRIMINATOR_AT, rig->theirs.your_discriminator);
	datagram.port = flags & ON_LINK ? LINK : LAN;
	datagram.ttl -= !!(flags & LOW_TTL);
	datagram.payload = bytes;
	datagram.length = packet.left;
	node_receive(rig->node, &datagram);
	free(bytes);
}

static void take_step(struct bfd_rig *rig, struct reader *input)
{
	uint8_t flags = read_u8(input);
	unsigned time = read_u8(input) * 10;
	struct reader packet = read_part(input, read_u8(input));

	(flags & STALL ? rig_stall : rig_wait)(rig, time * MILLISECOND);
	if (flags & TOGGLE_WATCH)
		toggle_watch(rig);
	if (flags & RETIME)
		rig_set(rig, short_text("'interval': '%ums'", time + 10).text);
	if (!packet.failed)
		deliver(rig, flags, packet);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct bfd_rig *rig = rig_start();

	for (struct reader input = reader_of(data, size); input.left;)
		take_step(rig, &input);
	if (!rig->watch)
		toggle_watch(rig);
	rig_bring_up(rig);
	rig_hear_final(rig);
	rig_converse(rig, 3 * SECOND);
	REQUIRE(rig_last(rig)->state == BFD_UP);
	rig_stop(rig);
	return 0;
}
