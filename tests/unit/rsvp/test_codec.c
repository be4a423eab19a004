/* Seeded messages, with every object in every form, come back as they went. */
#include "ctrl/rsvp/message.h"
#include "ctrl/rsvp/subobjects.h"
#include "tests/support/random.h"
#include "tests/support/testing.h"

static uint64_t seed;
static uint8_t pool[16384];
static struct writer pooled;

static uint32_t word(void)
{
	return random_word(&seed);
}

static uint32_t below(uint32_t bound)
{
	return random_below(&seed, bound);
}

static struct reader some_bytes(size_t count)
{
	size_t start = pooled.length;

	for (size_t i = 0; i < count; i++)
		write_u8(&pooled, word());
	return reader_of(&pool[start], count);
}

static struct reader some_route(void)
{
	static const uint8_t types[] = {RSVP_SUBOBJECT_IPV4, RSVP_SUBOBJECT_LABEL,
	                                RSVP_SUBOBJECT_UNNUMBERED};
	size_t start = pooled.length;

	for (unsigned count = below(6); count; count--)
		rsvp_subobject_write(&pooled, &(struct rsvp_subobject){RANDOM_ITEM(&seed, types),
		                                                       word(),
		                                                       below(2),
		                                                       {word(), below(33)},
		                                                       word(),
		                                                       word()});
	return reader_of(&pool[start], pooled.length - start);
}

static struct rsvp_sender some_sender(void)
{
	if (below(3))
		return (struct rsvp_sender){word(), 0, 0, word(),
		                            below(2) ? RSVP_PLAIN : RSVP_TUNNEL};
	return (struct rsvp_sender){word(), word(), word(), word(), RSVP_TREE_SENDER};
}

static struct rsvp_traffic some_traffic(void)
{
	return (struct rsvp_traffic){1 + below(5), (float)word(), (float)word(), (float)word(),
	                             word(),       word(),        (float)word(), word()};
}

static struct rsvp_interface some_interface(void)
{
	return below(2) ? (struct rsvp_interface){word(), word() | 1} : (struct rsvp_interface){0};
}

static void add_flows(struct rsvp_message *message)
{
	struct rsvp_traffic first = some_traffic();

	message->parts &= message->flow_count ? ~(uint32_t)RSVP_HAS_RECORD_ROUTE : UINT32_MAX;
	for (unsigned i = 0; i < message->flow_count; i++)
		message->flows[i] = (struct rsvp_flow){
			message->style == RSVP_SHARED_EXPLICIT ? first : some_traffic(),
			some_sender(),
			{word(), below(3)},
			below(2),
			some_route()};
}

static struct rsvp_message some_message(void)
{
	static const uint8_t sessions[] = {RSVP_PLAIN, RSVP_TUNNEL, RSVP_TREE_SESSION};
	static const uint8_t services[] = {5, 0, 0, 0, 2, 0x80, 0, 1, 1, 2, 3, 4};
	struct rsvp_message message = {
		.header = {.flags = below(2), below(27), word()},
		.parts = below(RSVP_HAS_RECOVERY_LABEL * 2),
		.integrity = {word(), (uint64_t)word() << 16, (uint64_t)word() * word(),
	                      some_bytes(16 + 4 * below(5))},
		.challenge = {0, word(), (uint64_t)word() * word()},
		.id = {word() & RSVP_EPOCH_MASK, word()},
		.wants_ack = below(2),
		.hello = {below(2), word(), word(), word(), word()},
		.session = {word(), word(), word(), word(), RANDOM_ITEM(&seed, sessions)},
		.hop = {word(), word(), some_interface()},
		.refresh_period = word(),
		.error = {word(), word(), word(), word(), some_interface()},
		.explicit_route = some_route(),
		.label_request = {below(2) ? RSVP_PLAIN : RSVP_GENERALIZED_REQUEST, word(), word(),
	                          word()},
		.attribute = {below(2), word(), word(), word(), below(8), below(8), word(),
	                      some_bytes(below(256))},
		.confirm = word(),
		.style = below(2) ? RSVP_FIXED_FILTER : RSVP_SHARED_EXPLICIT,
		.sender = some_sender(),
		.tspec = some_traffic(),
		.adspec = {below(2), word(), word(), word(), (float)word(),
	                   reader_of(services, below(2) ? 4 : 12)},
		.record_route = some_route(),
		.recovery_label = {word(), 1 + below(2)},
		.flow_count = below(2) ? below(RSVP_MAX_FLOWS + 1) : 0,
		.opaque_length = 8 * below(2),
		.opaque = {0, 8, 224 + below(16), word(), word()},
	};

