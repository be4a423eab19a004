#include "tests/unit/ospf/rig.h"

#include <sys/param.h>

#include "base/memory.h"
#include "ctrl/rejects.h"
#include "tests/support/require.h"

enum { DEAD_INTERVAL = 172800, ROOM = 8192 };

struct rig rig;

static const char config[] =
	"router-id = \"10.255.0.1\";\n"
	"ports = ( { name = \"east\"; type = \"tap\"; device = \"e\"; address = \"10.0.0.1/24\"; "
	"},\n"
	"  { name = \"lan\"; type = \"tap\"; device = \"l\"; address = \"10.0.1.1/24\"; },\n"
	"  { name = \"west\"; type = \"tap\"; device = \"w\"; address = \"10.0.2.1/24\"; } );\n"
	"ospf = { network = \"point-to-point\"; dead-interval = 172800; };\n"
	"ospf-ports = ( { port = \"lan\"; network = \"broadcast\"; } );\n";

static void note(const struct rig_sent *sent)
{
	rig.sent = memory_grow(rig.sent, &rig.sent_capacity, rig.sent_count, sizeof *sent);
	rig.sent[rig.sent_count++] = *sent;
}

static void note_update(struct rig_sent *sent, struct reader body)
{
	struct ospf_update update;

	REQUIRE(ospf_update_read(body, &update));
	while (ospf_update_next(&update, sent->port, &sent->header, &body)) {
		REQUIRE(lsa_checksum(&sent->header, body) == sent->header.checksum);
		REQUIRE(lsa_is_well_formed(&sent->header, body));
		note(sent);
	}
}

void __wrap_host_send(struct host *host, const struct datagram *datagram);

void __wrap_host_send(struct host *host, const struct datagram *datagram)
{
	struct ospf_packet packet;
	struct error error;

	(void)host;
	if (datagram->channel != CHANNEL_OSPF)
		return;
	REQUIRE(ospf_packet_read(reader_of(datagram->payload, datagram->length), &packet));
	REQUIRE_DONE(!ospf_packet_verify(&packet, &rig.ospf->ports[datagram->port]->keys, &error),
	             error);

	struct rig_sent sent = {datagram->port, packet.header.type, ++rig.packets,
	                        datagram->destination, datagram->length};
	if (sent.type == OSPF_DESCRIPTION)
		REQUIRE(ospf_description_read(packet.body, &sent.description));
	if (sent.type <= OSPF_DESCRIPTION)
		note(&sent);
	if (sent.type == OSPF_UPDATE)
		note_update(&sent, packet.body);
	while (packet.body.left &&
	       (sent.type == OSPF_REQUEST || sent.type == OSPF_ACKNOWLEDGMENT)) {
		if (sent.type == OSPF_REQUEST)
			sent.header.key = ospf_request_read(&packet.body, sent.port);
		else
			sent.header = lsa_header_read(&packet.body, sent.port);
		note(&sent);
	}
}

void rig_start(void)
{
	rig = (struct rig){testbed_start(config)};
	rig.ospf = rig.node->ospf;
	rig.client = client_open(rig.node, "");
	rig_wait(SECOND);
}

void rig_stop(void)
{
	client_close(rig.client);
	testbed_stop(rig.node);
	free(rig.sent);
}

void rig_wait(uint64_t duration)
{
	struct host *host = rig.node->host;
	uint64_t end = host->now + duration;

	for (uint64_t due; (due = timers_next(&rig.node->timers)) <= end;) {
		host->now = MAX(host->now, due);
		node_run_timers(rig.node);
	}
	host->now = end;
}

void rig_change(const char *method, const char *keys)
{
	if (!client_ask(rig.client, method, keys))
		requirement_broken(__FILE__, __LINE__, client_refusal(rig.client));
	rig_wait(0);
}

void rig_hear(unsigned port, enum ospf_packet_type type, struct reader body)
{
	uint8_t bytes[OSPF_MAX_PACKET_BYTES];
	struct writer packet = writer_of(bytes, sizeof bytes);
	struct ospf_header header = {
		.type = type, .router = PEER(port), .area = rig.ospf->settings.area};

	ospf_packet_seal(&packet, header, body, &rig.ospf->ports[port]->keys);
	node_receive(rig.node, &(struct datagram){CHANNEL_OSPF, port, PEER_ADDRESS(port),
	                                          OSPF_ALL_ROUTERS, 1, bytes, packet.length});
	rig_wait(0);
}

