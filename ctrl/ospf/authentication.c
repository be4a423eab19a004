#include "ctrl/ospf/authentication.h"

#include <openssl/crypto.h>
#include <openssl/evp.h>
#include <openssl/hmac.h>

#define APAD 0x878fe1f3u /* RFC 5709 section 3.3 */

const char *const ospf_algorithms[] = {
	[OSPF_SIMPLE] = "simple",
	[OSPF_MD5] = "md5",
	[OSPF_HMAC_SHA_1] = "hmac-sha-1",
	[OSPF_HMAC_SHA_256] = "hmac-sha-256",
	[OSPF_HMAC_SHA_384] = "hmac-sha-384",
	[OSPF_HMAC_SHA_512] = "hmac-sha-512",
	NULL,
};

static const struct {
	const EVP_MD *(*hash)(void);
	size_t bytes; /* of the digest, and of the key as it is used */
} methods[] = {
	[OSPF_SIMPLE] = {NULL, OSPF_PASSWORD_BYTES}, [OSPF_MD5] = {EVP_md5, 16},
	[OSPF_HMAC_SHA_1] = {EVP_sha1, 20},          [OSPF_HMAC_SHA_256] = {EVP_sha256, 32},
	[OSPF_HMAC_SHA_384] = {EVP_sha384, 48},      [OSPF_HMAC_SHA_512] = {EVP_sha512, 64},
};

bool ospf_key_prepare(struct ospf_key *key, uint8_t id, enum ospf_algorithm algorithm,
                      const char *secret, struct error *error)
{
	size_t length = strlen(secret), room = methods[algorithm].bytes;

	*key = (struct ospf_key){id, algorithm};
	if (length > room && algorithm <= OSPF_MD5)
		return fail(error, "secret: it is %zu bytes long, and %s takes %zu; shorten it",
		            length, ospf_algorithms[algorithm], room);
	/* RFC 5709 section 3.3 (1): a long key is hashed. For a short one this is only a trial. */
	if (algorithm != OSPF_SIMPLE &&
	    !EVP_Digest(secret, length, key->secret, NULL, methods[algorithm].hash(), NULL))
		return fail(error, "algorithm: this system's libcrypto refuses %s; choose another",
		            ospf_algorithms[algorithm]);
	if (length <= room)
		strncpy((char *)key->secret, secret, room);
	return true;
}

static enum ospf_authentication type_of(const struct ospf_key *key)
{
	if (!key)
		return OSPF_NO_AUTHENTICATION;
	return key->algorithm == OSPF_SIMPLE ? OSPF_PASSWORD : OSPF_CRYPTOGRAPHIC;
}

static const struct ospf_key *sending_key(const struct ospf_keys *keys)
{
	return keys->count ? &keys->items[keys->sending] : NULL;
}

size_t ospf_trailer_bytes(const struct ospf_keys *keys)
{
	const struct ospf_key *key = sending_key(keys);

	return type_of(key) == OSPF_CRYPTOGRAPHIC ? methods[key->algorithm].bytes : 0;
}

/* D.4.3 (6), and RFC 5709 section 3.3 (2) and (3). */
static bool compute_digest(const struct ospf_key *key, struct reader packet, uint8_t *digest)
{
	uint8_t bytes[UINT16_MAX + OSPF_MAX_DIGEST_BYTES];
	struct writer input = writer_of(bytes, sizeof bytes);
	const EVP_MD *hash = methods[key->algorithm].hash();
	size_t length = methods[key->algorithm].bytes;

	write_bytes(&input, packet.at, packet.left);
	if (key->algorithm == OSPF_MD5) {
		write_bytes(&input, key->secret, length);
		return EVP_Digest(bytes, input.length, digest, NULL, hash, NULL);
	}
	for (size_t i = 0; i < length; i += sizeof(uint32_t))
		write_u32(&input, APAD);
	return HMAC(hash, key->secret, (int)length, bytes, input.length, digest, NULL);
}