	memset(message.switchlet.text, 'a' + (int)below(26), below(sizeof(struct name)));
	message.style = message.parts & RSVP_HAS_STYLE ? message.style : 0;
	add_flows(&message);
	return message;
}

static struct reader encode(uint8_t bytes[RSVP_MESSAGE_ROOM], const struct rsvp_message *message)
{
	struct writer writer = writer_of(bytes, RSVP_MESSAGE_ROOM);

	rsvp_header_write(&writer, &message->header);
	rsvp_objects_encode(&writer, message);
	rsvp_message_end(&writer);
	rsvp_message_add_checksum(&writer);
	assert_false(writer.failed || pooled.failed || internet_checksum(bytes, writer.length));
	return reader_of(bytes, writer.length);
}

static uint8_t first[RSVP_MESSAGE_ROOM], second[RSVP_MESSAGE_ROOM];

TEST(every_message_survives_a_round_trip)
{
	for (unsigned round = 0; round < 5000; round++) {
		pooled = writer_of(pool, sizeof pool);

		struct rsvp_message sent = some_message(), received;
		struct reader packet = encode(first, &sent);
		struct error error;
		assert_true(rsvp_message_decode(packet, &received, &error));
		assert_int_equal(received.parts, sent.parts);
		assert_int_equal(received.flow_count, sent.flow_count);
		assert_int_equal(received.refusal.code, 0);
		assert_int_equal(encode(second, &received).left, packet.left);
		assert_memory_equal(first, second, packet.left);
	}
}

TEST(objects_that_are_cut_short_are_malformed)
{
	for (unsigned round = 0; round < 200; round++) {
		pooled = writer_of(pool, sizeof pool);

		struct rsvp_message message = some_message();
		struct reader objects = encode(first, &message);
		struct rsvp_object object;
		struct error error;
		read_bytes(&objects, RSVP_HEADER_BYTES);
		for (struct reader at = objects; rsvp_object_next(&objects, &object); at = objects)
			assert_false(rsvp_objects_decode(
				read_part(&at, 1 + below(object.body.left + 3)), &message, &error));
	}
}

TEST(a_resv_has_the_layout_of_the_rfcs)
{
	static const char hex[] =
		"1002000040000078"
		"001001070a000003000000050a000001"
		"000c03010a00020200000009"
		"0008050100007530"
		"0008080100000012"
		"0024090200000007050000067f00000547f42400447a00007f80000000000014000005dc"
		"000c0a070a00000100000002"
		"0008100100000010"
		"000c150103080101000001f4";
	struct rsvp_message resv;
	struct error error;
	size_t length;

	assert_true(hex_parse(hex, first, sizeof first, &length));
	assert_true(rsvp_message_decode(reader_of(first, length), &resv, &error));
	assert_true(resv.session.endpoint == 0x0a000003 && resv.session.tunnel_id == 5);
	assert_true(resv.hop.handle == 9 && resv.refresh_period == 30000);
	assert_true(resv.flows[0].flowspec.rate == 125000 &&
	            resv.flows[0].flowspec.max_packet == 1500);
	assert_true(resv.flows[0].filter.lsp_id == 2 && resv.flows[0].label.value == 16);
	assert_int_equal(encode(second, &resv).left, length);
	assert_memory_equal(&first[4], &second[4], length - 4);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_message_survives_a_round_trip),
		cmocka_unit_test(objects_that_are_cut_short_are_malformed),
		cmocka_unit_test(a_resv_has_the_layout_of_the_rfcs),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
