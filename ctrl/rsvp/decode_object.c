#include "ctrl/rsvp/decode_object.h"

#include "ctrl/rsvp/subobjects.h"

enum { IF_INDEX = 3, TLV_HEADER_BYTES = 4, LOWEST_PRIORITY = 7, EPOCH_BITS = 24 };

/* RFC 2205 appendix A.1, RFC 3209 section 4.6.1.1 and RFC 4875 section 19.1.1 */
void rsvp_decode_session(struct rsvp_decoder *decoder)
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
static struct rsvp_sender sender_of(struct rsvp_decoder *decoder)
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
static void read_interface(struct rsvp_decoder *decoder, struct rsvp_interface *interface)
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

void rsvp_decode_hop(struct rsvp_decoder *decoder)
{
	decoder->message->hop.address = read_u32(decoder->body);
	decoder->message->hop.handle = read_u32(decoder->body);
	read_interface(decoder, &decoder->message->hop.interface);
}

void rsvp_decode_error(struct rsvp_decoder *decoder)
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

void rsvp_decode_id(struct rsvp_decoder *decoder)
{
	uint8_t flags;

	decoder->message->id = rsvp_id_read(decoder->body, &flags);
	decoder->message->wants_ack = flags & RSVP_ACK_DESIRED;
}

void rsvp_decode_label_request(struct rsvp_decoder *decoder)
{
	struct rsvp_label_request *request = &decoder->message->label_request;

	request->c_type = decoder->c_type;
	request->encoding = read_u8(decoder->body);
	request->switching = read_u8(decoder->body);
	request->payload = read_u16(decoder->body);
}

/* RFC 3209 sections 4.7.1 and 4.7.2 */
void rsvp_decode_attribute(struct rsvp_decoder *decoder)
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

void rsvp_decode_switchlet(struct rsvp_decoder *decoder)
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
static struct rsvp_label label_of(struct rsvp_decoder *decoder)
{
	struct rsvp_label label = {read_u32(decoder->body), decoder->c_type};

	if (decoder->c_type == RSVP_GENERALIZED_LABEL)
		read_rest(decoder->body);
	return label;
}

/* RFC 3209 sections 3.2 and 4.4: of those that follow one filter, only the first counts. */
void rsvp_decode_flow_object(struct rsvp_decoder *decoder, uint8_t class_number)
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

void rsvp_decode_hello(struct rsvp_decoder *decoder)
{
	decoder->message->hello.is_ack = decoder->c_type == RSVP_HELLO_ACK;
	decoder->message->hello.source_instance = read_u32(decoder->body);
	decoder->message->hello.destination_instance = read_u32(decoder->body);
}

void rsvp_decode_restart(struct rsvp_decoder *decoder)
{
	decoder->message->hello.restart_time = read_u32(decoder->body);
	decoder->message->hello.recovery_time = read_u32(decoder->body);
}

/* Those that need no more than a line. */
void rsvp_decode_simple(struct rsvp_decoder *decoder, uint8_t class_number)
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
