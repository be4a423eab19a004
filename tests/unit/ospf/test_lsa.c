#include "tests/unit/ospf/samples.h"

static uint8_t bytes[LSA_MAX_BYTES];

static bool well_formed(enum lsa_type type, struct reader body)
{
	return lsa_is_well_formed(&(struct lsa_header){{type}, .length = 20 + body.left}, body);
}

/* As a receiver checks it, byte by byte, which is not how it is computed. */
static void assert_checksum_verifies(struct reader body)
{
	static uint8_t whole[LSA_MAX_BYTES];
	struct lsa_header header = any_header(body.left);
	struct writer writer = writer_of(whole, sizeof whole);
	unsigned first = 0, second = 0;

	header.checksum = lsa_checksum(&header, body);
	lsa_header_write(&writer, &header);
	write_bytes(&writer, body.at, body.left);
	for (size_t i = 2; i < written(writer).left; i++) {
		first = (first + whole[i]) % 255;
		second = (second + first) % 255;
	}
	assert_true(!first && !second && header.checksum >> 8 && header.checksum & 0xff);
}

TEST(the_checksum_brings_both_fletcher_sums_to_zero)
{
	for (int round = 0; round < ROUNDS; round++)
		assert_checksum_verifies(any_items(4));
	memset(bytes, 0xfe, sizeof bytes);
	assert_checksum_verifies(reader_of(bytes, LSA_MAX_BYTES - LSA_HEADER_BYTES));
}

TEST(sequence_then_checksum_then_age_decide_which_is_newer)
{
	static const struct lsa_header pairs[][2] = {
		{{.sequence = 1, .age = 3000}, {.sequence = -1, .checksum = 9}},
		{{.sequence = INT32_MAX}, {.sequence = INT32_MIN + 1}},
		{{.checksum = 0x8000}, {.checksum = 1, .age = LSA_MAX_AGE}},
		{{.age = LSA_MAX_AGE}, {.age = 0}},
		{{.age = 0}, {.age = 901}},
	};

	for (size_t i = 0; i < sizeof pairs / sizeof *pairs; i++) {
		assert_true(lsa_compare(&pairs[i][0], &pairs[i][1]) > 0);
		assert_true(lsa_compare(&pairs[i][1], &pairs[i][0]) < 0);
	}
	assert_int_equal(lsa_compare(&(struct lsa_header){.age = 900}, &(struct lsa_header){0}), 0);
}

TEST(a_router_lsa_round_trips)
{
	for (int round = 0; round < ROUNDS; round++) {
		struct writer writer = writer_of(bytes, sizeof bytes);
		struct router_link links[20], link;
		size_t count = random_below(&seed, 21);
		uint8_t flags = any();

		for (size_t i = 0; i < count; i++)
			links[i] = (struct router_link){any(), any(), any(), any()};
		router_lsa_write(&writer, flags, links, count);
		assert_true(well_formed(LSA_ROUTER, written(writer)));
		assert_false(well_formed(LSA_ROUTER, reader_of(bytes, writer.length - 4)));
		assert_false(well_formed(LSA_ROUTER, reader_of(bytes, writer.length + 4)));

		struct router_lsa lsa = router_lsa_read(written(writer));
		assert_int_equal(lsa.flags, flags);
		for (size_t i = 0; i < count; i++)
			assert_true(router_lsa_next(&lsa, &link) && link.id == links[i].id &&
			            link.data == links[i].data && link.type == links[i].type &&
			            link.metric == links[i].metric);
		assert_false(router_lsa_next(&lsa, &link));
	}
}

TEST(metrics_for_other_types_of_service_are_skipped)
{
	static const uint32_t words[] = {2,          1, 2, 0x03020005, 0x08000006,
	                                 0x10000007, 8, 9, 0x0100000a};
	struct writer writer = writer_of(bytes, sizeof bytes);
	struct router_link link;

	for (size_t i = 0; i < sizeof words / sizeof *words; i++)
		write_u32(&writer, words[i]);

	struct router_lsa lsa = router_lsa_read(written(writer));
	assert_true(well_formed(LSA_ROUTER, written(writer)));
	assert_true(router_lsa_next(&lsa, &link) && link.metric == 5);
	assert_true(router_lsa_next(&lsa, &link) && link.id == 8 && link.metric == 10);
}

TEST(a_network_lsa_round_trips)
{
	for (int round = 0; round < ROUNDS; round++) {
		struct writer writer = writer_of(bytes, sizeof bytes);
		uint32_t mask = any(), routers[] = {any(), any(), any(), any()};
		size_t count = random_below(&seed, 5);

		network_lsa_write(&writer, mask, routers, count);
		assert_int_equal(well_formed(LSA_NETWORK, written(writer)), count > 0);

		struct network_lsa lsa = network_lsa_read(written(writer));
		assert_int_equal(lsa.mask, mask);
		for (size_t i = 0; i < count; i++)
			assert_int_equal(read_u32(&lsa.routers), routers[i]);
		assert_int_equal(lsa.routers.left, 0);
	}
}

TEST(summary_and_external_lsas_round_trip)
{
	for (int round = 0; round < ROUNDS; round++) {
		struct destination_lsa got, sent = {any(), any() >> 8, any() & 1, any(), any()};
		struct writer writer = writer_of(bytes, sizeof bytes);

		write_u32(&writer, sent.mask);
		write_u32(&writer, (uint32_t)sent.type_2 << 31 | sent.metric);
		assert_true(well_formed(LSA_SUMMARY, written(writer)));
		assert_false(well_formed(LSA_EXTERNAL, written(writer)));
		got = destination_lsa_read(LSA_SUMMARY, written(writer));
		assert_true(got.mask == sent.mask && got.metric == sent.metric && !got.type_2);

		write_u32(&writer, sent.forwarding_address);
		write_u32(&writer, sent.tag);
		assert_true(well_formed(LSA_EXTERNAL, written(writer)));
		got = destination_lsa_read(LSA_EXTERNAL, written(writer));
		assert_true(got.mask == sent.mask && got.metric == sent.metric &&
		            got.type_2 == sent.type_2 && got.tag == sent.tag &&
		            got.forwarding_address == sent.forwarding_address);
	}
}

TEST(an_opaque_lsa_may_hold_any_whole_words)
{
	for (int round = 0; round < ROUNDS; round++) {
		struct reader body = any_items(1);
		assert_int_equal(well_formed(LSA_OPAQUE_AREA, body), body.left % 4 == 0);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_checksum_brings_both_fletcher_sums_to_zero),
		cmocka_unit_test(sequence_then_checksum_then_age_decide_which_is_newer),
		cmocka_unit_test(a_router_lsa_round_trips),
		cmocka_unit_test(metrics_for_other_types_of_service_are_skipped),
		cmocka_unit_test(a_network_lsa_round_trips),
		cmocka_unit_test(summary_and_external_lsas_round_trip),
		cmocka_unit_test(an_opaque_lsa_may_hold_any_whole_words),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
