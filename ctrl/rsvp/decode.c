/* From objects to a struct rsvp_message. */
#include "ctrl/rsvp/message.h"
#include "ctrl/rsvp/subobjects.h"

enum { IF_INDEX = 3, TLV_HEADER_BYTES = 4, LOWEST_PRIORITY = 7, EPOCH_BITS = 24 };

#define C_TYPE(number) (1u << (number))
#define SENDER_TYPES (C_TYPE(RSVP_PLAIN) | C_TYPE(RSVP_TUNNEL) | C_TYPE(RSVP_TREE_SENDER))
#define LABEL_TYPES (C_TYPE(RSVP_PLAIN) | C_TYPE(RSVP_GENERALIZED_LABEL))

struct decoder {
	struct rsvp_message *message;
	struct rsvp_traffic *flowspec; /* the latest, which holds for the filters after it */
	struct reader *body;
	uint8_t c_type;
};

/* RFC 2205 appendix A.1, RFC 3209 section 4.6.1.1 and RFC 4875 section 19.1.1 */
static void read_session(struct decoder *decoder)
{
	struct rsvp_session *session = &decoder->message->session;

	session->c_type = decoder->c_type;
	session->endpoint = read_u32(decoder->body);
	session->qualifier = read_u16(decoder->body);
	session->tunnel_id = read_u16(decoder->body);
	if (decoder->c_type != RSVP_PLAIN)
		session->extended_id = read_u32(decoder->body);
}

/* RFC 3209 section 4.6.2.1 and RFC 4875 section 19.2.1 */
static struct rsvp_sender sender_of(struct decoder *decoder)
{
	struct rsvp_sender sender = {read_u32(decoder->body), .c_type = decoder->c_type};

	sender.lsp_id = (uint16_t)read_u32(decoder->body);
	if (decoder->c_type == RSVP_TREE_SENDER) {
		sender.subgroup_originator = read_u32(decoder->body);
		sender.subgroup_id = (uint16_t)read_u32(decoder->body);
	}
	return sender;
}

/* RFC 3471 section 9.1.1 */
static void read_interface(struct decoder *decoder, struct rsvp_interface *interface)
{
	struct reader *body = decoder->body;

	while (decoder->c_type == RSVP_WITH_INTERFACE && body->left) {
		uint16_t type = read_u16(body), length = read_u16(body);
		body->failed |= length < TLV_HEADER_BYTES;
		struct reader value = read_part(body, (length + 3u) / 4 * 4 - TLV_HEADER_BYTES);
		if (type != IF_INDEX)
			continue;
		interface->router = read_u32(&value);
		interface->identifier = read_u32(&value);
		body->failed |= value.failed;
	}
}

static void read_hop(struct decoder *decoder)
{
	decoder->message->hop.address = read_u32(decoder->body);
	decoder->message->hop.handle = read_u32(decoder->body);
	read_interface(decoder, &decoder->message->hop.interface);
}

static void read_error(struct decoder *decoder)
{
	struct rsvp_error *error = &decoder->message->error;

	error->node = read_u32(decoder->body);
	error->flags = read_u8(decoder->body);
	error->code = read_u8(decoder->body);
	error->value = read_u16(decoder->body);
	read_interface(decoder, &error->interface);
}

static uint64_t read_u64(struct reader *body)
{
	uint64_t high = read_u32(body);

	return high << 32 | read_u32(body);
}

static struct reader read_rest(struct reader *body)
{
	return read_part(body, body->left);
}

static struct rsvp_integrity integrity_of(struct reader *body)
{
	uint64_t first = read_u64(body);
	struct rsvp_integrity integrity = {first >> 56, first & (UINT64_MAX >> 16), read_u64(body)};

	integrity.digest = read_rest(body);
	return integrity;
}

struct rsvp_message_id rsvp_id_read(struct reader *body, uint8_t *flags)
{
	uint32_t first = read_u32(body);

	*flags = first >> EPOCH_BITS;
	return (struct rsvp_message_id){first & RSVP_EPOCH_MASK, read_u32(body)};
}

static void read_id(struct decoder *decoder)
{
	uint8_t flags;

	decoder->message->id = rsvp_id_read(decoder->body, &flags);
	decoder->message->wants_ack = flags & RSVP_ACK_DESIRED;
}

static void read_label_request(struct decoder *decoder)
{
	struct rsvp_label_request *request = &decoder->message->label_request;

	request->c_type = decoder->c_type;
	request->encoding = read_u8(decoder->body);
	request->switching = read_u8(decoder->body);
	request->payload = read_u16(decoder->body);
}

