/* From a struct rsvp_message to objects. One order suits the grammar of every type of message. */
#include "ctrl/rsvp/message.h"

enum { IF_INDEX = 3, IF_INDEX_BYTES = 12 };

static void write_words(struct writer *writer, enum rsvp_class class_number, uint8_t c_type,
                        const uint32_t *words, size_t count)
{
	size_t start = rsvp_object_begin(writer, class_number, c_type);

	for (size_t i = 0; i < count; i++)
		write_u32(writer, words[i]);
	rsvp_object_end(writer, start);
}

static void write_word(struct writer *writer, enum rsvp_class class_number, uint8_t c_type,
                       uint32_t word)
{
	write_words(writer, class_number, c_type, &word, 1);
}

static void write_route(struct writer *writer, enum rsvp_class class_number, struct reader route)
{
	size_t start = rsvp_object_begin(writer, class_number, RSVP_PLAIN);

	write_bytes(writer, route.at, route.left);
	rsvp_object_end(writer, start);
}

void rsvp_integrity_write(struct writer *writer, enum rsvp_class class_number,
                          const struct rsvp_integrity *integrity)
{
	size_t start = rsvp_object_begin(writer, class_number, RSVP_PLAIN);

	write_u16(writer, integrity->flags << 8);
	write_u16(writer, integrity->key_id >> 32);
	write_u32(writer, integrity->key_id);
	write_u32(writer, integrity->sequence >> 32);
	write_u32(writer, integrity->sequence);
	write_bytes(writer, integrity->digest.at, integrity->digest.left);
	rsvp_object_end(writer, start);
}

void rsvp_id_write(struct writer *writer, enum rsvp_class class_number, uint8_t c_type,
                   uint8_t flags, struct rsvp_message_id id)
{
	write_words(writer, class_number, c_type,
	            (uint32_t[]){(uint32_t)flags << 24 | id.epoch, id.number}, 2);
}

static void write_session(struct writer *writer, const struct rsvp_session *session)
{
	uint32_t words[] = {session->endpoint,
	                    (uint32_t)session->qualifier << 16 | session->tunnel_id,
	                    session->extended_id};

	write_words(writer, RSVP_CLASS_SESSION, session->c_type, words,
	            session->c_type == RSVP_PLAIN ? 2 : 3);
}

static void write_sender(struct writer *writer, enum rsvp_class class_number,
                         const struct rsvp_sender *sender)
{
	uint32_t words[] = {sender->address, sender->lsp_id, sender->subgroup_originator,
	                    sender->subgroup_id};

	write_words(writer, class_number, sender->c_type, words,
	            sender->c_type == RSVP_TREE_SENDER ? 4 : 2);
}

/* A hop or an error: RFC 2205 appendices A.2 and A.5, and RFC 3473 sections 8.1.1 and 8.2.1. */
static void write_located(struct writer *writer, enum rsvp_class class_number, uint32_t address,
                          uint32_t detail, struct rsvp_interface interface)
{
	uint32_t words[] = {address, detail, IF_INDEX << 16 | IF_INDEX_BYTES, interface.router,
	                    interface.identifier};

	if (interface.identifier)
		write_words(writer, class_number, RSVP_WITH_INTERFACE, words, 5);
	else
		write_words(writer, class_number, RSVP_PLAIN, words, 2);
}

static void write_traffic(struct writer *writer, enum rsvp_class class_number,
                          const struct rsvp_traffic *traffic)
{
	size_t start = rsvp_object_begin(writer, class_number, RSVP_INTEGRATED_SERVICES);

	rsvp_traffic_write(writer, traffic);
	rsvp_object_end(writer, start);
}

/* RFC 3209 sections 4.7.1 and 4.7.2 */
static void write_attribute(struct writer *writer, const struct rsvp_attribute *attribute)
{
	size_t start = rsvp_object_begin(writer, RSVP_CLASS_ATTRIBUTE,
	                                 attribute->has_affinities ? RSVP_PLAIN : RSVP_TUNNEL);

	if (attribute->has_affinities) {
		write_u32(writer, attribute->exclude_any);
		write_u32(writer, attribute->include_any);
		write_u32(writer, attribute->include_all);
	}
	write_u8(writer, attribute->setup_priority);
	write_u8(writer, attribute->holding_priority);
	write_u8(writer, attribute->flags);
	write_u8(writer, attribute->name.left);
	write_bytes(writer, attribute->name.at, attribute->name.left);
	rsvp_object_end(writer, start);
}

static void write_switchlet(struct writer *writer, const struct name *name)
{
	size_t start = rsvp_object_begin(writer, RSVP_CLASS_PRIVATE, RSVP_PLAIN);

	write_u32(writer, RSVP_ENTERPRISE);
	write_bytes(writer, name->text, strlen(name->text));
	rsvp_object_end(writer, start);
}

