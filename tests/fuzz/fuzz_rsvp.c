/*
 * Any messages at any times, to a router that has LSPs in every role. The rig checks all that is
 * sent; and whatever came before, no label or bandwidth is left once the links are down.
 *
 * Each step is a byte of flags, a byte of time, a byte that picks a sound message or none, a
 * length, and then a packet or else edits to that message: pairs of an offset and a byte.
 */
#include "tests/fuzz/fuzzer.h"
#include "tests/unit/rsvp/rig.h"

enum { FROM_EAST = 1, CAPABLE = 2, FLAP = 4, RECONFIGURE = 8, NUMBERED = 16, LONG_WAIT = 32 };

static void ignore(void *context, const struct rsvp_status *status)
{
	REQUIRE(!context && (status->up || text_is_printable(status->reason)));
}

static struct rsvp_message sound_message(uint8_t choice)
{
	enum rsvp_type type = 1 + choice % 8;
	struct rsvp_message path =
		rig_path(choice >> 3 & 3, (uint64_t)(choice >> 5) * 10 * MEGABIT);

	path.sender.lsp_id += choice >> 7;
	path.attribute.setup_priority = path.attribute.holding_priority = 7 - (choice >> 5);
	if (type > RSVP_RESV_CONFIRM)
		return rig_hello(1 + (choice >> 3 & 1), choice & 32 ? 20000 : 0,
		                 choice & 64 ? 9000 : 0);

	struct rsvp_message message =
		type % 2 && type != RSVP_RESV_CONFIRM ? path : rig_resv(&path, 500);
	message.header.type = type;
	if (type == RSVP_PATH_ERROR || type == RSVP_RESV_ERROR || type == RSVP_RESV_CONFIRM) {
		message.parts &= type == RSVP_RESV_ERROR ? UINT32_MAX : ~(uint32_t)RSVP_HAS_HOP;
		message.parts |= RSVP_HAS_ERROR | RSVP_HAS_CONFIRM;
		message.hop.address = message.error.node = PREVIOUS;
		message.error.code = choice >> 5;
		message.confirm = TAIL;
	}
	return message;
}

static void hear_edited(struct rsvp_rig *rig, uint8_t flags, uint8_t choice, struct reader edits)
{
	struct rsvp_message message = sound_message(choice);
	uint8_t bytes[512];
	struct writer writer = writer_of(bytes, sizeof bytes);

	if (flags & NUMBERED)
		rig_number(&message, choice);
	rig_encode(rig, &writer, &message);
	while (edits.left >= 2) {
		size_t offset = read_u8(&edits) % writer.length;
		bytes[offset] = read_u8(&edits);
	}
	rewrite_u16(&writer, RSVP_CHECKSUM_OFFSET, 0);
	rig_hear_bytes(rig, flags & FROM_EAST ? EAST : WEST, reader_of(bytes, writer.length));
}

static void take_step(struct rsvp_rig *rig, struct reader *input)
{
	static const char *const changes[][2] = {
		{"set.rsvp", "'egress-label': 'allocated'"},
		{"set.rsvp", "'refresh-reduction': false"},
		{"set.rsvp", "'ports': ['west']"},
		{"set.rsvp", "'ports': ['west', 'east']"},
		{"del.switchlet", "'name': 'gold'"},
		{"set.port", "'name': 'east', 'mtu': 600"},
		{"set.router", "'router-id': '10.255.0.3'"},
		{"show.rsvp.sessions", ""},
	};
	uint8_t flags = read_u8(input), time = read_u8(input), choice = read_u8(input);
	struct reader bytes = read_part(input, read_u8(input));
	unsigned port = flags & FROM_EAST ? EAST : WEST;

	rig_wait(rig, time * (flags & LONG_WAIT ? 200 : 1) * MILLISECOND);
	rig->capable = flags & CAPABLE;
	if (flags & FLAP)
		rig_set_link(rig, port, time % 2);
	if (flags & RECONFIGURE)
		client_ask(rig->client, changes[time % 8][0], changes[time % 8][1]);
	if (!bytes.failed && choice == UINT8_MAX)
		rig_hear_bytes(rig, port, bytes);
	else if (!bytes.failed)
		hear_edited(rig, flags, choice, bytes);
	rig_forget(rig);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct rsvp_rig *rig = rig_start();
	struct rsvp_message passing = rig_path(0, 30 * MEGABIT), ending = rig_path(1, 0);
	struct error error;
	struct rsvp_lsp *ours =
		rsvp_lsp_start(rig->node, &(struct rsvp_request){TAIL, 1, 1}, ignore, NULL, &error);

	ending.session.endpoint = SELF;
	rig_signal(rig, &passing);
	rig_hear(rig, WEST, &ending);
	for (struct reader input = reader_of(data, size); input.left;)
		take_step(rig, &input);
	rig_ask(rig, "show.rsvp.sessions", "");
	rig_ask(rig, "show.rsvp.neighbors", "");
	rsvp_lsp_stop(ours);
	rig_set_link(rig, WEST, false);
	rig_set_link(rig, EAST, false);
	REQUIRE(!rig->node->rsvp->lsp_count && !rig_labels(rig) && !rig_booked(rig, "default"));
	rig_stop(rig);
	return 0;
}
