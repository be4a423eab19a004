#include "tests/unit/ospf/samples.h"

static uint8_t bytes[ROOM * 8];

TEST(a_header_round_trips_and_bounds_its_body)
{
	for (int round = 0; round < ROUNDS; round++) {
		struct reader body = any_items(1);
		struct writer writer = writer_of(bytes, sizeof bytes);
		struct ospf_header header = {any(),
		                             any(),
		                             OSPF_HEADER_BYTES + body.left,
		                             any(),
		                             any(),
		                             any(),
		                             OSPF_CRYPTOGRAPHIC,
		                             .key_id = any(),
		                             any(),
		                             any()};
		struct ospf_packet packet;

		ospf_header_write(&writer, &header);
		write_bytes(&writer, body.at, body.left);
		assert_false(ospf_packet_read(cut_short(written(writer)), &packet));
		write_u32(&writer, 7);
		assert_true(ospf_packet_read(written(writer), &packet));

		struct ospf_header got = packet.header;
		assert_true(got.version == header.version && got.type == header.type &&
		            got.length == header.length && got.router == header.router &&
		            got.area == header.area && got.checksum == header.checksum &&
		            got.key_id == header.key_id && got.sequence == header.sequence &&
		            got.digest_length == header.digest_length);
		assert_same_bytes(packet.body, body);
		assert_int_equal(read_u32(&packet.trailer), 7);
	}
}

TEST(a_length_below_the_headers_is_refused)
{
	struct writer writer = writer_of(bytes, sizeof bytes);
	struct ospf_packet packet;

	ospf_header_write(&writer, &(struct ospf_header){.length = OSPF_HEADER_BYTES - 1});
	assert_false(ospf_packet_read(written(writer), &packet));
}

TEST(a_hello_round_trips)
{
	for (int round = 0; round < ROUNDS; round++) {
		struct ospf_hello got,
			hello = {any(), any(), any(), any(), any(), any(), any(), any_items(4)};
		struct writer writer = writer_of(bytes, sizeof bytes);

		ospf_hello_write(&writer, &hello);
		assert_false(ospf_hello_read(cut_short(written(writer)), &got));
		assert_true(ospf_hello_read(written(writer), &got));
		assert_true(got.mask == hello.mask && got.hello_interval == hello.hello_interval &&
		            got.options == hello.options && got.priority == hello.priority &&
		            got.dead_interval == hello.dead_interval &&
		            got.designated == hello.designated && got.backup == hello.backup);
		assert_same_bytes(got.neighbors, hello.neighbors);
	}
}

TEST(a_description_round_trips)
{
	for (int round = 0; round < ROUNDS; round++) {
		struct ospf_description got, sent = {any(), any(), any() & DESCRIPTION_FLAGS, any(),
		                                     any_items(LSA_HEADER_BYTES)};
		struct writer writer = writer_of(bytes, sizeof bytes);

		ospf_description_write(&writer, &sent);
		assert_false(ospf_description_read(cut_short(written(writer)), &got));
		assert_true(ospf_description_read(written(writer), &got));
		assert_true(got.mtu == sent.mtu && got.options == sent.options &&
		            got.flags == sent.flags && got.sequence == sent.sequence);
		assert_same_bytes(got.headers, sent.headers);
	}
}

TEST(requests_and_acknowledgments_round_trip)
{
	for (int round = 0; round < ROUNDS; round++) {
		struct lsa_header header = any_header(0);
		struct writer writer = writer_of(bytes, sizeof bytes);

		ospf_request_write(&writer, &header.key);
		lsa_header_write(&writer, &header);

		struct reader reader = written(writer);
		struct lsa_key key = ospf_request_read(&reader, 0);
		assert_memory_equal(&key, &header.key, sizeof key);
		assert_same_header(lsa_header_read(&reader, 0), header);
		assert_true(!reader.failed && !reader.left);
	}
}

TEST(an_update_round_trips)
{
	for (int round = 0; round < ROUNDS; round++) {
		struct reader contents = any_items(4), body;
		struct writer writer = writer_of(bytes, sizeof bytes);
		struct lsa_header headers[10], header;
		unsigned count = random_below(&seed, 11);
		struct ospf_update update;

		write_u32(&writer, count);
		for (unsigned i = 0; i < count; i++) {
			headers[i] = any_header(contents.left);
			lsa_header_write(&writer, &headers[i]);
			write_bytes(&writer, contents.at, contents.left);
		}
		assert_false(ospf_update_read(cut_short(written(writer)), &update));
		assert_true(ospf_update_read(written(writer), &update));
		for (unsigned i = 0; i < count; i++) {
			assert_true(ospf_update_next(&update, 0, &header, &body));
			assert_same_header(header, headers[i]);
			assert_same_bytes(body, contents);
		}
		assert_false(ospf_update_next(&update, 0, &header, &body));
	}
}

TEST(an_update_whose_count_or_lengths_lie_is_refused)
{
	static const struct {
		uint32_t count;
		uint16_t length;
	} lies[] = {{0, 20}, {2, 20}, {UINT32_MAX, 20}, {1, 0}, {1, 19}, {1, 24}};
	struct ospf_update update;

	for (size_t i = 0; i < sizeof lies / sizeof *lies; i++) {
		struct writer writer = writer_of(bytes, sizeof bytes);
		write_u32(&writer, lies[i].count);
		lsa_header_write(&writer, &(struct lsa_header){.length = lies[i].length});
		assert_false(ospf_update_read(written(writer), &update));
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_header_round_trips_and_bounds_its_body),
		cmocka_unit_test(a_length_below_the_headers_is_refused),
		cmocka_unit_test(a_hello_round_trips),
		cmocka_unit_test(a_description_round_trips),
		cmocka_unit_test(requests_and_acknowledgments_round_trip),
		cmocka_unit_test(an_update_round_trips),
		cmocka_unit_test(an_update_whose_count_or_lengths_lie_is_refused),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