/* RFC 3209 sections 4.7.1 and 4.7.2 */
static void read_attribute(struct decoder *decoder)
{
	struct rsvp_attribute *attribute = &decoder->message->attribute;
	struct reader *body = decoder->body;

	attribute->has_affinities = decoder->c_type == RSVP_PLAIN;
	if (attribute->has_affinities) {
		attribute->exclude_any = read_u32(body);
		attribute->include_any = read_u32(body);
		attribute->include_all = read_u32(body);
	}
	attribute->setup_priority = read_u8(body);
	attribute->holding_priority = read_u8(body);
	attribute->flags = read_u8(body);
	attribute->name = read_part(body, read_u8(body));
	read_rest(body);
	body->failed |= attribute->setup_priority > LOWEST_PRIORITY ||
	                attribute->holding_priority > LOWEST_PRIORITY;
}

static void read_switchlet(struct decoder *decoder)
{
	char *text = decoder->message->switchlet.text;
	struct reader *body = decoder->body;

	read_u32(body);
	body->failed |= body->left > sizeof(struct name);
	for (size_t i = 0; !body->failed && body->left && (text[i] = (char)read_u8(body)); i++)
		body->failed |= i + 1 == sizeof(struct name);
	read_rest(body);
	body->failed |= !body->failed && !text_is_printable(text);
}

static struct reader route_of(struct reader *body)
{
	struct reader route = read_rest(body);

	body->failed |= rsvp_route_length(route) < 0;
	return route;
}

/* A generalized label may be longer, and no technology here has such a one. */
static struct rsvp_label label_of(struct decoder *decoder)
{
	struct rsvp_label label = {read_u32(decoder->body), decoder->c_type};

	if (decoder->c_type == RSVP_GENERALIZED_LABEL)
		read_rest(decoder->body);
	return label;
}

/* RFC 3209 sections 3.2 and 4.4: of those that follow one filter, only the first counts. */
static void read_flow_object(struct decoder *decoder, uint8_t class_number)
{
	struct rsvp_message *message = decoder->message;
	struct rsvp_flow *flow =
		message->flow_count ? &message->flows[message->flow_count - 1] : NULL;

	if (class_number == RSVP_CLASS_FLOWSPEC) {
		*decoder->flowspec = rsvp_traffic_read(decoder->body);
	} else if (class_number == RSVP_CLASS_FILTER && message->flow_count == RSVP_MAX_FLOWS) {
		decoder->body->failed = true;
	} else if (class_number == RSVP_CLASS_FILTER) {
		message->flows[message->flow_count++] =
			(struct rsvp_flow){*decoder->flowspec, sender_of(decoder)};
	} else if (class_number == RSVP_CLASS_LABEL && flow && !flow->label.c_type) {
		flow->label = label_of(decoder);
	} else if (class_number == RSVP_CLASS_RECORD_ROUTE && flow && !flow->has_record_route) {
		flow->record_route = route_of(decoder->body);
		flow->has_record_route = true;
	} else {
		read_rest(decoder->body);
	}
}

static void read_hello(struct decoder *decoder)
{
	decoder->message->hello.is_ack = decoder->c_type == RSVP_HELLO_ACK;
	decoder->message->hello.source_instance = read_u32(decoder->body);
	decoder->message->hello.destination_instance = read_u32(decoder->body);
}

static void read_restart(struct decoder *decoder)
{
	decoder->message->hello.restart_time = read_u32(decoder->body);
	decoder->message->hello.recovery_time = read_u32(decoder->body);
}

