/* Authentication keys in the configuration. */
#include "base/memory.h"
#include "ctrl/ospf/settings.h"

struct key_object {
	uint32_t id;
	struct name port;
	uint32_t algorithm;
	const char *secret;
	bool send;
};

static bool check_key(void *object, struct error *error)
{
	const struct key_object *key = object;
	struct ospf_key prepared;

	return ospf_key_prepare(&prepared, key->id, key->algorithm, key->secret, error);
}

static bool admit_key(struct layout *layout, const struct record *record, struct error *error)
{
	struct draft draft;
	const struct key_object *key = record_unpack(record, &draft);

	return !key->port.text[0] || layout_routed_port_named(layout, key->port.text, error) >= 0;
}

const struct kind ospf_key_kind = {
	.id = KIND_OSPF_KEY,
	.name = "ospf-key",
	.plural = "ospf-keys",
	.help = "a key that authenticates OSPF packets",
	.size = sizeof(struct key_object),
	.defaults = &(struct key_object){.algorithm = OSPF_HMAC_SHA_256, .send = true},
	.keys =
		(const struct key[]){
			{KEY("id", VALUE_NUMBER, struct key_object, id, "the key ID in packets"),
                         .max = UINT8_MAX, .flags = KEY_IDENTITY | KEY_REQUIRED | KEY_POSITIONAL},
			{KEY("port", VALUE_NAME, struct key_object, port,
                             "its port; if left out, all that have no keys of their own"),
                         .flags = KEY_IDENTITY, .refers_to = "ports"},
			{KEY("algorithm", VALUE_CHOICE, struct key_object, algorithm,
                             "how packets are signed"),
                         .choices = ospf_algorithms, .flags = KEY_SHOWN},
			{KEY("secret", VALUE_TEXT, struct key_object, secret, "the shared secret"),
                         .max = 255, .flags = KEY_REQUIRED | KEY_SECRET},
			{KEY("send", VALUE_BOOLEAN, struct key_object, send,
                             "sign with it, unless a higher ID may too"),
                         .flags = KEY_SHOWN},
			{0},
		},
	.limit = 256,
	.protocol = true,
	.check = check_key,
	.admit = admit_key,
};

/* They come by rising ID. If none may send, the first does: nothing goes unsigned (D.3). */
static void gather(const struct store *store, const char *port, struct ospf_keys *keys)
{
	struct error impossible;
	struct draft draft;

	STORE_FOREACH(record, store, KIND_OSPF_KEY) {
		const struct key_object *key = record_unpack(record, &draft);
		if (!name_is(key->port, port))
			continue;
		if (key->send)
			keys->sending = keys->count;
		keys->items =
			memory_grow(keys->items, &keys->capacity, keys->count, sizeof *keys->items);
		ospf_key_prepare(&keys->items[keys->count++], key->id, key->algorithm, key->secret,
		                 &impossible);
	}
}

void ospf_keys_read(const struct node *node, unsigned port, struct ospf_keys *keys)
{
	keys->count = keys->sending = 0;
	gather(&node->store, node->layout->ports[port].device.name, keys);
	if (!keys->count)
		gather(&node->store, "", keys);
}
