#include "ctrl/rsvp/integrity.h"

#include <inttypes.h>
#include <openssl/crypto.h>
#include <openssl/evp.h>
#include <openssl/hmac.h>

enum { DIGEST_OFFSET = RSVP_HEADER_BYTES + RSVP_OBJECT_HEADER_BYTES + 16 };

static const EVP_MD *hash_of(enum rsvp_algorithm algorithm)
{
	return algorithm == RSVP_HMAC_MD5     ? EVP_md5()
	       : algorithm == RSVP_HMAC_SHA_1 ? EVP_sha1()
	                                      : EVP_sha256();
}

static size_t digest_length(const struct rsvp_key *key)
{
	return EVP_MD_get_size(hash_of(key->algorithm));
}

static bool compute(const struct rsvp_key *key, const struct writer *message, uint8_t *digest)
{
	return HMAC(hash_of(key->algorithm), key->secret, (int)strlen(key->secret), message->start,
	            message->length, digest, NULL);
}

bool rsvp_algorithm_works(enum rsvp_algorithm algorithm)
{
	uint8_t digest[EVP_MAX_MD_SIZE];

	return EVP_Digest("", 0, digest, NULL, hash_of(algorithm), NULL);
}

/* Section 4.1, steps 2 to 7 */
void rsvp_integrity_begin(struct writer *writer, const struct rsvp_key *key, uint64_t sequence)
{
	struct rsvp_integrity integrity = {RSVP_HANDSHAKE_FLAG, key->id, sequence,
	                                   reader_of(NULL, digest_length(key))};

	rsvp_integrity_write(writer, RSVP_CLASS_INTEGRITY, &integrity);
}

/* Section 4.1, steps 8 and 9 */
void rsvp_integrity_sign(struct writer *writer, const struct rsvp_key *key)
{
	uint8_t digest[EVP_MAX_MD_SIZE];
	struct writer field = {writer->start, DIGEST_OFFSET, writer->length};

	if (writer->failed || !compute(key, writer, digest))
		writer->failed = true;
	else
		write_bytes(&field, digest, digest_length(key));
}

/* Section 4.2, steps 1 and 2: the message with zeros for its checksum and digest. */
static void write_as_signed(struct writer *writer, struct reader whole, struct reader digest)
{
	while (whole.left && whole.at != digest.at)
		write_u32(writer, read_u32(&whole));
	write_bytes(writer, NULL, read_part(&whole, digest.left).left);
	write_bytes(writer, whole.at, whole.left);
	rewrite_u16(writer, RSVP_CHECKSUM_OFFSET, 0);
}

/* Section 4.2, steps 3 to 5 */
const char *rsvp_integrity_verify(struct reader whole, const struct rsvp_message *message,
                                  const struct rsvp_keys *keys, struct error *error)
{
	const struct rsvp_integrity *integrity = &message->integrity;
	const struct rsvp_key *key = rsvp_key_find(keys, integrity->key_id);
	uint8_t bytes[UINT16_MAX], digest[EVP_MAX_MD_SIZE];
	struct writer writer = writer_of(bytes, sizeof bytes);

	if (!(message->parts & RSVP_HAS_INTEGRITY)) {
		error_set(error, "it is not signed, and this port has keys");
		return "rsvp-unauthenticated";
	}
	if (!key) {
		error_set(error, "it is signed with key %" PRIu64 ", which this port lacks",
		          integrity->key_id);
		return "rsvp-unknown-key";
	}
	write_as_signed(&writer, whole, integrity->digest);
	if (integrity->digest.left == digest_length(key) && compute(key, &writer, digest) &&
	    !CRYPTO_memcmp(digest, integrity->digest.at, integrity->digest.left))
		return NULL;
	error_set(error, "its digest of %zu bytes is not that of key %u", integrity->digest.left,
	          key->id);
	return "rsvp-bad-digest";
}