/* What concerns only the two neighbours. */
static void write_local_objects(struct writer *writer, const struct rsvp_message *message)
{
	const struct rsvp_hello *hello = &message->hello;

	if (message->parts & RSVP_HAS_INTEGRITY)
		rsvp_integrity_write(writer, RSVP_CLASS_INTEGRITY, &message->integrity);
	if (message->parts & RSVP_HAS_ID)
		rsvp_id_write(writer, RSVP_CLASS_MESSAGE_ID, RSVP_PLAIN,
		              message->wants_ack ? RSVP_ACK_DESIRED : 0, message->id);
	if (message->parts & RSVP_HAS_CHALLENGE)
		rsvp_integrity_write(writer, RSVP_CLASS_CHALLENGE, &message->challenge);
	if (message->parts & RSVP_HAS_HELLO)
		write_words(writer, RSVP_CLASS_HELLO, hello->is_ack ? RSVP_HELLO_ACK : RSVP_PLAIN,
		            (uint32_t[]){hello->source_instance, hello->destination_instance}, 2);
	if (message->parts & RSVP_HAS_RESTART)
		write_words(writer, RSVP_CLASS_RESTART, RSVP_PLAIN,
		            (uint32_t[]){hello->restart_time, hello->recovery_time}, 2);
}

static void write_session_objects(struct writer *writer, const struct rsvp_message *message)
{
	const struct rsvp_label_request *request = &message->label_request;
	const struct rsvp_error *error = &message->error;

	if (message->parts & RSVP_HAS_SESSION)
		write_session(writer, &message->session);
	if (message->parts & RSVP_HAS_HOP)
		write_located(writer, RSVP_CLASS_HOP, message->hop.address, message->hop.handle,
		              message->hop.interface);
	if (message->parts & RSVP_HAS_TIME)
		write_word(writer, RSVP_CLASS_TIME_VALUES, RSVP_PLAIN, message->refresh_period);
	if (message->parts & RSVP_HAS_ERROR)
		write_located(writer, RSVP_CLASS_ERROR, error->node,
		              (uint32_t)error->flags << 24 | error->code << 16 | error->value,
		              error->interface);
	if (message->parts & RSVP_HAS_EXPLICIT_ROUTE)
		write_route(writer, RSVP_CLASS_EXPLICIT_ROUTE, message->explicit_route);
	if (message->parts & RSVP_HAS_LABEL_REQUEST)
		write_word(writer, RSVP_CLASS_LABEL_REQUEST, request->c_type,
		           (uint32_t)request->encoding << 24 | request->switching << 16 |
		                   request->payload);
	if (message->parts & RSVP_HAS_ATTRIBUTE)
		write_attribute(writer, &message->attribute);
	if (message->parts & RSVP_HAS_CONFIRM)
		write_word(writer, RSVP_CLASS_CONFIRM, RSVP_PLAIN, message->confirm);
	if (message->parts & RSVP_HAS_SWITCHLET)
		write_switchlet(writer, &message->switchlet);
	write_bytes(writer, message->opaque, message->opaque_length);
	if (message->parts & RSVP_HAS_STYLE)
		write_word(writer, RSVP_CLASS_STYLE, RSVP_PLAIN, message->style);
}

/* RFC 3209 section 3.1 and RFC 3473 section 10.1 */
static void write_sender_descriptor(struct writer *writer, const struct rsvp_message *message)
{
	if (message->parts & RSVP_HAS_SENDER)
		write_sender(writer, RSVP_CLASS_SENDER, &message->sender);
	if (message->parts & RSVP_HAS_TSPEC)
		write_traffic(writer, RSVP_CLASS_TSPEC, &message->tspec);
	if (message->parts & RSVP_HAS_ADSPEC) {
		size_t start =
			rsvp_object_begin(writer, RSVP_CLASS_ADSPEC, RSVP_INTEGRATED_SERVICES);
		rsvp_adspec_write(writer, &message->adspec);
		rsvp_object_end(writer, start);
	}
	if (message->parts & RSVP_HAS_RECORD_ROUTE)
		write_route(writer, RSVP_CLASS_RECORD_ROUTE, message->record_route);
	if (message->parts & RSVP_HAS_RECOVERY_LABEL)
		write_word(writer, RSVP_CLASS_RECOVERY_LABEL, message->recovery_label.c_type,
		           message->recovery_label.value);
}

/* RFC 3209 section 3.2: the SE style has one flowspec for all its filters. */
static void write_flows(struct writer *writer, const struct rsvp_message *message)
{
	for (unsigned i = 0; i < message->flow_count; i++) {
		const struct rsvp_flow *flow = &message->flows[i];
		if (flow->flowspec.service && (!i || message->style != RSVP_SHARED_EXPLICIT))
			write_traffic(writer, RSVP_CLASS_FLOWSPEC, &flow->flowspec);
		write_sender(writer, RSVP_CLASS_FILTER, &flow->filter);
		if (flow->label.c_type)
			write_word(writer, RSVP_CLASS_LABEL, flow->label.c_type, flow->label.value);
		if (flow->has_record_route)
			write_route(writer, RSVP_CLASS_RECORD_ROUTE, flow->record_route);
	}
}

void rsvp_objects_encode(struct writer *writer, const struct rsvp_message *message)
{
	write_local_objects(writer, message);
	write_session_objects(writer, message);
	write_sender_descriptor(writer, message);
	write_flows(writer, message);
}
