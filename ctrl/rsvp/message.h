/* RSVP messages on the wire. Nothing here knows of state. */
#pragma once

#include "ctrl/rsvp/objects.h"

enum rsvp_type {
	RSVP_PATH = 1,
	RSVP_RESV = 2,
	RSVP_PATH_ERROR = 3,
	RSVP_RESV_ERROR = 4,
	RSVP_PATH_TEAR = 5,
	RSVP_RESV_TEAR = 6,
	RSVP_RESV_CONFIRM = 7,
	RSVP_BUNDLE = 12,
	RSVP_ACK = 13,
	RSVP_SUMMARY = 15,
	RSVP_HELLO = 20,
	RSVP_CHALLENGE = 25, /* RFC 3097 section 2 */
	RSVP_RESPONSE = 26,
};

enum {
	RSVP_VERSION = 1,
	RSVP_HEADER_BYTES = 8,
	RSVP_CHECKSUM_OFFSET = 2,
	RSVP_REDUCTION_CAPABLE = 0x01, /* RFC 2961 section 2 */
	RSVP_MAX_FLOWS = 16,
	RSVP_MAX_OPAQUE_BYTES = 1024,
	RSVP_MAX_ROUTE_BYTES = 2048,
	RSVP_MESSAGE_ROOM = 40000, /* holds any that we make, within those limits */
};

/* The objects that a message has at most one of. */
enum rsvp_part {
	RSVP_HAS_INTEGRITY = 1 << 0,
	RSVP_HAS_ID = 1 << 1,
	RSVP_HAS_CHALLENGE = 1 << 2,
	RSVP_HAS_HELLO = 1 << 3,
	RSVP_HAS_RESTART = 1 << 4,
	RSVP_HAS_SESSION = 1 << 5,
	RSVP_HAS_HOP = 1 << 6,
	RSVP_HAS_TIME = 1 << 7,
	RSVP_HAS_ERROR = 1 << 8,
	RSVP_HAS_EXPLICIT_ROUTE = 1 << 9,
	RSVP_HAS_LABEL_REQUEST = 1 << 10,
	RSVP_HAS_ATTRIBUTE = 1 << 11,
	RSVP_HAS_SWITCHLET = 1 << 12,
	RSVP_HAS_CONFIRM = 1 << 13,
	RSVP_HAS_STYLE = 1 << 14,
	RSVP_HAS_SENDER = 1 << 15,
	RSVP_HAS_TSPEC = 1 << 16,
	RSVP_HAS_ADSPEC = 1 << 17,
	RSVP_HAS_RECORD_ROUTE = 1 << 18,
	RSVP_HAS_RECOVERY_LABEL = 1 << 19,
	/* These never go beyond the neighbour. */
	RSVP_LOCAL_PARTS = RSVP_HAS_INTEGRITY | RSVP_HAS_ID | RSVP_HAS_CHALLENGE | RSVP_HAS_HELLO |
	                   RSVP_HAS_RESTART | RSVP_HAS_RECOVERY_LABEL,
};

/* A FILTER_SPEC, with the FLOWSPEC in force and what follows it (RFC 3209 section 3.2). */
struct rsvp_flow {
	struct rsvp_traffic flowspec; /* its service is 0 if there is none */
	struct rsvp_sender filter;
	struct rsvp_label label;
	bool has_record_route;
	struct reader record_route;
};

struct rsvp_header {
	uint8_t version, flags, type, ttl;
	uint16_t checksum, length;
};

struct rsvp_message {
	struct rsvp_header header;
	uint32_t parts;

	struct rsvp_integrity integrity, challenge;
	struct rsvp_message_id id;
	bool wants_ack;
	struct rsvp_hello hello;

	struct rsvp_session session;
	struct rsvp_origin hop;
	uint32_t refresh_period; /* milliseconds */
	struct rsvp_error error;
	struct reader explicit_route;
	struct rsvp_label_request label_request;
	struct rsvp_attribute attribute;
	struct name switchlet;
	uint32_t confirm, style;

	struct rsvp_sender sender;
	struct rsvp_traffic tspec;
	struct rsvp_adspec adspec;
	struct reader record_route;
	struct rsvp_label recovery_label;

	unsigned flow_count;
	struct rsvp_flow flows[RSVP_MAX_FLOWS];

	/* Whole objects that are passed on unexamined (RFC 2205 section 3.10). */
	size_t opaque_length;
	uint8_t opaque[RSVP_MAX_OPAQUE_BYTES];

	/* Set by decoding alone. */
	struct reader objects; /* all of them, for acknowledgements and lists of IDs */
	struct {
		uint8_t code; /* 0 unless an object is unknown and rules out the message */
		uint16_t value;
	} refusal;
};

/* Takes the next whole message from `packet`, and gives its header and what follows that. */
bool rsvp_header_read(struct reader *packet, struct rsvp_header *header, struct reader *body,
                      struct error *error);
/* With a length and checksum of 0, until rsvp_message_end. */
void rsvp_header_write(struct writer *writer, const struct rsvp_header *header);
/* For a writer that holds just that message. */
void rsvp_message_end(struct writer *writer);
void rsvp_message_add_checksum(struct writer *writer);

/* The objects after a header, which is left zeroed. False if they are malformed. */
bool rsvp_objects_decode(struct reader body, struct rsvp_message *message, struct error *error);
void rsvp_objects_encode(struct writer *writer, const struct rsvp_message *message);

/* One message that is not a bundle. Its checksum is not looked at. */
bool rsvp_message_decode(struct reader packet, struct rsvp_message *message, struct error *error);

/* Whether it has the objects that its type needs. */
bool rsvp_message_is_complete(const struct rsvp_message *message, struct error *error);

/* NULL for a type that is not known. */
const char *rsvp_type_name(unsigned type);

/* Whole objects, for those that come before a message's own. */
void rsvp_integrity_write(struct writer *writer, enum rsvp_class class_number,
                          const struct rsvp_integrity *integrity);
void rsvp_id_write(struct writer *writer, enum rsvp_class class_number, uint8_t c_type,
                   uint8_t flags, struct rsvp_message_id id);

/* The body of a MESSAGE_ID, an acknowledgement, or the start of a list. */
struct rsvp_message_id rsvp_id_read(struct reader *body, uint8_t *flags);