/* Those that need no more than a line. */
static void read_simple(struct decoder *decoder, uint8_t class_number)
{
	struct rsvp_message *message = decoder->message;
	struct reader *body = decoder->body;

	if (class_number == RSVP_CLASS_INTEGRITY)
		message->integrity = integrity_of(body);
	else if (class_number == RSVP_CLASS_CHALLENGE)
		message->challenge = integrity_of(body);
	else if (class_number == RSVP_CLASS_TIME_VALUES)
		message->refresh_period = read_u32(body);
	else if (class_number == RSVP_CLASS_STYLE)
		message->style = read_u32(body) & 0xffffff;
	else if (class_number == RSVP_CLASS_CONFIRM)
		message->confirm = read_u32(body);
	else if (class_number == RSVP_CLASS_SENDER)
		message->sender = sender_of(decoder);
	else if (class_number == RSVP_CLASS_TSPEC)
		message->tspec = rsvp_traffic_read(body);
	else if (class_number == RSVP_CLASS_ADSPEC)
		message->adspec = rsvp_adspec_read(body);
	else if (class_number == RSVP_CLASS_EXPLICIT_ROUTE)
		message->explicit_route = route_of(body);
	else if (class_number == RSVP_CLASS_RECORD_ROUTE)
		message->record_route = route_of(body);
	else if (class_number == RSVP_CLASS_RECOVERY_LABEL)
		message->recovery_label = label_of(decoder);
	else if (class_number == RSVP_CLASS_ACK)
		read_u64(body);
	else /* a list of IDs or a scope, of one word at least */
		read_part(body, body->left ?: 1);
}

static const struct known_class {
	uint32_t c_types, part; /* no part, if it may repeat */
	void (*read)(struct decoder *decoder);
} classes[UINT8_MAX + 1] = {
	[RSVP_CLASS_SESSION] = {C_TYPE(RSVP_PLAIN) | C_TYPE(RSVP_TUNNEL) |
                                        C_TYPE(RSVP_TREE_SESSION),
                                RSVP_HAS_SESSION, read_session},
	[RSVP_CLASS_HOP] = {C_TYPE(RSVP_PLAIN) | C_TYPE(RSVP_WITH_INTERFACE), RSVP_HAS_HOP,
                            read_hop},
	[RSVP_CLASS_INTEGRITY] = {C_TYPE(RSVP_PLAIN), RSVP_HAS_INTEGRITY},
	[RSVP_CLASS_TIME_VALUES] = {C_TYPE(RSVP_PLAIN), RSVP_HAS_TIME},
	[RSVP_CLASS_ERROR] = {C_TYPE(RSVP_PLAIN) | C_TYPE(RSVP_WITH_INTERFACE), RSVP_HAS_ERROR,
                              read_error},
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
                                      RSVP_HAS_LABEL_REQUEST, read_label_request},
	[RSVP_CLASS_EXPLICIT_ROUTE] = {C_TYPE(RSVP_PLAIN), RSVP_HAS_EXPLICIT_ROUTE},
	[RSVP_CLASS_RECORD_ROUTE] = {C_TYPE(RSVP_PLAIN), RSVP_HAS_RECORD_ROUTE},
	[RSVP_CLASS_HELLO] = {C_TYPE(RSVP_PLAIN) | C_TYPE(RSVP_HELLO_ACK), RSVP_HAS_HELLO,
                              read_hello},
	[RSVP_CLASS_MESSAGE_ID] = {C_TYPE(RSVP_PLAIN), RSVP_HAS_ID, read_id},
	[RSVP_CLASS_ACK] = {C_TYPE(RSVP_PLAIN) | C_TYPE(RSVP_NACK)},
	[RSVP_CLASS_ID_LIST] = {C_TYPE(RSVP_PLAIN)},
	[RSVP_CLASS_RECOVERY_LABEL] = {LABEL_TYPES, RSVP_HAS_RECOVERY_LABEL},
	[RSVP_CLASS_CHALLENGE] = {C_TYPE(RSVP_PLAIN), RSVP_HAS_CHALLENGE},
	[RSVP_CLASS_RESTART] = {C_TYPE(RSVP_PLAIN), RSVP_HAS_RESTART, read_restart},
	[RSVP_CLASS_ATTRIBUTE] = {C_TYPE(RSVP_PLAIN) | C_TYPE(RSVP_TUNNEL), RSVP_HAS_ATTRIBUTE,
                                  read_attribute},
	[RSVP_CLASS_PRIVATE] = {C_TYPE(RSVP_PLAIN), RSVP_HAS_SWITCHLET, read_switchlet},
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
	struct decoder reading = {message, flowspec, &object.body, object.c_type};

	if (number == RSVP_CLASS_FLOWSPEC || number == RSVP_CLASS_FILTER ||
	    number == RSVP_CLASS_LABEL ||
	    (number == RSVP_CLASS_RECORD_ROUTE && message->flow_count)) {
		read_flow_object(&reading, number);
	} else if (message->parts & known->part) {
		return true; /* RFC 3209 sections 4.3, 4.4 and 4.7.4: only the first counts */
	} else {
		message->parts |= known->part;
		if (known->read)
			known->read(&reading);
		else
			read_simple(&reading, number);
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
