/* The TLVs of RFC 3630 and RFC 4203, and how much of a neighbour's oddness is borne. */
#include <math.h>

#include "base/memory.h"
#include "base/quantity.h"
#include "ctrl/te/lsa.h"
#include "tests/support/random.h"
#include "tests/support/testing.h"

#define TYPE_AND_ID \
	"0001000101000000" \
	"000200040aff0002"

static bool has(const struct te_link *link, enum te_attribute attribute)
{
	return link->attributes & TE_HAS(attribute);
}

static te_bandwidth random_bandwidth(uint64_t *seed)
{
	return te_bandwidth_of(random_word(seed) * 1000ull);
}

static struct te_descriptor random_descriptor(uint64_t *seed)
{
	static const uint8_t kinds[] = {1, 2, 3, 4, TE_L2SC, TE_TDM, TE_LSC, TE_FSC, 77};
	struct te_descriptor descriptor = {RANDOM_ITEM(seed, kinds)};

	descriptor.encoding = random_word(seed);
	for (unsigned i = 0; i < TE_PRIORITIES; i++)
		descriptor.max_lsp[i] = random_bandwidth(seed);
	if (descriptor.switching <= TE_PSC_4 || descriptor.switching == TE_TDM)
		descriptor.min_lsp = random_bandwidth(seed);
	descriptor.mtu = descriptor.switching <= TE_PSC_4 ? random_word(seed) : 0;
	descriptor.indication = descriptor.switching == TE_TDM ? random_below(seed, 2) : 0;
	return descriptor;
}

static void randomize_ends(uint64_t *seed, struct te_link *link)
{
	struct te_ends *ends = &link->ends;

	ends->type = 1 + random_below(seed, 2);
	ends->link_id = random_word(seed);
	for (unsigned i = random_below(seed, TE_MAX_ADDRESSES + 1); i--;) {
		ends->local_addresses[i] = has(link, TE_LOCAL_ADDRESSES) * (random_word(seed) | 1);
		ends->remote_addresses[i] =
			has(link, TE_REMOTE_ADDRESSES) * (random_word(seed) | 1);
	}
	ends->local_identifier = has(link, TE_IDENTIFIERS) * random_word(seed);
	ends->remote_identifier = has(link, TE_IDENTIFIERS) * random_word(seed);
}

static void randomize(uint64_t *seed, struct te_lsa *lsa)
{
	enum { KNOWN = 0x1cbfe };
	struct te_link *link = &lsa->link;

	*link = (struct te_link){.srlgs = lsa->srlgs, .descriptors = lsa->descriptors};
	link->attributes = (random_word(seed) & KNOWN) | TE_HAS(TE_LINK_TYPE) | TE_HAS(TE_LINK_ID);
	randomize_ends(seed, link);
	link->metric = has(link, TE_METRIC) * random_word(seed);
	link->colors = has(link, TE_COLORS) * random_word(seed);
	link->protection = has(link, TE_PROTECTION) * random_below(seed, 256);
	link->max_bandwidth = has(link, TE_MAX_BANDWIDTH) ? random_bandwidth(seed) : 0;
	link->reservable = has(link, TE_RESERVABLE) ? random_bandwidth(seed) : 0;
	for (unsigned i = 0; has(link, TE_UNRESERVED) && i < TE_PRIORITIES; i++)
		link->unreserved[i] = random_bandwidth(seed);
	link->srlg_count = has(link, TE_SRLGS) * random_below(seed, TE_MAX_SRLGS + 1);
	for (uint32_t i = 0; i < link->srlg_count; i++)
		link->srlgs[i] = random_word(seed);
	link->descriptor_count =
		has(link, TE_DESCRIPTOR) * (1 + random_below(seed, TE_MAX_DESCRIPTORS));
	for (uint32_t i = 0; i < link->descriptor_count; i++)
		link->descriptors[i] = random_descriptor(seed);
}

TEST(every_link_survives_a_round_trip)
{
	struct te_lsa sent, received;
	struct error error;
	uint8_t bytes[TE_LSA_ROOM];

	for (uint64_t i = 0, seed = 1; i < 5000; i++) {
		struct writer writer = writer_of(bytes, sizeof bytes);
		randomize(&seed, &sent);
		te_link_encode(&writer, &sent.link);
		assert_false(writer.failed);
		assert_true(te_lsa_decode(reader_of(bytes, writer.length), &received, &error));
		assert_true(received.has_link && te_links_alike(&sent.link, &received.link));
		assert_memory_equal(sent.link.unreserved, received.link.unreserved,
		                    sizeof sent.link.unreserved);
		for (uint32_t j = 0; j < sent.link.descriptor_count; j++)
			assert_memory_equal(sent.descriptors[j].max_lsp,
			                    received.descriptors[j].max_lsp,
			                    sizeof sent.descriptors[j].max_lsp);
		size_t cut = 1 + random_below(&seed, writer.length - 1);
		assert_false(te_lsa_decode(reader_of(bytes, cut), &received, &error));
	}
}

