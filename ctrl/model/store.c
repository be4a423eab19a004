#include "ctrl/model/store.h"

#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

static int compare(const struct record *a, const struct record *b)
{
	return memcmp(a->packed, b->packed, MIN(a->identity_size, b->identity_size))
	               ?: a->identity_size - b->identity_size;
}

RB_PROTOTYPE_INTERNAL(record_tree, record, link, compare, __attribute__((unused)) static)
RB_GENERATE_INTERNAL(record_tree, record, link, compare, __attribute__((unused)) static)

union probe {
	struct record record;
	char room[sizeof(struct record) + sizeof(struct identity)];
};

static struct record *probe_for(union probe *probe, const struct identity *identity)
{
	probe->record.identity_size = identity->size;
	memcpy(probe->room + offsetof(struct record, packed), identity->bytes, identity->size);
	return &probe->record;
}

static struct record_tree *tree_of(const struct store *store, enum kind_id kind)
{
	return (struct record_tree *)&store->trees[kind];
}

struct record *store_find(const struct store *store, enum kind_id kind,
                          const struct identity *identity)
{
	union probe probe;

	return RB_FIND(record_tree, tree_of(store, kind), probe_for(&probe, identity));
}

struct record *store_find_named(const struct store *store, enum kind_id kind, const char *name)
{
	struct identity identity = {strlen(name) + 1};

	memcpy(identity.bytes, name, identity.size);
	return store_find(store, kind, &identity);
}

struct record *store_seek(const struct store *store, enum kind_id kind,
                          const struct identity *identity)
{
	union probe probe;

	return RB_NFIND(record_tree, tree_of(store, kind), probe_for(&probe, identity));
}

struct record *store_first(const struct store *store, enum kind_id kind)
{
	return RB_MIN(record_tree, tree_of(store, kind));
}

struct record *store_next(const struct record *record)
{
	return RB_NEXT(record_tree, NULL, (struct record *)record);
}

void *store_single(const struct store *store, enum kind_id kind, struct draft *draft)
{
	const struct record *record = store_first(store, kind);

	return record ? record_unpack(record, draft) : draft_start(draft, kinds[kind]);
}

struct record *store_insert(struct store *store, struct record *record)
{
	struct record *existing = RB_INSERT(record_tree, &store->trees[record->kind], record);

	store->counts[record->kind] += !existing;
	return existing;
}

void store_remove(struct store *store, struct record *record)
{
	RB_REMOVE(record_tree, &store->trees[record->kind], record);
	store->counts[record->kind]--;
}

static void free_subtree(struct record *record)
{
	if (!record)
		return;
	free_subtree(RB_LEFT(record, link));
	free_subtree(RB_RIGHT(record, link));
	free(record);
}

void store_free(struct store *store)
{
	for (unsigned kind = 0; kind < KIND_COUNT; kind++)
		free_subtree(RB_ROOT(&store->trees[kind]));
	*store = (struct store){0};
}
