/* From objects to a struct rsvp_message. */
#include "ctrl/rsvp/decode_object.h"
#include "ctrl/rsvp/signalling.h"

#define C_TYPE(number) (1u << (number))
#define SENDER_TYPES (C_TYPE(RSVP_PLAIN) | C_TYPE(RSVP_TUNNEL) | C_TYPE(RSVP_TREE_SENDER))
#define LABEL_TYPES (C_TYPE(RSVP_PLAIN) | C_TYPE(RSVP_GENERALIZED_LABEL))

static const struct known_class {
	uint32_t c_types, part; /* no part, if it may repeat */
	void (*read)(struct rsvp_decoder *decoder);
} classes[UINT8_MAX + 1] = {
	[RSVP_CLASS_SESSION] = {C_TYPE(RSVP_PLAIN) | C_TYPE(RSVP_TUNNEL) |
                                        C_TYPE(RSVP_TREE_SESSION),
                                RSVP_HAS_SESSION, rsvp_decode_session},
	[RSVP_CLASS_HOP] = {C_TYPE(RSVP_PLAIN) | C_TYPE(RSVP_WITH_INTERFACE), RSVP_HAS_HOP,
                            rsvp_decode_hop},
	[RSVP_CLASS_INTEGRITY] = {C_TYPE(RSVP_PLAIN), RSVP_HAS_INTEGRITY},
	[RSVP_CLASS_TIME_VALUES] = {C_TYPE(RSVP_PLAIN), RSVP_HAS_TIME},
	[RSVP_CLASS_ERROR] = {C_TYPE(RSVP_PLAIN) | C_TYPE(RSVP_WITH_INTERFACE), RSVP_HAS_ERROR,
                              rsvp_decode_error},
	[RSVP_CLASS_SCOPE] = {C_TYPE(RSVP_PLAIN)},
	[RSVP_CLASS_STYLE] = {C_TYPE(RSVP_PLAIN), RSVP_HAS_STYLE},
	[RSVP_CLASS_FLOWSPEC] = {C_TYPE(RSVP_INTEGRATED_SERVICES)},
	[RSVP_CLASS_FILTER] = {SENDER_TYPES},
	[RSVP_CLASS_SENDER] = {SENDER_TYPES, RSVP_HAS_SENDER},
	[RSVP_CLASS_TSPEC] = {C_TYPE(RSVP_INTEGRATED_SERVICES), RSVP_HAS_TSPEC},
	[RSVP_CLASS_ADSPEC] = {C_TYPE(RSVP_INTEGRATED_SERVICES), RSVP_HAS_ADSPEC},
	[RSVP_CLASS_CONFIRM] = {C_TYPE(RSVP_PLAIN), RSVP_HAS_CONFIRM},
	[RSVP_CLASS_LABEL] = {LABEL_TYPES},
	[RSVP_CLASS_LABEL_REQUEST] = {C_TYPE(RSVP_PLAIN) | C_TYPE(RSVP_GENERALIZED_REQUEST),
                                      RSVP_HAS_LABEL_REQUEST, rsvp_decode_label_request},
	[RSVP_CLASS_EXPLICIT_ROUTE] = {C_TYPE(RSVP_PLAIN), RSVP_HAS_EXPLICIT_ROUTE},
	[RSVP_CLASS_RECORD_ROUTE] = {C_TYPE(RSVP_PLAIN), RSVP_HAS_RECORD_ROUTE},
	[RSVP_CLASS_HELLO] = {C_TYPE(RSVP_PLAIN) | C_TYPE(RSVP_HELLO_ACK), RSVP_HAS_HELLO,
                              rsvp_decode_hello},
	[RSVP_CLASS_MESSAGE_ID] = {C_TYPE(RSVP_PLAIN), RSVP_HAS_ID, rsvp_decode_id},
	[RSVP_CLASS_ACK] = {C_TYPE(RSVP_PLAIN) | C_TYPE(RSVP_NACK)},
	[RSVP_CLASS_ID_LIST] = {C_TYPE(RSVP_PLAIN)},
	[RSVP_CLASS_RECOVERY_LABEL] = {LABEL_TYPES, RSVP_HAS_RECOVERY_LABEL},
	[RSVP_CLASS_CHALLENGE] = {C_TYPE(RSVP_PLAIN), RSVP_HAS_CHALLENGE},
	[RSVP_CLASS_RESTART] = {C_TYPE(RSVP_PLAIN), RSVP_HAS_RESTART, rsvp_decode_restart},
	[RSVP_CLASS_ATTRIBUTE] = {C_TYPE(RSVP_PLAIN) | C_TYPE(RSVP_TUNNEL), RSVP_HAS_ATTRIBUTE,
                                  rsvp_decode_attribute},
	[RSVP_CLASS_PRIVATE] = {C_TYPE(RSVP_PLAIN), RSVP_HAS_SWITCHLET, rsvp_decode_switchlet},
};

