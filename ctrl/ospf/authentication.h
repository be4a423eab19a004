/* Checksums, passwords and digests (appendix D, RFC 5709). */
#pragma once

#include "base/error.h"
#include "ctrl/ospf/packet.h"

enum { OSPF_MAX_DIGEST_BYTES = 64 };

enum ospf_algorithm {
	OSPF_SIMPLE,
	OSPF_MD5,
	OSPF_HMAC_SHA_1,
	OSPF_HMAC_SHA_256,
	OSPF_HMAC_SHA_384,
	OSPF_HMAC_SHA_512
};

extern const char *const ospf_algorithms[];

struct ospf_key {
	uint8_t id;
	enum ospf_algorithm algorithm;
	uint8_t secret[OSPF_MAX_DIGEST_BYTES]; /* padded with zeros */
};

/* A port's keys. With none, packets are not authenticated. */
struct ospf_keys {
	struct ospf_key *items;
	size_t count, capacity;
	size_t sending; /* the one that signs */
};

/* False if the secret is too long for the algorithm, or libcrypto does not offer that. */
bool ospf_key_prepare(struct ospf_key *key, uint8_t id, enum ospf_algorithm algorithm,
                      const char *secret, struct error *error);

/* What signing adds to each packet. */
size_t ospf_trailer_bytes(const struct ospf_keys *keys);

/* Writes a whole packet. Of the header it takes the type, router, area and sequence number. */
void ospf_packet_seal(struct writer *writer, struct ospf_header header, struct reader body,
                      const struct ospf_keys *keys);

/* NULL if the packet is authentic; otherwise a reason for `show drops`, and the error. */
const char *ospf_packet_verify(const struct ospf_packet *packet, const struct ospf_keys *keys,
                               struct error *error);
