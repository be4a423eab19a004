/* Authentication keys in the configuration. */
#include "base/memory.h"
#include "ctrl/rsvp/integrity.h"
#include "ctrl/rsvp/settings.h"

struct key_object {
	uint32_t id, algorithm;
	struct name port;
	const char *secret;
	bool send;
};

static const char *const algorithms[] = {"hmac-md5", "hmac-sha-1", "hmac-sha-256", NULL};

static bool check_algorithm(void *object, struct error *error)
{
	uint32_t algorithm = ((struct key_object *)object)->algorithm;

	return rsvp_algorithm_works(algorithm) ||
	       fail(error, "algorithm: this system's libcrypto refuses %s; choose another",
	            algorithms[algorithm]);
}

static bool admit_port(struct layout *layout, const struct record *record, struct error *error)
{
	struct draft draft;
	const char *port = ((struct key_object *)record_unpack(record, &draft))->port.text;

	return !*port || layout_routed_port_named(layout, port, error) >= 0;
}

#define FIELD(name, type, field, help) KEY(name, type, struct key_object, field, help)

const struct kind rsvp_key_kind = {
	.id = KIND_RSVP_KEY,
	.name = "rsvp-key",
	.plural = "rsvp-keys",
	.help = "a key that authenticates RSVP messages",
	.size = sizeof(struct key_object),
	.defaults = &(struct key_object){.algorithm = RSVP_HMAC_SHA_256, .send = true},
	.keys =
		(const struct key[]){
			{FIELD("id", VALUE_NUMBER, id, "the key identifier in messages"),
                         .flags = KEY_IDENTITY | KEY_REQUIRED | KEY_POSITIONAL},
			{FIELD("port", VALUE_NAME, port,
                               "its port; if left out, all that have no keys of their own"),
                         .flags = KEY_IDENTITY, .refers_to = "ports"},
			{FIELD("algorithm", VALUE_CHOICE, algorithm, "how messages are signed"),
                         .choices = algorithms, .flags = KEY_SHOWN},
			{FIELD("secret", VALUE_TEXT, secret, "the shared secret"),
                         .max = RSVP_MAX_SECRET, .flags = KEY_REQUIRED | KEY_SECRET},
			{FIELD("send", VALUE_BOOLEAN, send,
                               "sign with it, unless a higher ID may too"),
                         .flags = KEY_SHOWN},
			{0},
		},
	.limit = 256,
	.protocol = true,
	.check = check_algorithm,
	.admit = admit_port,
};

static void add_key(struct rsvp_keys *keys, const struct key_object *object)
{
	struct rsvp_key key = {object->id, object->algorithm};

	snprintf(key.secret, sizeof key.secret, "%s", object->secret);
	keys->sending = object->send ? keys->count : keys->sending;
	keys->items = memory_grow(keys->items, &keys->capacity, keys->count, sizeof key);
	keys->items[keys->count++] = key;
}

/* They come by rising ID. If none may send, the first does, so that nothing goes unsigned. */
void rsvp_keys_read(const struct store *store, const char *port, struct rsvp_keys *keys)
{
	const char *owners[] = {port, ""};
	struct draft draft;

	keys->count = keys->sending = 0;
	for (size_t i = 0; i < ARRAY_SIZE(owners) && !keys->count; i++) {
		STORE_FOREACH(record, store, KIND_RSVP_KEY) {
			const struct key_object *object = record_unpack(record, &draft);
			if (name_is(object->port, owners[i]))
				add_key(keys, object);
		}
	}
}

const struct rsvp_key *rsvp_key_find(const struct rsvp_keys *keys, uint64_t id)
{
	for (size_t i = 0; i < keys->count; i++)
		if (keys->items[i].id == id)
			return &keys->items[i];
	return NULL;
}

const struct rsvp_key *rsvp_key_for_sending(const struct rsvp_keys *keys)
{
	return keys->count ? &keys->items[keys->sending] : NULL;
}
