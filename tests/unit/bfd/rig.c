#include "tests/unit/bfd/rig.h"

#include "tests/support/require.h"
#include "tests/support/requote.h"

static const char configuration[] =
	"ports = ( { name = 'lan'; type = 'tap'; device = 't0'; address = '10.0.0.1/24'; },\n"
	"          { name = 'link'; type = 'tap'; device = 't1'; address = '10.0.1.1/30'; } );\n"
	"bfd = { interval = '100ms'; multiplier = 3; };\n";

static struct bfd_rig the_rig;

/* The linker puts this in place of the fake host's. */
void __wrap_host_send(struct host *host, const struct datagram *datagram);

void __wrap_host_send(struct host *host, const struct datagram *datagram)
{
	struct rig_sent *sent = &the_rig.sent[the_rig.sent_count++ % RIG_MAX_SENT];
	struct bfd_packet *packet = &sent->packet;
	struct bfd_fault fault;

	sent->time = host_now(host);
	REQUIRE(datagram->channel == CHANNEL_BFD && datagram->ttl == 255);
	REQUIRE(datagram->source == the_rig.node->ports[datagram->port].role.address.address);
	REQUIRE(bfd_packet_decode(reader_of(datagram->payload, datagram->length), packet, &fault));
	REQUIRE(!(packet->poll && packet->final));
	REQUIRE(!packet->demand && !packet->independent && !packet->required_echo);
	REQUIRE(packet->state == BFD_UP || packet->desired_transmit >= 1000000);
}

void rig_count_down(void *context)
{
	((struct bfd_rig *)context)->downs++;
}

struct bfd_rig *rig_start(void)
{
	struct bfd_rig *rig = &the_rig;
	char *text = requote(configuration);

	*rig = (struct bfd_rig){.node = testbed_start(text)};
	free(text);
	rig->client = client_open(rig->node, "");
	rig_wait(rig, SECOND);
	rig->watch = bfd_watch(rig->node, LAN, NEIGHBOR, rig_count_down, rig);
	rig->session = rig->watch->session;
	rig->theirs = (struct bfd_packet){.multiplier = 3,
	                                  .my_discriminator = THEIR_DISCRIMINATOR,
	                                  .your_discriminator = rig->session->discriminator,
	                                  .desired_transmit = 100000,
	                                  .required_receive = 100000};
	rig_wait(rig, 0);
	return rig;
}

void rig_stop(struct bfd_rig *rig)
{
	unsigned sent = rig->sent_count;

	client_close(rig->client);
	testbed_stop(rig->node);
	REQUIRE(rig->sent_count == sent);
}

void rig_wait(struct bfd_rig *rig, uint64_t duration)
{
	struct node *node = rig->node;
	uint64_t end = node->host->now + duration;

	for (uint64_t next; (next = timers_next(&node->timers)) <= end;) {
		REQUIRE(next >= node->host->now);
		node->host->now = next;
		node_run_timers(node);
	}
	node->host->now = end;
}

void rig_stall(struct bfd_rig *rig, uint64_t duration)
{
	rig->node->host->now += duration;
	node_run_timers(rig->node);
}

void rig_set(struct bfd_rig *rig, const char *keys)
{
	REQUIRE(client_ask(rig->client, "set.bfd", keys));
	rig_wait(rig, 0);
}

struct datagram rig_datagram(const struct bfd_packet *packet)
{
	static uint8_t bytes[BFD_PACKET_LENGTH];
	struct writer writer = writer_of(bytes, sizeof bytes);

	bfd_packet_encode(&writer, packet);
	return (struct datagram){CHANNEL_BFD, LAN,   NEIGHBOR,    NEIGHBOR - 1,
	                         255,         bytes, sizeof bytes};
}

void rig_hear(struct bfd_rig *rig, enum bfd_state state)
{
	rig->theirs.state = state;

	struct datagram datagram = rig_datagram(&rig->theirs);
	node_receive(rig->node, &datagram);
}

void rig_hear_final(struct bfd_rig *rig)
{
	rig->theirs.final = true;
	rig_hear(rig, BFD_UP);
	rig->theirs.final = false;
}

void rig_converse(struct bfd_rig *rig, uint64_t duration)
{
	for (uint64_t passed = 0; passed < duration; passed += 50 * MILLISECOND) {
		rig_wait(rig, 50 * MILLISECOND);
		rig_hear(rig, BFD_UP);
	}
}

void rig_bring_up(struct bfd_rig *rig)
{
	rig_hear(rig, BFD_INIT);
	rig_hear_final(rig);
	rig_hear(rig, BFD_UP);
	REQUIRE(rig->session->state == BFD_UP);
	rig->sent_count = 0;
}

const struct bfd_packet *rig_last(const struct bfd_rig *rig)
{
	REQUIRE(rig->sent_count);
	return &rig->sent[(rig->sent_count - 1) % RIG_MAX_SENT].packet;
}
