#include "ctrl/bfd/packet.h"

enum {
	VERSION = 1,
	VERSION_SHIFT = 5,
	DIAGNOSTIC_MASK = 0x1f,
	STATE_SHIFT = 6,
	LEAST_AUTHENTICATED_LENGTH = 26,
};

enum {
	POLL = 0x20,
	FINAL = 0x10,
	INDEPENDENT = 0x08,
	AUTHENTICATED = 0x04,
	DEMAND = 0x02,
	MULTIPOINT = 0x01,
};

/* The fields that are checked and then forgotten. */
struct framing {
	uint8_t version, length;
	bool multipoint;
};

static struct framing read_fields(struct reader *reader, struct bfd_packet *packet)
{
	uint8_t first = read_u8(reader);
	uint8_t flags = read_u8(reader);
	struct framing framing = {first >> VERSION_SHIFT, .multipoint = flags & MULTIPOINT};

	*packet = (struct bfd_packet){
		.diagnostic = first & DIAGNOSTIC_MASK,
		.state = flags >> STATE_SHIFT,
		.poll = flags & POLL,
		.final = flags & FINAL,
		.independent = flags & INDEPENDENT,
		.authenticated = flags & AUTHENTICATED,
		.demand = flags & DEMAND,
	};
	packet->multiplier = read_u8(reader);
	framing.length = read_u8(reader);
	packet->my_discriminator = read_u32(reader);
	packet->your_discriminator = read_u32(reader);
	packet->desired_transmit = read_u32(reader);
	packet->required_receive = read_u32(reader);
	packet->required_echo = read_u32(reader);
	return framing;
}

bool bfd_packet_decode(struct reader reader, struct bfd_packet *packet, struct bfd_fault *fault)
{
	size_t payload = reader.left;
	struct framing framing = read_fields(&reader, packet);
	unsigned least = packet->authenticated ? LEAST_AUTHENTICATED_LENGTH : BFD_PACKET_LENGTH;

	if (reader.failed)
		return bfd_fail(fault, "bfd-bad-length", "the UDP payload's length", payload);
	if (framing.version != VERSION)
		return bfd_fail(fault, "bfd-bad-version", "the version", framing.version);
	if (framing.length < least || framing.length > payload)
		return bfd_fail(fault, "bfd-bad-length", "the Length field", framing.length);
	if (!packet->multiplier)
		return bfd_fail(fault, "bfd-bad-field", "Detect Mult", 0);
	if (framing.multipoint)
		return bfd_fail(fault, "bfd-bad-field", "the Multipoint bit", 1);
	if (!packet->my_discriminator)
		return bfd_fail(fault, "bfd-bad-field", "My Discriminator", 0);
	if (!packet->your_discriminator && packet->state != BFD_DOWN &&
	    packet->state != BFD_ADMIN_DOWN)
		return bfd_fail(fault, "bfd-bad-field", "in state Init or Up, Your Discriminator",
		                0);
	return true;
}

void bfd_packet_encode(struct writer *writer, const struct bfd_packet *packet)
{
	write_u8(writer, VERSION << VERSION_SHIFT | packet->diagnostic);
	write_u8(writer, packet->state << STATE_SHIFT | packet->poll * POLL |
	                         packet->final * FINAL | packet->independent * INDEPENDENT |
	                         packet->demand * DEMAND);
	write_u8(writer, packet->multiplier);
	write_u8(writer, BFD_PACKET_LENGTH);
	write_u32(writer, packet->my_discriminator);
	write_u32(writer, packet->your_discriminator);
	write_u32(writer, packet->desired_transmit);
	write_u32(writer, packet->required_receive);
	write_u32(writer, packet->required_echo);
}

const char *bfd_state_name(enum bfd_state state)
{
	static const char *const names[] = {[BFD_ADMIN_DOWN] = "admin-down",
	                                    [BFD_DOWN] = "down",
	                                    [BFD_INIT] = "init",
	                                    [BFD_UP] = "up"};

	return names[state];
}
