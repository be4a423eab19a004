/* The objects of RSVP messages, as values. Readers in them point into what they were read from. */
#pragma once

#include "base/wire.h"
#include "ctrl/model/value.h"

/* RFC 2205 appendix A, and RFCs 2747, 2961, 3209 and 3473. */
enum rsvp_class {
	RSVP_CLASS_NULL = 0,
	RSVP_CLASS_SESSION = 1,
	RSVP_CLASS_HOP = 3,
	RSVP_CLASS_INTEGRITY = 4,
	RSVP_CLASS_TIME_VALUES = 5,
	RSVP_CLASS_ERROR = 6,
	RSVP_CLASS_SCOPE = 7,
	RSVP_CLASS_STYLE = 8,
	RSVP_CLASS_FLOWSPEC = 9,
	RSVP_CLASS_FILTER = 10,
	RSVP_CLASS_SENDER = 11,
	RSVP_CLASS_TSPEC = 12,
	RSVP_CLASS_ADSPEC = 13,
	RSVP_CLASS_POLICY = 14,
	RSVP_CLASS_CONFIRM = 15,
	RSVP_CLASS_LABEL = 16,
	RSVP_CLASS_LABEL_REQUEST = 19,
	RSVP_CLASS_EXPLICIT_ROUTE = 20,
	RSVP_CLASS_RECORD_ROUTE = 21,
	RSVP_CLASS_HELLO = 22,
	RSVP_CLASS_MESSAGE_ID = 23,
	RSVP_CLASS_ACK = 24,
	RSVP_CLASS_ID_LIST = 25,
	RSVP_CLASS_RECOVERY_LABEL = 34,
	RSVP_CLASS_CHALLENGE = 64,
	RSVP_CLASS_RESTART = 131,
	RSVP_CLASS_ATTRIBUTE = 207,
	RSVP_CLASS_PRIVATE = 252, /* see docs/code-points.md */
};

/* C-Types, which mean something only within their classes. */
enum {
	RSVP_PLAIN = 1, /* IPv4, or the only one */
	RSVP_INTEGRATED_SERVICES = 2,
	RSVP_WITH_INTERFACE = 3, /* IF_ID, of a hop or an error */
	RSVP_TUNNEL = 7,
	RSVP_TREE_SENDER = 12, /* RFC 4875 section 19 */
	RSVP_TREE_SESSION = 13,
	RSVP_GENERALIZED_LABEL = 2, /* RFC 3473 section 2 */
	RSVP_GENERALIZED_REQUEST = 4,
	RSVP_HELLO_ACK = 2,
	RSVP_NACK = 2,
};

enum { RSVP_OBJECT_HEADER_BYTES = 4, RSVP_ENTERPRISE = 32473 };

struct rsvp_object {
	uint8_t class_number, c_type;
	struct reader body;
};

struct rsvp_session {
	uint32_t endpoint, extended_id;
	uint16_t qualifier; /* 0 for a tunnel; the protocol and flags of a plain session */
	uint16_t tunnel_id; /* or the port */
	uint8_t c_type;
};

/* SENDER_TEMPLATE and FILTER_SPEC. */
struct rsvp_sender {
	uint32_t address;
	uint32_t subgroup_originator; /* trees only */
	uint16_t subgroup_id;
	uint16_t lsp_id; /* or the port */
	uint8_t c_type;
};

/* An IF_INDEX TLV (RFC 3471 section 9.1.1). Zeroed, there is none. */
struct rsvp_interface {
	uint32_t router, identifier;
};

/* RSVP_HOP. */
struct rsvp_origin {
	uint32_t address, handle;
	struct rsvp_interface interface;
};

enum { RSVP_IN_PLACE = 0x01 };

struct rsvp_error {
	uint32_t node;
	uint8_t flags, code;
	uint16_t value;
	struct rsvp_interface interface;
};

enum rsvp_style { RSVP_FIXED_FILTER = 0x0a, RSVP_SHARED_EXPLICIT = 0x12 };
enum rsvp_service { RSVP_GENERAL = 1, RSVP_GUARANTEED = 2, RSVP_CONTROLLED_LOAD = 5 };

/* SENDER_TSPEC and FLOWSPEC (RFC 2210 sections 3.1 and 3.2), in bytes and bytes a second. */
struct rsvp_traffic {
	uint8_t service;
	float rate, bucket, peak;
	uint32_t min_unit, max_packet;
	float guaranteed_rate; /* these two only for RSVP_GUARANTEED */
	uint32_t slack;
};

/* RFC 2210 section 3.3. */
struct rsvp_adspec {
	bool broken;
	uint32_t hops, latency, mtu;
	float bandwidth;
	struct reader services; /* the fragments after the general one */
};

struct rsvp_label {
	uint32_t value;
	uint8_t c_type; /* 0 for no label */
};

struct rsvp_label_request {
	uint8_t c_type;
	uint8_t encoding, switching; /* if it is generalized */
	uint16_t payload;            /* L3PID or G-PID */
};

enum { RSVP_RECORD_LABELS = 0x02, RSVP_SHARING_DESIRED = 0x04 };

/* RFC 3209 section 4.7. */
struct rsvp_attribute {
	bool has_affinities;
	uint32_t exclude_any, include_any, include_all;
	uint8_t setup_priority, holding_priority, flags;
	struct reader name;
};

/* RFC 3209 section 5.2 and RFC 3473 section 9.1. */
struct rsvp_hello {
	bool is_ack;
	uint32_t source_instance, destination_instance;
	uint32_t restart_time, recovery_time; /* milliseconds */
};

enum { RSVP_ACK_DESIRED = 0x01, RSVP_EPOCH_MASK = 0xffffff };

/* RFC 2961 section 4.2. It has no padding, so that it can be a key. */
struct rsvp_message_id {
	uint32_t epoch, number;
};

/* RFC 2747 sections 2.1 and 4.3. A challenge has its cookie for a sequence, and nothing more. */
struct rsvp_integrity {
	uint8_t flags;
	uint64_t key_id, sequence;
	struct reader digest;
};

/* False at the end, or with `objects` failed if the next one's length is impossible. */
bool rsvp_object_next(struct reader *objects, struct rsvp_object *object);

/* Returns what rsvp_object_end needs, to pad the object and fill in its length. */
size_t rsvp_object_begin(struct writer *writer, enum rsvp_class class_number, uint8_t c_type);
void rsvp_object_end(struct writer *writer, size_t start);

/* intserv.c: bodies only. A reader fails if they are malformed. */
struct rsvp_traffic rsvp_traffic_read(struct reader *body);
void rsvp_traffic_write(struct writer *writer, const struct rsvp_traffic *traffic);
struct rsvp_adspec rsvp_adspec_read(struct reader *body);
void rsvp_adspec_write(struct writer *writer, const struct rsvp_adspec *adspec);
