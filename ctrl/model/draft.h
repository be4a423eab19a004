/* An object in the open, as a struct that can be read and changed. */
#pragma once

#include "ctrl/model/kind.h"

struct draft {
	const struct kind *kind;
	uint32_t given; /* a bit for each key that has been set */
	size_t lists_used;
	_Alignas(8) char object[512];
	_Alignas(8) char lists[4096];
};

/* Returns the object, with every key at its default. */
void *draft_start(struct draft *draft, const struct kind *kind);

static inline uint32_t key_bit(const struct kind *kind, const struct key *key)
{
	return 1u << (key - kind->keys);
}

static inline bool draft_has(const struct draft *draft, const struct key *key)
{
	return draft->given & key_bit(draft->kind, key);
}

static inline void *draft_field(const struct draft *draft, const struct key *key)
{
	return (char *)draft->object + key->offset;
}

/* Marks the key of a field that was written directly. */
void draft_mark(struct draft *draft, const void *field);

/* Room for a list's items. */
void *draft_allocate(struct draft *draft, size_t bytes);

/* Finds a key, or suggests the nearest. Keys with any of the `hidden` flags do not exist. */
const struct key *kind_find_key(const struct kind *kind, const char *name, unsigned hidden,
                                struct error *error);

/* NULL if its objects belong to no switchlet. */
const struct key *kind_owner_key(const struct kind *kind);

/* Sets a key from its JSON form or its text; null restores the default. Text is not copied. */
bool draft_assign(struct draft *draft, const struct key *key, const json_t *value,
                  struct error *error);

/* The same for each member of a JSON object, or of none. */
bool draft_assign_all(struct draft *draft, json_t *members, unsigned hidden, struct error *error);

/* Checks that the required keys among those with all of `flags` are there. */
bool draft_is_complete(const struct draft *draft, unsigned flags, struct error *error);

/* Removes the `count` key, and returns its value or 1. */
uint32_t draft_take_count(struct draft *draft);

bool drafts_agree(const struct draft *a, const struct draft *b, const struct key *key);

/* Its given keys, and those with any of the `also` flags; never those with a `hidden` one. */
json_t *draft_to_json(const struct draft *draft, unsigned also, unsigned hidden);

/* Such as "label 100" or "vlan port west vid 10", for messages. */
struct title {
	char text[160];
};
struct title draft_title(const struct draft *draft);
