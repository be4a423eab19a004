/* tests/system/test_ospf_wire.py checks the digests against another implementation. */
#include "ctrl/ospf/authentication.h"
#include "tests/unit/ospf/samples.h"

static uint8_t bytes[ROOM];

static struct ospf_key key_of(uint8_t id, enum ospf_algorithm algorithm, const char *secret)
{
	struct ospf_key key;
	struct error error;

	assert_true(ospf_key_prepare(&key, id, algorithm, secret, &error));
	return key;
}

/* With no key for NULL. */
static struct reader seal(struct ospf_key *key)
{
	struct writer writer = writer_of(bytes, sizeof bytes);

	ospf_packet_seal(&writer, (struct ospf_header){.router = any(), .sequence = any()},
	                 any_items(1), &(struct ospf_keys){key, key != NULL});
	return written(writer);
}

static const char *verdict(struct reader datagram, struct ospf_key *keys, size_t count)
{
	struct ospf_packet packet;
	struct error error;

	if (!ospf_packet_read(datagram, &packet))
		return "unreadable";
	return ospf_packet_verify(&packet, &(struct ospf_keys){keys, count}, &error) ?: "authentic";
}

TEST(any_flipped_bit_fails_every_algorithm)
{
	for (int round = 0; round < ROUNDS; round++) {
		struct ospf_key key = key_of(any(), round % (OSPF_HMAC_SHA_512 + 1), "secret");
		struct reader datagram = seal(&key);

		assert_string_equal(verdict(datagram, &key, 1), "authentic");
		assert_string_not_equal(verdict(cut_short(datagram), &key, 1), "authentic");
		bytes[random_below(&seed, datagram.left)] ^= 1 << random_below(&seed, 8);
		assert_string_not_equal(verdict(datagram, &key, 1), "authentic");
	}
}

TEST(the_checksum_leaves_out_the_authentication_field)
{
	struct reader datagram = seal(NULL);

	assert_int_equal(internet_checksum(datagram.at, datagram.left), 0);
	bytes[OSPF_HEADER_BYTES - 1] = 1;
	assert_string_equal(verdict(datagram, NULL, 0), "authentic");
	bytes[4] ^= 1;
	assert_string_equal(verdict(datagram, NULL, 0), "ospf-bad-checksum");
}

TEST(the_key_id_picks_the_secret_and_the_algorithm)
{
	struct ospf_key keys[] = {key_of(1, OSPF_MD5, "old"), key_of(2, OSPF_HMAC_SHA_256, "new")};
	struct ospf_key wrong_secret = key_of(2, OSPF_HMAC_SHA_256, "old");
	struct ospf_key wrong_algorithm = key_of(2, OSPF_MD5, "new");

	assert_string_equal(verdict(seal(&keys[0]), keys, 2), "authentic");
	assert_string_equal(verdict(seal(&keys[1]), keys, 2), "authentic");
	assert_string_equal(verdict(seal(&keys[1]), keys, 1), "ospf-unknown-key");
	assert_string_equal(verdict(seal(&wrong_secret), keys, 2), "ospf-bad-digest");
	assert_string_equal(verdict(seal(&wrong_algorithm), keys, 2), "ospf-bad-digest");
}

TEST(the_type_of_authentication_must_match)
{
	struct ospf_key digest = key_of(1, OSPF_MD5, "one"), simple = key_of(1, OSPF_SIMPLE, "one");
	struct ospf_key other = key_of(1, OSPF_SIMPLE, "two");

	assert_string_equal(verdict(seal(NULL), &digest, 1), "ospf-authentication-mismatch");
	assert_string_equal(verdict(seal(&digest), NULL, 0), "ospf-authentication-mismatch");
	assert_string_equal(verdict(seal(&simple), &digest, 1), "ospf-authentication-mismatch");
	assert_string_equal(verdict(seal(&other), &simple, 1), "ospf-bad-password");
}

TEST(a_secret_is_never_cut_short)
{
	struct ospf_key key;
	struct error error;

	assert_true(ospf_key_prepare(&key, 1, OSPF_SIMPLE, "12345678", &error));
	assert_false(ospf_key_prepare(&key, 1, OSPF_SIMPLE, "123456789", &error));
	assert_true(ospf_key_prepare(&key, 1, OSPF_MD5, "1234567890123456", &error));
	assert_false(ospf_key_prepare(&key, 1, OSPF_MD5, "12345678901234567", &error));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(any_flipped_bit_fails_every_algorithm),
		cmocka_unit_test(the_checksum_leaves_out_the_authentication_field),
		cmocka_unit_test(the_key_id_picks_the_secret_and_the_algorithm),
		cmocka_unit_test(the_type_of_authentication_must_match),
		cmocka_unit_test(a_secret_is_never_cut_short),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