/* On `lan` the peer is the designated router, which makes ours the backup. */
void rig_hear_hello(unsigned port)
{
	uint8_t bytes[ROOM];
	struct writer body = writer_of(bytes, sizeof bytes);

	ospf_hello_write(&body,
	                 &(struct ospf_hello){prefix_mask(24), 10, ospf_options(rig.ospf), 1,
	                                      DEAD_INTERVAL, port == LAN ? PEER_ADDRESS(port) : 0});
	write_u32(&body, SELF);
	rig_hear(port, OSPF_HELLO, reader_of(bytes, body.length));
}

void rig_hear_description(unsigned port, struct ospf_description description,
                          const struct lsa_header *header)
{
	uint8_t bytes[ROOM];
	struct writer body = writer_of(bytes, sizeof bytes);

	ospf_description_write(&body, &description);
	if (header)
		lsa_header_write(&body, header);
	rig_hear(port, OSPF_DESCRIPTION, reader_of(bytes, body.length));
}

void rig_hear_acknowledgment(unsigned port, struct lsa_header header)
{
	uint8_t bytes[LSA_HEADER_BYTES];
	struct writer body = writer_of(bytes, sizeof bytes);

	lsa_header_write(&body, &header);
	rig_hear(port, OSPF_ACKNOWLEDGMENT, reader_of(bytes, body.length));
}

struct lsa_header rig_hear_lsa(unsigned port, struct lsa_header header, const uint32_t *words,
                               size_t count)
{
	uint8_t content_bytes[ROOM], bytes[2 * ROOM];
	struct writer contents = writer_of(content_bytes, ROOM),
		      body = writer_of(bytes, sizeof bytes);

	for (size_t i = 0; i < count; i++)
		write_u32(&contents, words[i]);
	header.length = LSA_HEADER_BYTES + contents.length;
	header.checksum = lsa_checksum(&header, reader_of(content_bytes, contents.length));
	write_u32(&body, 1);
	lsa_header_write(&body, &header);
	write_bytes(&body, content_bytes, contents.length);
	rig_hear(port, OSPF_UPDATE, reader_of(bytes, body.length));
	return header;
}

void rig_adjoin(unsigned port, uint8_t options)
{
	struct ospf_description description = {1500, options, DESCRIPTION_FLAGS, RIG_SEQUENCE};

	rig_hear_hello(port);
	do {
		rig_hear_description(port, description, NULL);
		description.flags = DESCRIPTION_MASTER;
		description.sequence++;
	} while (rig_neighbor(port)->state == OSPF_EXCHANGE);
	REQUIRE(rig_neighbor(port)->state == OSPF_FULL);
}

void rig_settle(void)
{
	rig_wait(LSA_MIN_INTERVAL * SECOND);
	for (unsigned port = 0; port < RIG_PORTS; port++)
		for (unsigned type = 0; type < LSA_TYPE_COUNT; type++)
			LSA_FOREACH(lsa, rig.ospf, type)
				rig_hear_acknowledgment(port, ospf_lsa_header(rig.ospf, lsa));
	rig_wait(LSA_MIN_INTERVAL * SECOND);
	rig.sent_count = 0;
}

struct ospf_neighbor *rig_neighbor(unsigned port)
{
	return TAILQ_FIRST(&rig.ospf->ports[port]->neighbors);
}

struct lsa *rig_lsa(struct lsa_key key)
{
	return ospf_database_find(rig.ospf, &key);
}

static bool matches(const struct rig_sent *sent, unsigned port, enum ospf_packet_type type,
                    const struct lsa_key *key)
{
	return sent->port == port && sent->type == type &&
	       (!key || (key->type == sent->header.key.type && key->id == sent->header.key.id &&
	                 key->router == sent->header.key.router));
}

unsigned rig_count(unsigned port, enum ospf_packet_type type, const struct lsa_key *key)
{
	unsigned count = 0;

	for (size_t i = 0; i < rig.sent_count; i++)
		count += matches(&rig.sent[i], port, type, key);
	return count;
}

const struct rig_sent *rig_last(unsigned port, enum ospf_packet_type type,
                                const struct lsa_key *key)
{
	for (size_t i = rig.sent_count; i--;)
		if (matches(&rig.sent[i], port, type, key))
			return &rig.sent[i];
	requirement_broken(__FILE__, __LINE__, "no such packet was sent");
}

json_int_t rig_drops(const char *reason)
{
	json_t *rows = json_array(), *row;
	json_int_t packets = 0;
	size_t i;

	rejects_report(rig.node, rows);
	json_array_foreach(rows, i, row)
		if (strcmp(json_string_value(json_object_get(row, "reason")), reason) == 0)
			packets = json_integer_value(json_object_get(row, "packets"));
	json_decref(rows);
	return packets;
}
