/*
 * Every object of a router, by kind and in order. An object is stored packed, with only the keys
 * that it has, so that a million labels stay small however many keys a label may have.
 */
#pragma once

#include <bsd/sys/tree.h>

#include "ctrl/model/draft.h"

struct record {
	RB_ENTRY(record) link;
	uint32_t given;
	uint32_t line; /* where it came from, for errors */
	uint16_t size;
	uint8_t identity_size;
	uint8_t kind, origin;
	uint8_t marks;    /* for the change in progress */
	uint8_t packed[]; /* the identity, in bytes that sort, and then the other keys */
};

struct store {
	RB_HEAD(record_tree, record) trees[KIND_COUNT];
	uint32_t counts[KIND_COUNT];
};

struct identity {
	uint8_t size;
	uint8_t bytes[127];
};

struct identity draft_identity(const struct draft *draft);
struct identity record_identity(const struct record *record);

/* The caller frees it. */
struct record *record_pack(const struct draft *draft, enum origin origin, uint32_t line);

/* Returns the object. Its texts live as long as the record. */
void *record_unpack(const struct record *record, struct draft *draft);

/* The caller frees it. */
struct record *record_copy(const struct record *record);

bool records_equal(const struct record *a, const struct record *b);

/* The switchlet that it belongs to; empty for a kind that has no KEY_OWNER. */
struct name record_owner(const struct record *record);
bool record_belongs_to(const struct record *record, const char *switchlet);

/* Puts "label 100: " before the error, and gives it the record's line. Returns false. */
bool record_blame(const struct record *record, struct error *error);

struct record *store_find(const struct store *store, enum kind_id kind,
                          const struct identity *identity);
/* For a kind whose identity is a name. */
struct record *store_find_named(const struct store *store, enum kind_id kind, const char *name);
/* The first record that does not sort before `identity`. */
struct record *store_seek(const struct store *store, enum kind_id kind,
                          const struct identity *identity);
struct record *store_first(const struct store *store, enum kind_id kind);
struct record *store_next(const struct record *record);

// NOLINTBEGIN(bugprone-macro-parentheses): it declares its variable
#define STORE_FOREACH(item, store, kind) \
	for (struct record *item = store_first(store, kind); item; (item) = store_next(item))
// NOLINTEND(bugprone-macro-parentheses)

/* The only object of a kind that is not a list, or its defaults. */
void *store_single(const struct store *store, enum kind_id kind, struct draft *draft);

/* Returns the record of the same identity instead, if there is one. */
struct record *store_insert(struct store *store, struct record *record);
void store_remove(struct store *store, struct record *record);
void store_free(struct store *store);
