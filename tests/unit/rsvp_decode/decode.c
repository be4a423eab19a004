/*
 * Reads RSVP messages in hexadecimal, one a line, and prints each one's fields. A field's name is
 * its object's class number, or 0 for the header, and then tshark's name for it.
 */
#include <jansson.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/text.h"
#include "ctrl/rsvp/message.h"
#include "ctrl/rsvp/subobjects.h"

static json_t *fields;
static unsigned class_number;

/* As text, since JSON has no infinity. */
static void put(const char *name, double value)
{
	struct short_text key = short_text("%u %s", class_number, name);

	if (!json_object_get(fields, key.text))
		json_object_set_new(fields, key.text, json_array());
	json_array_append_new(json_object_get(fields, key.text), json_sprintf("%.17g", value));
}

static bool enter(bool present, enum rsvp_class number)
{
	class_number = number;
	return present;
}

static void put_session(const struct rsvp_session *session)
{
	put(session->c_type == RSVP_TREE_SESSION ? "session.p2mp_id" : "session.ip",
	    session->endpoint);
	if (session->c_type == RSVP_PLAIN) {
		put("session.proto", session->qualifier >> 8);
		put("session.flags", session->qualifier & 0xff);
		put("session.port", session->tunnel_id);
		return;
	}
	put("session.tunnel_id", session->tunnel_id);
	put("session.ext_tunnel_id", session->extended_id);
}

static void put_sender(const struct rsvp_sender *sender)
{
	put(sender->c_type == RSVP_PLAIN ? "sender.port" : "sender.lsp_id", sender->lsp_id);
	if (sender->c_type != RSVP_TREE_SENDER) {
		put("sender.ip", sender->address);
		return;
	}
	put("template_filter.ipv4_tunnel_sender_address", sender->address);
	put("template_filter.sub_group_originator_id", sender->subgroup_originator);
	put("template_filter.sub_group_id", sender->subgroup_id);
}

static void put_hop(const struct rsvp_origin *hop)
{
	put("hop.neighbor_address_ipv4", hop->address);
	put("hop.logical_interface", hop->handle);
	if (hop->interface.identifier) {
		put("ifid_tlv.ipv4_address", hop->interface.router);
		put("ifid_tlv.interface_id", hop->interface.identifier);
	}
}

static void put_error(const struct rsvp_error *error)
{
	put("error.error_node_ipv4", error->node);
	put("error_flags", error->flags);
	put("error.error_code", error->code);
	put("error_value", error->value);
}

static void put_traffic(const char *object, const struct rsvp_traffic *traffic)
{
	put(short_text("%s.service_header", object).text, traffic->service);
	put(short_text("%s.token_bucket_rate", object).text, traffic->rate);
	put(short_text("%s.token_bucket_size", object).text, traffic->bucket);
	put(short_text("%s.peak_data_rate", object).text, traffic->peak);
	put("minimum_policed_unit", traffic->min_unit);
	put("maximum_packet_size", traffic->max_packet);
}

static void put_adspec(const struct rsvp_adspec *adspec)
{
	put("adspec.break_bit", adspec->broken);
	put("adspec.uint", adspec->hops);
	put("adspec.float", adspec->bandwidth);
	put("adspec.uint", adspec->latency);
	put("adspec.uint", adspec->mtu);
}

static void put_route(struct reader route)
{
	struct rsvp_subobject step;

	while (rsvp_subobject_next(&route, &step)) {
		put("type", step.type);
		if (step.loose)
			put("loose_hop", 1);
		if (step.type == RSVP_SUBOBJECT_IPV4) {
			put("ero_rro_subobjects.ipv4_hop", step.prefix.address);
			put("ero_rro_subobjects.prefix_length", step.prefix.length);
		} else if (step.type == RSVP_SUBOBJECT_UNNUMBERED) {
			put("ero_rro_subobjects.router_id", step.prefix.address);
			put("ero_rro_subobjects.interface_id", step.identifier);
		} else if (step.type == RSVP_SUBOBJECT_LABEL) {
			put("ero_rro_subobjects.label", step.label);
		}
	}
}

static void put_label_request(const struct rsvp_label_request *request)
{
	if (request->c_type == RSVP_PLAIN) {
		put("label_request.l3pid", request->payload);
		return;
	}
	put("label_request.lsp_encoding_type", request->encoding);
	put("label_request.switching_type", request->switching);
	put("label_request.g_pid", request->payload);
}

static void put_attribute(const struct rsvp_attribute *attribute)
{
	put("session_attribute.setup_priority", attribute->setup_priority);
	put("session_attribute.hold_priority", attribute->holding_priority);
	put("session_attribute.flags", attribute->flags);
	for (struct reader name = attribute->name; name.left;)
		put("session_attribute.name", read_u8(&name));
}

