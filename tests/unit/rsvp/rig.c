#include "tests/unit/rsvp/rig.h"

#include "base/memory.h"
#include "ctrl/rejects.h"
#include "ctrl/switchlet/divider.h"
#include "tests/support/require.h"
#include "tests/support/requote.h"

static const char two_links[] =
	"router-id = '10.255.0.2'; rsvp = {};\n"
	"ports = ( { name = 'east'; type = 'tap'; device = 't0'; address = '10.0.2.1/24';\n"
	"            bandwidth = '100M'; mtu = 1400; },\n"
	"          { name = 'west'; type = 'tap'; device = 't1'; address = '10.0.1.2/24'; } );\n"
	"switchlets = ( { name = 'gold'; labels = '1000-1001'; ports = ['east', 'west'];\n"
	"                 bandwidth = '20M'; } );\n"
	"routes = ( { prefix = '10.255.0.3/32'; via = '10.0.2.2'; } );\n";

static struct rsvp_rig the_rig;

static void keep_message(struct rsvp_rig *rig, const struct datagram *datagram,
                         struct reader *packet)
{
	struct reader whole = *packet, body;
	struct rsvp_message message;
	struct error error;

	REQUIRE_DONE(rsvp_message_decode(whole, &message, &error), error);
	REQUIRE_DONE(rsvp_message_is_complete(&message, &error), error);
	REQUIRE(rsvp_header_read(packet, &message.header, &body, &error));
	REQUIRE(message.header.checksum && !internet_checksum(whole.at, message.header.length));
	REQUIRE(message.header.ttl == datagram->ttl);
	rig->sent = memory_grow(rig->sent, &rig->sent_capacity, rig->sent_count, sizeof *rig->sent);

	struct rig_sent *sent = &rig->sent[rig->sent_count++];
	*sent = (struct rig_sent){*datagram, rig->node->host->now};
	rsvp_bytes_set(&sent->bytes, &(struct writer){(uint8_t *)whole.at, message.header.length});
}

/* The linker puts this in place of the fake host's. */
void __wrap_host_send(struct host *host, const struct datagram *datagram);

void __wrap_host_send(struct host *host, const struct datagram *datagram)
{
	struct reader packet = reader_of(datagram->payload, datagram->length), rest = packet, body;
	struct rsvp_header header;
	struct error error;

	REQUIRE(host == the_rig.node->host && datagram->channel == CHANNEL_RSVP);
	REQUIRE(rsvp_header_read(&rest, &header, &body, &error) && !rest.left);
	the_rig.packets++;
	if (header.type == RSVP_BUNDLE) {
		REQUIRE(!internet_checksum(packet.at, packet.left) && !datagram->router_alert);
		REQUIRE(packet.left + 20 <= the_rig.node->ports[datagram->port].device.mtu);
		the_rig.bundles++;
		packet = body;
	}
	while (packet.left)
		keep_message(&the_rig, datagram, &packet);
}

struct rsvp_rig *rig_start(void)
{
	char *text = requote(two_links);

	the_rig = (struct rsvp_rig){testbed_start(text)};
	free(text);
	REQUIRE(layout_port_named(the_rig.node->layout, "east", NULL) == EAST);
	the_rig.client = client_open(the_rig.node, "");
	node_tick(the_rig.node);
	rig_wait(&the_rig, SECOND);
	return &the_rig;
}

void rig_forget(struct rsvp_rig *rig)
{
	while (rig->sent_count)
		free(rig->sent[--rig->sent_count].bytes);
	rig->packets = rig->bundles = 0;
}

void rig_stop(struct rsvp_rig *rig)
{
	rig_forget(rig);
	client_close(rig->client);
	testbed_stop(rig->node);
	REQUIRE(!rig->sent_count);
	free(rig->sent);
}

void rig_wait(struct rsvp_rig *rig, uint64_t duration)
{
	struct host *host = rig->node->host;
	uint64_t end = host->now + duration;

	while (timers_next(&rig->node->timers) <= end) {
		host->now = timers_next(&rig->node->timers);
		node_run_timers(rig->node);
	}
	host->now = end;
}

json_t *rig_ask(struct rsvp_rig *rig, const char *method, const char *keys)
{
	if (!client_ask(rig->client, method, keys))
		requirement_broken(__FILE__, __LINE__, client_refusal(rig->client));
	rig_wait(rig, 0);
	return json_object_get(json_object_get(rig->client->answer, "result"), "rows");
}

