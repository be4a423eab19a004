/* The wire format, against RFC 5880 sections 4.1 and 6.8.6. */
#include "base/memory.h"
#include "ctrl/bfd/packet.h"
#include "tests/support/random.h"
#include "tests/support/testing.h"

/* Diagnostic 3, Up, Poll and Demand, with two spare bytes. */
static const uint8_t sample[] = "\x23\xe2\x05\x18"
				"\x01\x02\x03\x04\x00\x00\x00\x09"
				"\x00\x0f\x42\x40\x00\x04\x93\xe0\x00\x00\xc3\x50"
				"\x00";

static bool decode(const uint8_t *bytes, size_t length, struct bfd_packet *packet,
                   struct bfd_fault *fault)
{
	return bfd_packet_decode(reader_of(bytes, length), packet, fault);
}

TEST(each_field_is_where_the_rfc_draws_it)
{
	struct bfd_packet packet;
	struct bfd_fault fault;

	assert_true(decode(sample, sizeof sample, &packet, &fault));
	assert_int_equal(packet.diagnostic, BFD_NEIGHBOR_SIGNALED_DOWN);
	assert_int_equal(packet.state, BFD_UP);
	assert_true(packet.poll && packet.demand);
	assert_false(packet.final || packet.independent || packet.authenticated);
	assert_int_equal(packet.multiplier, 5);
	assert_int_equal(packet.my_discriminator, 0x01020304);
	assert_int_equal(packet.your_discriminator, 9);
	assert_int_equal(packet.desired_transmit, 1000000);
	assert_int_equal(packet.required_receive, 300000);
	assert_int_equal(packet.required_echo, 50000);
}

TEST(random_packets_come_back_byte_for_byte)
{
	uint64_t seed = 5880;

	for (int round = 0; round < 10000; round++) {
		uint8_t bytes[BFD_PACKET_LENGTH], again[BFD_PACKET_LENGTH];
		struct writer writer = writer_of(again, sizeof again);
		struct bfd_packet packet;
		struct bfd_fault fault;

		for (size_t i = 0; i < sizeof bytes; i++)
			bytes[i] = random_word(&seed);
		bytes[0] = 0x20 | (bytes[0] & 0x1f); /* version 1 */
		bytes[1] &= 0xfa;                    /* neither A nor M */
		bytes[2] = bytes[2] ?: 1;
		bytes[3] = sizeof bytes;
		assert_true(decode(bytes, sizeof bytes, &packet, &fault));
		bfd_packet_encode(&writer, &packet);
		assert_int_equal(writer.length, sizeof bytes);
		assert_memory_equal(again, bytes, sizeof bytes);
	}
}

TEST(a_packet_cut_anywhere_is_refused)
{
	struct bfd_packet packet;
	struct bfd_fault fault;

	for (size_t length = 0; length < BFD_PACKET_LENGTH; length++) {
		assert_false(decode(sample, length, &packet, &fault));
		assert_string_equal(fault.reason, "bfd-bad-length");
		assert_int_equal(fault.value, length);
	}
}

TEST(each_bad_field_is_named_with_its_value)
{
	static const struct {
		unsigned offset, count;
		uint8_t byte;
		const char *field;
		uint32_t value;
	} cases[] = {
		{0, 1, 0x00, "version", 0},
		{0, 1, 0x40, "version", 2},
		{3, 1, 23, "Length", 23},
		{3, 1, sizeof sample + 1, "Length", sizeof sample + 1},
		{1, 1, 0xc4, "Length", 24}, /* too short for the A bit */
		{2, 1, 0, "Detect Mult", 0},
		{1, 1, 0xc1, "Multipoint", 1},
		{4, 4, 0, "My Discriminator", 0},
		{8, 4, 0, "Your Discriminator", 0},
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		uint8_t bytes[sizeof sample];
		struct bfd_packet packet;
		struct bfd_fault fault;

		memcpy(bytes, sample, sizeof bytes);
		memset(bytes + cases[i].offset, cases[i].byte, cases[i].count);
		assert_false(decode(bytes, sizeof bytes, &packet, &fault));
		assert_non_null(strstr(fault.field, cases[i].field));
		assert_int_equal(fault.value, cases[i].value);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_field_is_where_the_rfc_draws_it),
		cmocka_unit_test(random_packets_come_back_byte_for_byte),
		cmocka_unit_test(a_packet_cut_anywhere_is_refused),
		cmocka_unit_test(each_bad_field_is_named_with_its_value),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
