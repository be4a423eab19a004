/* Numbers, rates, sizes and times. */
#include <inttypes.h>

#include "base/memory.h"
#include "base/quantity.h"
#include "tests/support/random.h"
#include "tests/support/testing.h"

typedef bool parser(const char *text, uint64_t *value, struct error *error);

static bool any_number_parse(const char *text, uint64_t *value, struct error *error)
{
	return number_parse(text, 0, UINT64_MAX, value, error);
}

static void reads(parser *parse, const char *text, uint64_t expected)
{
	struct error error = {0};
	uint64_t value;

	if (!parse(text, &value, &error) || value != expected)
		fail_msg("'%s' is not read as %" PRIu64 ": %s", text, expected, error.message);
}

#define REFUSES(parse, ...) refuses(parse, (const char *const[]){__VA_ARGS__, NULL})

static void refuses(parser *parse, const char *const *texts)
{
	for (; *texts; texts++) {
		struct error error = {0};
		uint64_t value;

		if (parse(*texts, &value, &error) || !error.message[0])
			fail_msg("'%s' is not refused", *texts);
	}
}

TEST(a_number_is_decimal_or_hexadecimal_and_never_octal)
{
	reads(any_number_parse, "010", 10);
	reads(any_number_parse, "0xfF", 255);
	reads(any_number_parse, "18446744073709551615", UINT64_MAX);
	REFUSES(any_number_parse, "", " 1", "1 ", "+1", "0x", "1.0", "1k", "0x-1");
}

TEST(both_ends_of_a_numbers_range_belong_to_it)
{
	struct error error;
	uint64_t value;

	for (unsigned i = 15; i <= 21; i++)
		assert_int_equal(number_parse(short_text("%u", i).text, 16, 20, &value, &error),
		                 i >= 16 && i <= 20);
}

TEST(rates_are_bits_in_powers_of_1000)
{
	static const char *const forms[] = {"40M",    "40m",      "40 Mbit/s", "40mbps",
	                                    "40000k", "0.04G",    ".04G",      "4e7",
	                                    "4e+7",   "40000000", "0x2625A00"};

	for (size_t i = 0; i < ARRAY_SIZE(forms); i++)
		reads(rate_parse, forms[i], 40000000);
	reads(rate_parse, "10T", RATE_MAX);
	REFUSES(rate_parse, "", "M", ".", "1.2.3M", "40X", "40MB/s", "40MBps", "40MB", "1e",
	        "1e 3");
}

TEST(sizes_are_bytes_in_powers_of_1024)
{
	reads(size_parse, "3000", 3000);
	reads(size_parse, "64k", 65536);
	reads(size_parse, "1.5 MB", 1572864);
	reads(size_parse, "2GiB", 2147483648);
}

TEST(a_time_without_a_unit_is_seconds)
{
	reads(duration_parse, "2", 2000000000);
	reads(duration_parse, "1.5s", 1500000000);
	reads(duration_parse, "10ms", 10000000);
	reads(duration_parse, "250 us", 250000);
	reads(duration_parse, "2min", 120000000000);
	reads(duration_parse, "1h", 3600000000000);
	REFUSES(duration_parse, "2m", "s");
}

TEST(nothing_is_rounded)
{
	REFUSES(rate_parse, "0.5", "1.0005k");
	REFUSES(size_parse, "0.1k");
	REFUSES(duration_parse, "1.5ns", "0.0000000001");
}

TEST(nothing_wraps)
{
	REFUSES(any_number_parse, "-1", "18446744073709551616", "0x10000000000000000");
	REFUSES(rate_parse, "-1M", "10000000000001", "18446744073709551617", "18446745T", "1e64",
	        "340282366920938463463374607431768211457", "1e-18446744073709551615");
	REFUSES(size_parse, "17179869184G", "99999999e14G");
	REFUSES(duration_parse, "18446744074", "9999999999999999999999h");
	reads(size_parse, "17179869183G", UINT64_MAX - (1 << 30) + 1);
}

TEST(the_largest_exact_unit_is_printed)
{
	assert_string_equal(rate_text(2500000000).text, "2.5G");
	assert_string_equal(rate_text(1001000).text, "1.001M");
	assert_string_equal(rate_text(1000100).text, "1000.1k");
	assert_string_equal(rate_text(0).text, "0");
	assert_string_equal(size_text(1536).text, "1536");
	assert_string_equal(size_text(3 << 19).text, "1536k");
	assert_string_equal(duration_text(1500000).text, "1.5ms");
}

TEST(what_is_printed_reads_back_exactly)
{
	static const uint64_t roundings[] = {1,      10,      1000,       1024,
	                                     100000, 1 << 20, 1000000000, 1 << 30};
	uint64_t seed = 1;

	for (int i = 0; i < 20000; i++) {
		uint64_t rounding = RANDOM_ITEM(&seed, roundings);
		uint64_t value = (uint64_t)random_word(&seed) << 32;

		value |= random_word(&seed);
		value >>= random_below(&seed, 64);
		value -= value % rounding;
		reads(size_parse, size_text(value).text, value);
		reads(duration_parse, duration_text(value).text, value);
		reads(rate_parse, rate_text(value % RATE_MAX).text, value % RATE_MAX);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_number_is_decimal_or_hexadecimal_and_never_octal),
		cmocka_unit_test(both_ends_of_a_numbers_range_belong_to_it),
		cmocka_unit_test(rates_are_bits_in_powers_of_1000),
		cmocka_unit_test(sizes_are_bytes_in_powers_of_1024),
		cmocka_unit_test(a_time_without_a_unit_is_seconds),
		cmocka_unit_test(nothing_is_rounded),
		cmocka_unit_test(nothing_wraps),
		cmocka_unit_test(the_largest_exact_unit_is_printed),
		cmocka_unit_test(what_is_printed_reads_back_exactly),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
