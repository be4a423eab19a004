/* Packing objects into records, and back. */

#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "base/bytes.h"
#include "base/memory.h"
#include "ctrl/model/store.h"

/* Values made of uint32_t are packed big-endian, so that their bytes sort as they do. */
static bool is_words(enum value_type type)
{
	return type == VALUE_NUMBER || type == VALUE_CHOICE || type == VALUE_ADDRESS ||
	       type == VALUE_PREFIX || type == VALUE_RANGE;
}

static uint8_t *pack_value(enum value_type type, const void *value, uint8_t *out)
{
	size_t size = value_size(type);

	if (type == VALUE_NAME || type == VALUE_TEXT) {
		const char *text = type == VALUE_NAME ? value : *(const char *const *)value;
		return mempcpy(out, text, strlen(text) + 1);
	}
	if (!is_words(type))
		return mempcpy(out, value, size);
	for (size_t i = 0; i < size / sizeof(uint32_t); i++)
		store_be32(out + i * sizeof(uint32_t), ((const uint32_t *)value)[i]);
	return out + size;
}

static const uint8_t *unpack_value(enum value_type type, void *value, const uint8_t *in)
{
	size_t size = value_size(type);

	if (type == VALUE_NAME || type == VALUE_TEXT) {
		if (type == VALUE_NAME)
			*(struct name *)value = name_of((const char *)in);
		else
			*(const char **)value = (const char *)in;
		return in + strlen((const char *)in) + 1;
	}
	if (!is_words(type))
		memcpy(value, in, size);
	else
		for (size_t i = 0; i < size / sizeof(uint32_t); i++)
			((uint32_t *)value)[i] = load_be32(in + i * sizeof(uint32_t));
	return in + size;
}

struct identity draft_identity(const struct draft *draft)
{
	struct identity identity;
	uint8_t *out = identity.bytes;

	for (const struct key *key = draft->kind->keys; key->flags & KEY_IDENTITY; key++)
		out = pack_value(key->type, draft_field(draft, key), out);
	identity.size = out - identity.bytes;
	return identity;
}

struct identity record_identity(const struct record *record)
{
	struct identity identity;

	identity.size = record->identity_size;
	memcpy(identity.bytes, record->packed, identity.size);
	return identity;
}

struct record *record_pack(const struct draft *draft, enum origin origin, uint32_t line)
{
	uint8_t packed[UINT16_MAX], *out = packed,
				    *identity_end = packed; /* keys' limits fit this */

	KEYS_FOREACH(key, draft->kind) {
		const struct list *list = draft_field(draft, key);
		if (key->flags & KEY_IDENTITY) {
			identity_end = out = pack_value(key->type, draft_field(draft, key), out);
		} else if (draft_has(draft, key) && key->list_limit) {
			*out++ = list->count;
			for (uint32_t i = 0; i < list->count; i++)
				out = pack_value(key->type,
				                 (char *)list->items + i * value_size(key->type),
				                 out);
		} else if (draft_has(draft, key)) {
			out = pack_value(key->type, draft_field(draft, key), out);
		}
	}
	size_t size = out - packed;
	struct record *record =
		memory_resize(NULL, MAX(offsetof(struct record, packed) + size, sizeof *record));
	*record = (struct record){.given = draft->given,
	                          .line = line,
	                          .size = size,
	                          .identity_size = identity_end - packed,
	                          .kind = draft->kind->id,
	                          .origin = origin};
	memcpy(record->packed, packed, size);
	return record;
}

void *record_unpack(const struct record *record, struct draft *draft)
{
	const uint8_t *in = record->packed;

	draft_start(draft, kinds[record->kind]);
	draft->given = record->given;
	KEYS_FOREACH(key, draft->kind) {
		if (!draft_has(draft, key) && !(key->flags & KEY_IDENTITY))
			continue;
		if (!key->list_limit) {
			in = unpack_value(key->type, draft_field(draft, key), in);
			continue;
		}
		struct list *list = draft_field(draft, key);
		list->count = *in++;
		list->items = draft_allocate(draft, list->count * value_size(key->type));
		for (uint32_t i = 0; i < list->count; i++)
			in = unpack_value(key->type,
			                  (char *)list->items + i * value_size(key->type), in);
	}
	return draft->object;
}

struct record *record_copy(const struct record *record)
{
	struct draft draft;

	record_unpack(record, &draft);
	return record_pack(&draft, record->origin, 0);
}

bool records_equal(const struct record *a, const struct record *b)
{
	return a->given == b->given && a->origin == b->origin && a->size == b->size &&
	       memcmp(a->packed, b->packed, a->size) == 0;
}

bool record_blame(const struct record *record, struct error *error)
{
	struct draft draft;

	record_unpack(record, &draft);
	if (draft.kind->form != FORM_TOP)
		error_prefix(error, "%s: ", draft_title(&draft).text);
	error->line = record->line;
	return false;
}

struct name record_owner(const struct record *record)
{
	const struct key *key = kind_owner_key(kinds[record->kind]);
	struct draft draft;

	if (!key)
		return (struct name){0};
	record_unpack(record, &draft);
	return *(struct name *)draft_field(&draft, key);
}

bool record_belongs_to(const struct record *record, const char *switchlet)
{
	return name_is(record_owner(record), switchlet);
}
