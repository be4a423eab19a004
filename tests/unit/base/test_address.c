/* IPv4 addresses, prefixes and MACs. */
#include "base/address.h"
#include "base/memory.h"
#include "tests/support/testing.h"

static struct error error;

TEST(an_address_is_four_decimal_bytes)
{
	static const char *const bad[] = {"",          "10.1",      "1.2.3.4.5", "1.2.3.256",
	                                  "010.0.0.1", "0x1.2.3.4", "1.2.3.4 ",  "1.2.3.4/8"};
	uint32_t address;

	assert_true(ipv4_parse("192.0.2.255", &address, &error));
	assert_int_equal(address, 0xc00002ff);
	assert_string_equal(ipv4_text(address).text, "192.0.2.255");
	for (size_t i = 0; i < ARRAY_SIZE(bad); i++)
		assert_false(ipv4_parse(bad[i], &address, &error));
}

TEST(a_prefix_has_a_length_and_keeps_its_host_bits)
{
	static const char *const bad[] = {"1.2.3.4",           "1.2.3.4/",   "/8",
	                                  "1.2.3.4/33",        "1.2.3.4/-1", "1.2.3.4/8/8",
	                                  "1.2.3.4/4294967304"};
	struct prefix prefix;

	assert_true(prefix_parse("192.0.2.5/30", &prefix, &error));
	assert_string_equal(prefix_text(prefix).text, "192.0.2.5/30");
	assert_string_equal(prefix_text(prefix_network(prefix)).text, "192.0.2.4/30");
	assert_int_equal(prefix_last(prefix), 0xc0000207);
	for (size_t i = 0; i < ARRAY_SIZE(bad); i++)
		assert_false(prefix_parse(bad[i], &prefix, &error));
}

TEST(length_0_holds_every_address_and_32_holds_one)
{
	assert_true(prefix_contains((struct prefix){0, 0}, UINT32_MAX));
	assert_true(prefix_contains((struct prefix){6, 32}, 6));
	assert_false(prefix_contains((struct prefix){6, 32}, 7));
}

TEST(the_ends_of_a_subnet_are_hosts_only_on_a_31)
{
	for (uint32_t address = 3; address <= 8; address++) {
		assert_int_equal(prefix_has_host((struct prefix){5, 30}, address),
		                 address == 5 || address == 6);
		assert_int_equal(prefix_has_host((struct prefix){5, 31}, address),
		                 address == 4 || address == 5);
	}
}

TEST(martians_are_not_unicast)
{
	assert_false(ipv4_is_unicast(0x00ffffff));
	assert_true(ipv4_is_unicast(0x01000000));
	assert_false(ipv4_is_unicast(0x7f000001));
	assert_true(ipv4_is_unicast(0xdfffffff));
	assert_false(ipv4_is_unicast(0xe0000000));
}

TEST(a_mac_is_read_in_three_forms_and_printed_in_one)
{
	static const char *const good[] = {"02:1a:2b:3c:4d:ef", "02-1A-2B-3C-4D-EF",
	                                   "021a.2b3c.4def"};
	static const char *const bad[] = {"",
	                                  "02:1a:2b:3c:4d",
	                                  "02:1a:2b:3c:4d:ef:00",
	                                  "2:1a:2b:3c:4d:ef",
	                                  "02:1a-2b:3c:4d:ef",
	                                  "02:1a:2b:3c:4d:eg"};
	struct mac mac;

	for (size_t i = 0; i < ARRAY_SIZE(good); i++) {
		assert_true(mac_parse(good[i], &mac, &error));
		assert_string_equal(mac_text(mac).text, good[0]);
	}
	for (size_t i = 0; i < ARRAY_SIZE(bad); i++)
		assert_false(mac_parse(bad[i], &mac, &error));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(an_address_is_four_decimal_bytes),
		cmocka_unit_test(a_prefix_has_a_length_and_keeps_its_host_bits),
		cmocka_unit_test(length_0_holds_every_address_and_32_holds_one),
		cmocka_unit_test(the_ends_of_a_subnet_are_hosts_only_on_a_31),
		cmocka_unit_test(martians_are_not_unicast),
		cmocka_unit_test(a_mac_is_read_in_three_forms_and_printed_in_one),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
