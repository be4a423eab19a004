/* The common header, the framing of objects, and what each type of message must hold. */
#include "ctrl/rsvp/message.h"

#include "base/memory.h"

enum { LENGTH_OFFSET = 6, ROUTED = RSVP_HAS_SESSION | RSVP_HAS_HOP };

/* RFC 2205 section 3.1, RFC 2747 section 4.3, RFC 2961 and RFC 3209 section 5.1 */
static const struct {
	const char *name;
	uint32_t required;
} types[] = {
	[RSVP_PATH] = {"Path", ROUTED | RSVP_HAS_TIME | RSVP_HAS_SENDER | RSVP_HAS_TSPEC},
	[RSVP_RESV] = {"Resv", ROUTED | RSVP_HAS_TIME | RSVP_HAS_STYLE},
	[RSVP_PATH_ERROR] = {"PathErr", RSVP_HAS_SESSION | RSVP_HAS_ERROR},
	[RSVP_RESV_ERROR] = {"ResvErr", ROUTED | RSVP_HAS_ERROR},
	[RSVP_PATH_TEAR] = {"PathTear", ROUTED},
	[RSVP_RESV_TEAR] = {"ResvTear", ROUTED | RSVP_HAS_STYLE},
	[RSVP_RESV_CONFIRM] = {"ResvConf", RSVP_HAS_SESSION | RSVP_HAS_ERROR | RSVP_HAS_CONFIRM},
	[RSVP_BUNDLE] = {"Bundle"},
	[RSVP_ACK] = {"Ack"},
	[RSVP_SUMMARY] = {"Srefresh"},
	[RSVP_HELLO] = {"Hello", RSVP_HAS_HELLO},
	[RSVP_CHALLENGE] = {"Integrity Challenge", RSVP_HAS_CHALLENGE},
	[RSVP_RESPONSE] = {"Integrity Response", RSVP_HAS_INTEGRITY | RSVP_HAS_CHALLENGE},
};

const char *rsvp_type_name(unsigned type)
{
	return type < ARRAY_SIZE(types) ? types[type].name : NULL;
}

/* RFC 2205 section 3.1.1 */
bool rsvp_header_read(struct reader *packet, struct rsvp_header *header, struct reader *body,
                      struct error *error)
{
	size_t available = packet->left;
	uint8_t first = read_u8(packet);

	header->version = first >> 4;
	header->flags = first & 0x0f;
	header->type = read_u8(packet);
	header->checksum = read_u16(packet);
	header->ttl = read_u8(packet);
	read_u8(packet);
	header->length = read_u16(packet);
	if (packet->failed)
		return fail(error, "its %zu bytes are too few for a header", available);
	if (header->version != RSVP_VERSION)
		return fail(error, "its version is %u", header->version);
	if (header->length < RSVP_HEADER_BYTES || header->length % 4 || header->length > available)
		return fail(error, "its length is %u, in %zu bytes", header->length, available);
	*body = read_part(packet, header->length - RSVP_HEADER_BYTES);
	return true;
}

void rsvp_header_write(struct writer *writer, const struct rsvp_header *header)
{
	write_u8(writer, RSVP_VERSION << 4 | header->flags);
	write_u8(writer, header->type);
	write_u16(writer, 0);
	write_u8(writer, header->ttl);
	write_bytes(writer, NULL, 3);
}

void rsvp_message_end(struct writer *writer)
{
	rewrite_u16(writer, LENGTH_OFFSET, writer->length);
}

void rsvp_message_add_checksum(struct writer *writer)
{
	/* Zero would say that there is none. */
	rewrite_u16(writer, RSVP_CHECKSUM_OFFSET,
	            internet_checksum(writer->start, writer->length) ?: UINT16_MAX);
}

/* RFC 2205 section 3.1.2 */
bool rsvp_object_next(struct reader *objects, struct rsvp_object *object)
{
	if (!objects->left)
		return false;

	uint16_t length = read_u16(objects);
	object->class_number = read_u8(objects);
	object->c_type = read_u8(objects);
	objects->failed |= length < RSVP_OBJECT_HEADER_BYTES || length % 4;
	object->body = read_part(objects, length - RSVP_OBJECT_HEADER_BYTES);
	return !objects->failed;
}

size_t rsvp_object_begin(struct writer *writer, enum rsvp_class class_number, uint8_t c_type)
{
	size_t start = writer->length;

	write_u16(writer, 0);
	write_u8(writer, class_number);
	write_u8(writer, c_type);
	return start;
}

void rsvp_object_end(struct writer *writer, size_t start)
{
	write_bytes(writer, NULL, (start - writer->length) % 4);
	rewrite_u16(writer, start, writer->length - start);
}

bool rsvp_message_decode(struct reader packet, struct rsvp_message *message, struct error *error)
{
	struct rsvp_header header;
	struct reader body;

	if (!rsvp_header_read(&packet, &header, &body, error) ||
	    !rsvp_objects_decode(body, message, error))
		return false;
	message->header = header;
	return true;
}

bool rsvp_message_is_complete(const struct rsvp_message *message, struct error *error)
{
	static const char *const names[] = {
		"INTEGRITY", "MESSAGE_ID",      "CHALLENGE",    "HELLO",      "RESTART_CAP",
		"SESSION",   "RSVP_HOP",        "TIME_VALUES",  "ERROR_SPEC", [13] = "RESV_CONFIRM",
		"STYLE",     "SENDER_TEMPLATE", "SENDER_TSPEC",
	};
	unsigned type = message->header.type;

	if (!rsvp_type_name(type))
		return fail(error, "its type is %u", type);

	uint32_t missing = types[type].required & ~message->parts;
	if (missing)
		return fail(error, "the %s has no %s", types[type].name,
		            names[__builtin_ctz(missing)]);
	return true;
}