void rig_set_link(struct rsvp_rig *rig, unsigned port, bool up)
{
	rig->node->dataplane->down &= ~PORT_BIT(port);
	rig->node->dataplane->down |= up ? 0 : PORT_BIT(port);
	node_tick(rig->node);
	rig_wait(rig, 0);
}

struct reader rig_route(const struct rsvp_hop *hops)
{
	static uint8_t rooms[8][RSVP_MAX_ROUTE_BYTES];
	static unsigned turn;
	struct writer route = writer_of(rooms[turn++ % 8], sizeof rooms[0]);

	while (hops->address)
		rsvp_hop_write(&route, *hops++);
	return reader_of(route.start, route.length);
}

struct rsvp_message rig_path(uint16_t tunnel_id, uint64_t rate)
{
	static const uint8_t onward[] = {1, 8, 10, 0, 1, 2, 32, 0, 1, 8, 10, 0, 2, 2, 32, 0};
	static const uint8_t so_far[] = {1, 8, 10, 0, 1, 1, 32, 0};

	return (struct rsvp_message){
		.header.type = RSVP_PATH,
		.parts = RSVP_HAS_SESSION | RSVP_HAS_HOP | RSVP_HAS_TIME | RSVP_HAS_EXPLICIT_ROUTE |
	                 RSVP_HAS_LABEL_REQUEST | RSVP_HAS_ATTRIBUTE | RSVP_HAS_SENDER |
	                 RSVP_HAS_TSPEC | RSVP_HAS_ADSPEC | RSVP_HAS_RECORD_ROUTE,
		.session = {TAIL, HEAD, 0, tunnel_id, RSVP_TUNNEL},
		.hop = {PREVIOUS, 9},
		.refresh_period = 30000,
		.explicit_route = reader_of(onward, sizeof onward),
		.label_request = {RSVP_PLAIN, .payload = RSVP_PAYLOAD_IPV4},
		.attribute = {.setup_priority = 7,
	                      7,
	                      RSVP_RECORD_LABELS | RSVP_SHARING_DESIRED,
	                      reader_of("probe", 5)},
		.sender = {HEAD, .lsp_id = 1, RSVP_TUNNEL},
		.tspec = {RSVP_GENERAL, (float)rate / 8, 1000, (float)rate / 8, 20, 9000},
		.adspec = {.hops = 1, .mtu = 1500, .bandwidth = 1e9f},
		.record_route = reader_of(so_far, sizeof so_far),
	};
}

struct rsvp_message rig_resv(const struct rsvp_message *path, uint32_t label)
{
	static const uint8_t beyond[] = {1, 8, 10, 0, 2, 2, 32, 0};
	struct rsvp_message resv = {
		.header.type = RSVP_RESV,
		.parts = RSVP_HAS_SESSION | RSVP_HAS_HOP | RSVP_HAS_TIME | RSVP_HAS_STYLE,
		.session = path->session,
		.hop = {NEXT, EAST + 1},
		.refresh_period = 30000,
		.style = path->attribute.flags & RSVP_SHARING_DESIRED ? RSVP_SHARED_EXPLICIT
	                                                              : RSVP_FIXED_FILTER,
		.flow_count = 1,
		.flows = {{path->tspec,
	                   path->sender,
	                   {label, RSVP_PLAIN},
	                   true,
	                   reader_of(beyond, sizeof beyond)}},
	};

	resv.flows[0].flowspec.service = RSVP_CONTROLLED_LOAD;
	return resv;
}

struct rsvp_message rig_hello(uint32_t instance, uint32_t restart_time, uint32_t recovery_time)
{
	return (struct rsvp_message){.header.type = RSVP_HELLO,
	                             .parts =
	                                     RSVP_HAS_HELLO | (restart_time ? RSVP_HAS_RESTART : 0),
	                             .hello = {false, instance, 0, restart_time, recovery_time}};
}

void rig_number(struct rsvp_message *message, uint32_t number)
{
	message->parts |= RSVP_HAS_ID;
	message->id = (struct rsvp_message_id){THEIR_EPOCH, number};
	message->wants_ack = true;
}

void rig_encode(struct rsvp_rig *rig, struct writer *writer, const struct rsvp_message *message)
{
	rsvp_header_write(writer,
	                  &(struct rsvp_header){.flags = rig->capable, message->header.type, 255});
	if (rig->key)
		rsvp_integrity_begin(writer, rig->key, ++rig->sequence);
	rsvp_objects_encode(writer, message);
	rsvp_message_end(writer);
	if (rig->key)
		rsvp_integrity_sign(writer, rig->key);
	rsvp_message_add_checksum(writer);
	REQUIRE(!writer->failed);
}