static void put_flow(const struct rsvp_flow *flow)
{
	if (enter(flow->flowspec.service, RSVP_CLASS_FLOWSPEC))
		put_traffic("flowspec", &flow->flowspec);
	if (enter(true, RSVP_CLASS_FILTER))
		put_sender(&flow->filter);
	if (enter(flow->label.c_type, RSVP_CLASS_LABEL))
		put("label.label", flow->label.value);
	if (enter(flow->has_record_route, RSVP_CLASS_RECORD_ROUTE))
		put_route(flow->record_route);
}

static void put_between_neighbors(const struct rsvp_message *message)
{
	if (enter(message->parts & RSVP_HAS_ID, RSVP_CLASS_MESSAGE_ID)) {
		put("message_id.flags", message->wants_ack);
		put("message_id.epoch", message->id.epoch);
		put("message_id.message_id", message->id.number);
	}
	if (enter(message->parts & RSVP_HAS_HELLO, RSVP_CLASS_HELLO)) {
		put("ctype.hello", message->hello.is_ack ? RSVP_HELLO_ACK : RSVP_PLAIN);
		put("hello.source_instance", message->hello.source_instance);
		put("hello.destination_instance", message->hello.destination_instance);
	}
	if (enter(message->parts & RSVP_HAS_RESTART, RSVP_CLASS_RESTART)) {
		put("restart_cap.restart_time", message->hello.restart_time);
		put("restart_cap.recovery_time", message->hello.recovery_time);
	}
	if (enter(message->parts & RSVP_HAS_HOP, RSVP_CLASS_HOP))
		put_hop(&message->hop);
	if (enter(message->parts & RSVP_HAS_TIME, RSVP_CLASS_TIME_VALUES))
		put("refresh_interval", message->refresh_period);
}

static void put_end_to_end(const struct rsvp_message *message)
{
	uint32_t parts = message->parts;

	if (enter(parts & RSVP_HAS_SESSION, RSVP_CLASS_SESSION))
		put_session(&message->session);
	if (enter(parts & RSVP_HAS_ERROR, RSVP_CLASS_ERROR))
		put_error(&message->error);
	if (enter(parts & RSVP_HAS_EXPLICIT_ROUTE, RSVP_CLASS_EXPLICIT_ROUTE))
		put_route(message->explicit_route);
	if (enter(parts & RSVP_HAS_LABEL_REQUEST, RSVP_CLASS_LABEL_REQUEST))
		put_label_request(&message->label_request);
	if (enter(parts & RSVP_HAS_ATTRIBUTE, RSVP_CLASS_ATTRIBUTE))
		put_attribute(&message->attribute);
	if (enter(parts & RSVP_HAS_CONFIRM, RSVP_CLASS_CONFIRM))
		put("confirm.receiver_address_ipv4", message->confirm);
	if (enter(parts & RSVP_HAS_STYLE, RSVP_CLASS_STYLE))
		put("style.style", message->style);
	if (enter(parts & RSVP_HAS_SENDER, RSVP_CLASS_SENDER))
		put_sender(&message->sender);
	if (enter(parts & RSVP_HAS_TSPEC, RSVP_CLASS_TSPEC))
		put_traffic("tspec", &message->tspec);
	if (enter(parts & RSVP_HAS_ADSPEC, RSVP_CLASS_ADSPEC))
		put_adspec(&message->adspec);
	if (enter(parts & RSVP_HAS_RECORD_ROUTE, RSVP_CLASS_RECORD_ROUTE))
		put_route(message->record_route);
	for (unsigned i = 0; i < message->flow_count; i++)
		put_flow(&message->flows[i]);
}

/* With what became of the objects that are not known. */
static void put_header(const struct rsvp_message *message)
{
	struct reader opaque = reader_of(message->opaque, message->opaque_length);
	struct rsvp_object object;

	class_number = RSVP_CLASS_NULL;
	put("version", message->header.version);
	put("flags", message->header.flags);
	put("msg", message->header.type);
	put("message_checksum", message->header.checksum);
	put("sending_ttl", message->header.ttl);
	put("message_length", message->header.length);
	if (message->refusal.code)
		put("refused", message->refusal.value >> 8);
	while (rsvp_object_next(&opaque, &object))
		put("passed-on", object.class_number);
}

int main(void)
{
	static char line[2 * UINT16_MAX + 2];
	static uint8_t bytes[UINT16_MAX];
	struct rsvp_message message;
	struct error error;
	size_t length;

	while (fgets(line, sizeof line, stdin)) {
		line[strcspn(line, "\n")] = 0;
		if (!hex_parse(line, bytes, sizeof bytes, &length))
			return EXIT_FAILURE;
		if (!rsvp_message_decode(reader_of(bytes, length), &message, &error)) {
			fprintf(stderr, "%s: %s\n", line, error.message);
			return EXIT_FAILURE;
		}
		fields = json_object();
		put_header(&message);
		put_between_neighbors(&message);
		put_end_to_end(&message);
		json_dumpf(fields, stdout, 0);
		json_decref(fields);
		putchar('\n');
	}
	return EXIT_SUCCESS;
}
