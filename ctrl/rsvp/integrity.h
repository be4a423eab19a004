/* Keyed digests: RFC 2747. */
#pragma once

#include "ctrl/model/store.h"
#include "ctrl/rsvp/message.h"

enum rsvp_algorithm { RSVP_HMAC_MD5, RSVP_HMAC_SHA_1, RSVP_HMAC_SHA_256 };

enum { RSVP_HANDSHAKE_FLAG = 0x80, RSVP_MAX_SECRET = 255, RSVP_MAX_INTEGRITY_BYTES = 52 };

struct rsvp_key {
	uint32_t id;
	enum rsvp_algorithm algorithm;
	char secret[RSVP_MAX_SECRET + 1];
};

/* A port's. Zeroed, it has none. */
struct rsvp_keys {
	struct rsvp_key *items;
	size_t count, capacity, sending;
};

extern const struct kind rsvp_key_kind;

/* Replaces what `keys` holds. */
void rsvp_keys_read(const struct store *store, const char *port, struct rsvp_keys *keys);

/* Both may give NULL. */
const struct rsvp_key *rsvp_key_find(const struct rsvp_keys *keys, uint64_t id);
const struct rsvp_key *rsvp_key_for_sending(const struct rsvp_keys *keys);

/* False if this system's libcrypto refuses the algorithm. */
bool rsvp_algorithm_works(enum rsvp_algorithm algorithm);

/* Writes an INTEGRITY object, right after the header; signs it once the length is filled in. */
void rsvp_integrity_begin(struct writer *writer, const struct rsvp_key *key, uint64_t sequence);
void rsvp_integrity_sign(struct writer *writer, const struct rsvp_key *key);

/* NULL if the message is authentic, and else a reason for node_reject. */
const char *rsvp_integrity_verify(struct reader whole, const struct rsvp_message *message,
                                  const struct rsvp_keys *keys, struct error *error);