void ospf_packet_seal(struct writer *writer, struct ospf_header header, struct reader body,
                      const struct ospf_keys *keys)
{
	const struct ospf_key *key = sending_key(keys);
	uint8_t digest[OSPF_MAX_DIGEST_BYTES];

	header.version = OSPF_VERSION;
	header.length = OSPF_HEADER_BYTES + body.left;
	header.authentication = type_of(key);
	header.digest_length = ospf_trailer_bytes(keys);
	header.checksum = header.digest_length ? 0 : ospf_packet_checksum(&header, body);
	if (key)
		header.key_id = key->id;
	if (key && key->algorithm == OSPF_SIMPLE)
		memcpy(header.password, key->secret, sizeof header.password);
	ospf_header_write(writer, &header);
	write_bytes(writer, body.at, body.left);
	if (!key || !header.digest_length)
		return;
	writer->failed |= !compute_digest(key, reader_of(writer->start, writer->length), digest);
	write_bytes(writer, digest, header.digest_length);
}

/* D.5.2 (2) */
static const char *verify_password(const struct ospf_header *header, const struct ospf_keys *keys,
                                   struct error *error)
{
	for (size_t i = 0; i < keys->count; i++)
		if (keys->items[i].algorithm == OSPF_SIMPLE &&
		    !CRYPTO_memcmp(keys->items[i].secret, header->password, OSPF_PASSWORD_BYTES))
			return NULL;
	error_set(error, "its password is not this port's");
	return "ospf-bad-password";
}

/* D.5.3 (1) and (3) */
static const char *verify_digest(const struct ospf_packet *packet, const struct ospf_keys *keys,
                                 struct error *error)
{
	const struct ospf_header *header = &packet->header;
	const struct ospf_key *key = NULL;
	struct reader trailer = packet->trailer;
	const uint8_t *received = read_bytes(&trailer, header->digest_length);
	uint8_t digest[OSPF_MAX_DIGEST_BYTES];

	for (size_t i = 0; i < keys->count; i++)
		if (keys->items[i].id == header->key_id && keys->items[i].algorithm != OSPF_SIMPLE)
			key = &keys->items[i];
	if (!key) {
		error_set(error, "it is signed with key %u, which this port lacks", header->key_id);
		return "ospf-unknown-key";
	}
	if (!received || header->digest_length != methods[key->algorithm].bytes)
		error_set(error, "its digest has %zu bytes, and key %u (%s) makes %zu",
		          received ? header->digest_length : packet->trailer.left, key->id,
		          ospf_algorithms[key->algorithm], methods[key->algorithm].bytes);
	else if (!compute_digest(key, packet->whole, digest) ||
	         CRYPTO_memcmp(digest, received, header->digest_length))
		error_set(error, "its digest %08x... is not that of key %u", load_be32(received),
		          key->id);
	else
		return NULL;
	return "ospf-bad-digest";
}

static bool accepts_type(const struct ospf_keys *keys, unsigned type)
{
	for (size_t i = 0; i < keys->count; i++)
		if (type_of(&keys->items[i]) == type)
			return true;
	return !keys->count && type == OSPF_NO_AUTHENTICATION;
}

const char *ospf_packet_verify(const struct ospf_packet *packet, const struct ospf_keys *keys,
                               struct error *error)
{
	const struct ospf_header *header = &packet->header;

	if (!accepts_type(keys, header->authentication)) { /* 8.2 */
		error_set(error, "its authentication type is %u, and this port's is %u",
		          header->authentication, type_of(sending_key(keys)));
		return "ospf-authentication-mismatch";
	}
	if (header->authentication == OSPF_CRYPTOGRAPHIC)
		return verify_digest(packet, keys, error);

	uint16_t checksum = ospf_packet_checksum(header, packet->body); /* D.5.1 */
	if (header->checksum % UINT16_MAX != checksum % UINT16_MAX) {   /* zero has two forms */
		error_set(error, "its checksum is 0x%04x, not 0x%04x", header->checksum, checksum);
		return "ospf-bad-checksum";
	}
	return header->authentication == OSPF_PASSWORD ? verify_password(header, keys, error)
	                                               : NULL;
}