TEST(router_addresses_and_local_identifiers_survive_a_round_trip)
{
	struct te_lsa lsa;
	struct error error;
	uint8_t bytes[20];

	for (uint64_t i = 0, seed = 2; i < 100; i++) {
		struct writer writer = writer_of(bytes, sizeof bytes);
		uint32_t address = random_word(&seed), identifier = random_word(&seed), read;
		te_router_address_encode(&writer, address);
		te_link_local_encode(&writer, identifier);
		assert_memory_equal(bytes, "\0\1\0\4", 4);
		assert_memory_equal(&bytes[8], "\0\4\0\10\0\1\0\4", 8);
		assert_true(te_lsa_decode(reader_of(bytes, writer.length), &lsa, &error));
		assert_true(te_link_local_decode(reader_of(bytes, writer.length), &read, &error));
		assert_int_equal(lsa.router_address, address);
		assert_int_equal(read, identifier);
		assert_false(lsa.has_link);
	}
}

/* Returns the complaint, or "". */
static struct error decode(const char *hex, struct te_lsa *lsa)
{
	struct error error = {0};
	uint8_t bytes[256];
	size_t length;

	assert_true(hex_parse(hex, bytes, sizeof bytes, &length));
	bool decoded = te_lsa_decode(reader_of(bytes, length), lsa, &error);
	assert_int_equal(decoded, !error.message[0]);
	return error;
}

TEST(unknown_tlvs_are_skipped_and_a_router_address_may_share_an_lsa)
{
	struct te_lsa lsa;

	assert_string_equal(decode("7777000301020300"
	                           "000100040aff0001"
	                           "00020028"
	                           "000a000155000000" TYPE_AND_ID "8001000455555555"
	                           "0005000400000007"
	                           "7778000155",
	                           &lsa)
	                            .message,
	                    "");
	assert_int_equal(lsa.router_address, 0x0aff0001);
	assert_int_equal(lsa.link.ends.link_id, 0x0aff0002);
	assert_int_equal(lsa.link.metric, 7);
	assert_int_equal(lsa.link.attributes,
	                 TE_HAS(TE_LINK_TYPE) | TE_HAS(TE_LINK_ID) | TE_HAS(TE_METRIC));
}

TEST(malformed_lsas_are_refused_with_the_bad_value)
{
	static const char *const cases[][2] = {
		{"0001", "2 bytes are left over after the last TLV"},
		{"000100080aff0001", "TLV 1 has length 8, and only 4 bytes follow"},
		{"000100020aff0000", "the Router Address TLV has length 2, not 4"},
		{"00020008000200040aff0002", "the Link TLV has no Link Type"},
		{"000200080001000101000000", "the Link TLV has no Link ID"},
		{"000200100001000103000000000200040aff0002", "the Link Type is 3, not 1 or 2"},
		{"00020018" TYPE_AND_ID "000200040aff0003", "sub-TLV 2 occurs twice"},
		{"00020018" TYPE_AND_ID "0008000400000000", "sub-TLV 8 cannot have length 4"},
		{"00020018" TYPE_AND_ID "0010000300000000", "sub-TLV 16 cannot have length 3"},
		{"00020018" TYPE_AND_ID "000f000401010000", "sub-TLV 15 cannot have length 4"},
		{"00020014" TYPE_AND_ID "0005000400000001",
	         "TLV 5 has length 4, and only 0 bytes follow"},
	};
	struct te_lsa lsa;

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		assert_string_equal(decode(cases[i][0], &lsa).message, cases[i][1]);
}

TEST(odd_bandwidths_are_brought_into_range)
{
	struct te_link link = {.attributes = UINT32_MAX,
	                       .max_bandwidth = INFINITY,
	                       .reservable = 100,
	                       .unreserved = {NAN, -1, -INFINITY, INFINITY, 101, 100, 99, -NAN}};

	te_link_normalize(&link);
	assert_int_equal(te_rate_of(link.max_bandwidth), RATE_MAX);
	assert_memory_equal(link.unreserved, ((float[]){0, 0, 0, 100, 100, 100, 99, 0}),
	                    sizeof link.unreserved);
}

TEST(what_is_left_out_takes_its_default)
{
	struct te_link link = {.attributes = TE_HAS(TE_MAX_BANDWIDTH), .max_bandwidth = 125};

	te_link_normalize(&link);
	assert_int_equal(link.metric, TE_DEFAULT_METRIC);
	assert_int_equal(te_rate_of(link.reservable), 1000);
	assert_int_equal(te_rate_of(link.unreserved[7]), 1000);
}

TEST(rates_of_six_digits_come_back_exactly)
{
	for (uint64_t i = 0, seed = 3; i < 20000; i++) {
		uint64_t rate = random_below(&seed, 1000000);
		for (unsigned zeros = random_below(&seed, 8); zeros; zeros--)
			rate *= 10;
		assert_int_equal(te_rate_of(te_bandwidth_of(rate)), rate);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_link_survives_a_round_trip),
		cmocka_unit_test(router_addresses_and_local_identifiers_survive_a_round_trip),
		cmocka_unit_test(unknown_tlvs_are_skipped_and_a_router_address_may_share_an_lsa),
		cmocka_unit_test(malformed_lsas_are_refused_with_the_bad_value),
		cmocka_unit_test(odd_bandwidths_are_brought_into_range),
		cmocka_unit_test(what_is_left_out_takes_its_default),
		cmocka_unit_test(rates_of_six_digits_come_back_exactly),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