void rig_hear_bytes(struct rsvp_rig *rig, unsigned port, struct reader bytes)
{
	uint8_t *copy =
		memory_zeroed(bytes.left ?: 1); /* no longer, so that reading past it shows */
	struct datagram datagram = {.channel = CHANNEL_RSVP,
	                            .port = port,
	                            .source = port == WEST ? PREVIOUS : NEXT,
	                            .destination = port == WEST ? OUR_WEST : OUR_EAST,
	                            .ttl = 255,
	                            .payload = memcpy(copy, bytes.at, bytes.left),
	                            .length = bytes.left};

	node_receive(rig->node, &datagram);
	free(copy);
	rig_wait(rig, 0);
}

void rig_hear(struct rsvp_rig *rig, unsigned port, const struct rsvp_message *message)
{
	uint8_t bytes[RSVP_MESSAGE_ROOM];
	struct writer writer = writer_of(bytes, sizeof bytes);

	rig_encode(rig, &writer, message);
	rig_hear_bytes(rig, port, reader_of(bytes, writer.length));
}

void rig_hear_id(struct rsvp_rig *rig, unsigned port, enum rsvp_class class_number, uint8_t c_type,
                 struct rsvp_message_id id)
{
	struct rsvp_message message = {
		.header.type = class_number == RSVP_CLASS_ACK ? RSVP_ACK : RSVP_SUMMARY};
	struct writer objects = writer_of(message.opaque, sizeof message.opaque);

	rsvp_id_write(&objects, class_number, c_type, 0, id);
	message.opaque_length = objects.length;
	rig_hear(rig, port, &message);
}

void rig_signal(struct rsvp_rig *rig, const struct rsvp_message *path)
{
	struct rsvp_message resv = rig_resv(path, 500);

	rig_hear(rig, WEST, path);
	rig_hear(rig, EAST, &resv);
}

static bool take(struct rsvp_rig *rig, struct rig_sent *sent, unsigned port, enum rsvp_type type)
{
	if (sent->taken || sent->datagram.port != port || sent->bytes->bytes[1] != type)
		return false;
	rig->last = sent;
	return sent->taken = true;
}

struct rsvp_message rig_take(struct rsvp_rig *rig, unsigned port, enum rsvp_type type)
{
	struct rsvp_message message;
	struct error error;

	for (size_t i = 0; i < rig->sent_count; i++)
		if (take(rig, &rig->sent[i], port, type) &&
		    rsvp_message_decode(rsvp_bytes_reader(rig->last->bytes), &message, &error))
			return message;
	requirement_broken(__FILE__, __LINE__,
	                   short_text("no %s was sent", rsvp_type_name(type)).text);
}

unsigned rig_drain(struct rsvp_rig *rig, unsigned port, enum rsvp_type type)
{
	unsigned count = 0;

	for (size_t i = 0; i < rig->sent_count; i++)
		count += take(rig, &rig->sent[i], port, type);
	return count;
}

uint64_t rig_booked(const struct rsvp_rig *rig, const char *switchlet)
{
	return divider_find(rig->node->layout, switchlet, NULL)->shares[EAST].reserved;
}

unsigned rig_labels(const struct rsvp_rig *rig)
{
	json_t *state = fake_dataplane_state(rig->node->dataplane, rig->node->layout), *value;
	const char *key;
	unsigned count = 0;

	json_object_foreach(state, key, value)
		count += !strncmp(key, "label ", strlen("label "));
	json_decref(state);
	return count;
}

uint64_t rig_rejected(const struct rsvp_rig *rig, const char *reason)
{
	json_t *rows = json_array(), *row;
	uint64_t packets = 0;
	size_t i;

	rejects_report(rig->node, rows);
	json_array_foreach(rows, i, row)
		if (!strcmp(json_string_value(json_object_get(row, "reason")), reason))
			packets = json_integer_value(json_object_get(row, "packets"));
	json_decref(rows);
	return packets;
}

const char *rig_shown(struct rsvp_rig *rig, const char *what, const char *key)
{
	json_t *rows = rig_ask(rig, short_text("show.rsvp.%s", what).text, "");

	return json_string_value(json_object_get(json_array_get(rows, 0), key)) ?: "";
}