static bool is_known(struct rsvp_object object)
{
	/* RFC 3936 section 2.2: another enterprise's object is of an unknown class. */
	if (object.class_number == RSVP_CLASS_PRIVATE && read_u32(&object.body) != RSVP_ENTERPRISE)
		return false;
	return object.c_type < 32 && classes[object.class_number].c_types & C_TYPE(object.c_type);
}

static void refuse(struct rsvp_message *message, uint8_t code, const struct rsvp_object *object)
{
	if (message->refusal.code)
		return;
	message->refusal.code = code;
	message->refusal.value = object->class_number << 8 | object->c_type;
}

static void keep_opaque(struct rsvp_message *message, const struct rsvp_object *object)
{
	struct writer writer = writer_of(message->opaque, sizeof message->opaque);

	writer.length = message->opaque_length;

	size_t start = rsvp_object_begin(&writer, object->class_number, object->c_type);
	write_bytes(&writer, object->body.at, object->body.left);
	rsvp_object_end(&writer, start);
	if (writer.failed)
		refuse(message, RSVP_SYSTEM_ERROR, object);
	else
		message->opaque_length = writer.length;
}

/* RFC 2205 section 3.10 */
static void take_unknown(struct rsvp_message *message, const struct rsvp_object *object)
{
	uint8_t number = object->class_number;

	if (classes[number].c_types && number != RSVP_CLASS_PRIVATE)
		refuse(message, RSVP_UNKNOWN_C_TYPE, object);
	else if (number >= 0xc0 || number == RSVP_CLASS_POLICY)
		keep_opaque(message, object);
	else if (number < 0x80 && number != RSVP_CLASS_NULL)
		refuse(message, RSVP_UNKNOWN_CLASS, object);
}

static bool take_known(struct rsvp_message *message, struct rsvp_traffic *flowspec,
                       struct rsvp_object object)
{
	uint8_t number = object.class_number;
	const struct known_class *known = &classes[number];
	struct rsvp_decoder reading = {message, flowspec, &object.body, object.c_type};

	if (number == RSVP_CLASS_FLOWSPEC || number == RSVP_CLASS_FILTER ||
	    number == RSVP_CLASS_LABEL ||
	    (number == RSVP_CLASS_RECORD_ROUTE && message->flow_count)) {
		rsvp_decode_flow_object(&reading, number);
	} else if (message->parts & known->part) {
		return true; /* RFC 3209 sections 4.3, 4.4 and 4.7.4: only the first counts */
	} else {
		message->parts |= known->part;
		if (known->read)
			known->read(&reading);
		else
			rsvp_decode_simple(&reading, number);
	}
	return !object.body.failed && !object.body.left;
}

bool rsvp_objects_decode(struct reader body, struct rsvp_message *message, struct error *error)
{
	struct rsvp_traffic flowspec = {0};
	struct rsvp_object object;

	*message = (struct rsvp_message){.objects = body};
	while (rsvp_object_next(&body, &object)) {
		if (!is_known(object))
			take_unknown(message, &object);
		else if (!take_known(message, &flowspec, object))
			return fail(error,
			            "its object of class %u, C-Type %u and %zu bytes is "
			            "malformed or over a limit",
			            object.class_number, object.c_type,
			            object.body.left + RSVP_OBJECT_HEADER_BYTES);
	}
	if (body.failed)
		return fail(error, "its object of class %u has an impossible length",
		            object.class_number);
	return true;
}
