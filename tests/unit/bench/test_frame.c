#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "bench/load/frame.h"
#include "tests/unit/cli/testing.h"

enum { ENTRY = 0x12345, SHORTEST = 60, LONGEST = 1514, IP_AT = 14, INNER_IP_AT = 18 };

static const uint8_t routed_macs[] = {2, 0, 0, 0, 0, 0xbb, 2, 0, 0, 0, 0, 2};

static uint16_t header_sum(const uint8_t *header)
{
	uint32_t sum = 0;

	for (int index = 0; index < 20; index += 2)
		sum += header[index] << 8 | header[index + 1];
	while (sum >> 16)
		sum = (sum >> 16) + (sum & 0xffff);
	return sum;
}

static void lower_ip_ttl(uint8_t *header)
{
	header[8]--;
	header[10] = header[11] = 0;

	uint16_t checksum = ~header_sum(header);

	header[10] = checksum >> 8;
	header[11] = checksum;
}

/* A router written from the RFCs, sharing nothing with the checker. Returns the new length. */
static uint32_t route(uint8_t *frame, uint32_t length, enum frame_operation operation)
{
	static const uint8_t labelled[] = {0x88, 0x47, 0x12, 0x72, 0xe1, 63}; /* 1001 + ENTRY */

	if (operation == FRAME_VLAN) {
		frame[15] = 20;
		return length;
	}
	memcpy(frame, routed_macs, sizeof routed_macs);
	if (operation == FRAME_POP) {
		memcpy(frame + 12, (uint8_t[]){8, 0}, 2);
		memmove(frame + IP_AT, frame + INNER_IP_AT, length - INNER_IP_AT);
		memset(frame + length - 4, 0, 4);
		lower_ip_ttl(frame + IP_AT);
		return length - 4 < SHORTEST ? SHORTEST : length - 4;
	}
	if (operation == FRAME_PUSH) {
		lower_ip_ttl(frame + IP_AT);
		memmove(frame + INNER_IP_AT, frame + IP_AT, length - IP_AT);
		length += 4;
	}
	memcpy(frame + 12, labelled, sizeof labelled);
	return length;
}

static void make(uint8_t *frame, enum frame_operation operation, uint32_t length)
{
	frame_build(frame, operation, length);
	frame_aim(frame, operation, ENTRY);
}

/* On a copy of the exact size, so that a sanitizer sees any read past the end. */
static enum frame_verdict judge(const uint8_t *frame, uint32_t length,
                                enum frame_operation operation, bool routed)
{
	uint8_t *copy = memcpy(memory_zeroed(length), frame, length);
	uint32_t entry = 0;
	enum frame_verdict verdict = frame_check(copy, length, operation, routed, &entry);

	free(copy);
	if (verdict == FRAME_RIGHT)
		assert_int_equal(entry, ENTRY);
	return verdict;
}

TEST(frames_are_aimed_at_their_entry)
{
	static const uint8_t label[] = {0x88, 0x47, 0x12, 0x72, 0xd1, 64};
	uint8_t frame[SHORTEST];

	make(frame, FRAME_SWAP, sizeof frame);
	assert_memory_equal(frame + 12, label, sizeof label);
	assert_int_equal(header_sum(frame + INNER_IP_AT), 0xffff);
	make(frame, FRAME_PUSH, sizeof frame);
	assert_memory_equal(frame + IP_AT + 16, ((uint8_t[]){17, 0x23, 0x45, 1}), 4);
	make(frame, FRAME_VLAN, sizeof frame);
	assert_memory_equal(frame, ((uint8_t[]){2, 1, 0, 1, 0x23, 0x45}), 6);
	assert_memory_equal(frame + 12, ((uint8_t[]){0x81, 0, 0, 10, 8, 0}), 6);
}

TEST(every_route_has_a_valid_checksum)
{
	uint8_t frame[SHORTEST];

	frame_build(frame, FRAME_PUSH, sizeof frame);
	for (uint32_t entry = 0; entry < FRAME_MAX_ENTRIES; entry++) {
		frame_aim(frame, FRAME_PUSH, entry);
		assert_int_equal(header_sum(frame + IP_AT), 0xffff);
	}
}

TEST(only_the_expected_treatment_is_right)
{
	uint8_t frame[LONGEST + 4];

	for (int operation = 0; operation < FRAME_OPERATIONS; operation++)
		for (uint32_t length = SHORTEST; length <= LONGEST; length++) {
			make(frame, operation, length);
			assert_int_equal(judge(frame, length, operation, false), FRAME_RIGHT);
			assert_int_equal(judge(frame, length, operation, true), FRAME_WRONG);

			uint32_t routed_length = route(frame, length, operation);

			assert_int_equal(judge(frame, routed_length, operation, true), FRAME_RIGHT);
			assert_int_equal(judge(frame, routed_length, operation, false),
			                 FRAME_WRONG);
		}
}

static void assert_damage_is_caught(enum frame_operation operation, uint32_t sent_length)
{
	uint8_t frame[LONGEST + 5] = {0};

	make(frame, operation, sent_length);

	uint32_t length = route(frame, sent_length, operation);

	for (uint32_t bit = 0; bit < 8 * length; bit++) {
		frame[bit / 8] ^= 1 << bit % 8;
		assert_int_equal(judge(frame, length, operation, true), FRAME_WRONG);
		frame[bit / 8] ^= 1 << bit % 8;
	}
	for (uint32_t shorter = 0; shorter < length; shorter++)
		assert_int_equal(judge(frame, shorter, operation, true), FRAME_WRONG);
	assert_int_equal(judge(frame, length + 1, operation, true), FRAME_WRONG);
}

TEST(any_flipped_bit_or_other_length_is_caught)
{
	for (int operation = 0; operation < FRAME_OPERATIONS; operation++) {
		assert_damage_is_caught(operation, SHORTEST);
		assert_damage_is_caught(operation, LONGEST);
	}
}

TEST(the_host_stack_is_not_mistaken_for_a_fault)
{
	const uint8_t arp[42] = {0xff, [12] = 8, 6};
	const uint8_t solicitation[70] = {0x33, 0x33, [12] = 0x86, 0xdd};
	const uint8_t unicast_ipv6[70] = {2, [12] = 0x86, 0xdd};

	assert_int_equal(judge(arp, sizeof arp, FRAME_SWAP, true), FRAME_CHATTER);
	assert_int_equal(judge(solicitation, 70, FRAME_SWAP, true), FRAME_CHATTER);
	assert_int_equal(judge(unicast_ipv6, 70, FRAME_POP, true), FRAME_WRONG);
}

TEST(imix_is_seven_to_four_to_one)
{
	uint32_t total = 0;

	for (uint32_t position = 0; position < 12; position++)
		total += frame_length(FRAME_IMIX, position);
	assert_int_equal(total, 7 * 60 + 4 * 590 + 1514);
	assert_int_equal(frame_length(64, 5), 60);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(frames_are_aimed_at_their_entry),
		cmocka_unit_test(every_route_has_a_valid_checksum),
		cmocka_unit_test(only_the_expected_treatment_is_right),
		cmocka_unit_test(any_flipped_bit_or_other_length_is_caught),
		cmocka_unit_test(the_host_stack_is_not_mistaken_for_a_fault),
		cmocka_unit_test(imix_is_seven_to_four_to_one),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
