#include "ctrl/ospf/database.h"

#include <sys/param.h>

#include "base/hash.h"
#include "base/memory.h"
#include "ctrl/ospf/flood.h"

enum { BYTES_FOR_EACH_LSA = 1024 };

bool lsa_holds(const struct lsa *lsa, struct reader body)
{
	return lsa_body(lsa).left == body.left &&
	       (!body.left || memcmp(lsa->body, body.at, body.left) == 0);
}

struct lsa_header ospf_lsa_header(const struct ospf *ospf, const struct lsa *lsa)
{
	struct lsa_header header = lsa->header;
	uint64_t age = header.age + (ospf_now(ospf) - lsa->installed_at) / SECOND;

	header.age = MIN(age, LSA_MAX_AGE);
	return header;
}

bool ospf_database_takes_type(const struct ospf *ospf, unsigned type)
{
	if (type == LSA_EXTERNAL || type == LSA_OPAQUE_AS) /* 3.6, RFC 5250 section 3.1 */
		return !ospf->settings.stub;
	return (type >= LSA_ROUTER && type < LSA_EXTERNAL) || lsa_type_is_opaque(type);
}

static bool fits(const struct ospf *ospf, size_t count, size_t bytes, unsigned percent)
{
	size_t limit = (size_t)ospf->settings.max_lsas * percent / 100;

	return count <= limit && bytes <= limit * BYTES_FOR_EACH_LSA;
}

/* The last tenth is kept for the topology, so that a leak of routes does not hide it. */
static unsigned percent_for(const struct lsa_header *header)
{
	return header->key.type <= LSA_NETWORK ? 100 : 90;
}

int64_t ospf_database_bytes_left_after(const struct ospf *ospf, const struct lsa_header *header)
{
	const struct lsa *former = ospf_database_find(ospf, &header->key);
	int64_t limit = (int64_t)ospf->settings.max_lsas * percent_for(header) / 100;

	return limit * BYTES_FOR_EACH_LSA - (int64_t)ospf->database.bytes - header->length +
	       (former ? former->header.length : 0);
}

bool ospf_database_has_room(const struct ospf *ospf, const struct lsa_header *header,
                            const struct lsa *former)
{
	const struct ospf_database *database = &ospf->database;
	unsigned percent = percent_for(header);

	if (!former)
		return fits(ospf, database->count + 1, database->bytes + header->length, percent);
	return header->length <= former->header.length ||
	       fits(ospf, 0, database->bytes + header->length - former->header.length, percent);
}

bool ospf_database_is_roomy(const struct ospf *ospf)
{
	return fits(ospf, ospf->database.count, ospf->database.bytes, 80);
}

struct lsa *ospf_database_find(const struct ospf *ospf, const struct lsa_key *key)
{
	struct lsa *lsa = NULL;

	if (key->type < LSA_TYPE_COUNT)
		LSA_HASH_FIND(ospf, ospf->database.tables[key->type], key, lsa);
	return lsa;
}

/* `body` is NULL if the LSA is no longer to be used. */
static void announce(struct ospf *ospf, const struct lsa_key *key, const struct reader *body)
{
	if (!lsa_type_is_opaque(key->type))
		ospf_routes_schedule(ospf);
	if (key->type == LSA_OPAQUE_LINK && key->router != ospf->settings.router_id)
		OSPF_TELL(ospf, link_changed, ospf->node, key->port);
	for (size_t i = 0; key->type == LSA_OPAQUE_AREA && i < ospf->listener_count; i++) {
		const struct ospf_listener *listener = &ospf->listeners[i];
		if (listener->lsa_changed && listener->opaque_type == key->id >> LSA_OPAQUE_ID_BITS)
			listener->lsa_changed(ospf->node, key->router, lsa_opaque_id(key->id),
			                      body);
	}
}

/* Takes the instance out of the totals and off the retransmission lists (13 (5c)). */
static void retire(struct ospf_database *database, struct lsa *lsa)
{
	ospf_retransmissions_forget(lsa);
	database->count--;
	database->bytes -= lsa->header.length;
	database->flushed -= lsa_is_flushed(lsa);
}

static struct lsa *create(struct ospf *ospf, const struct lsa_key *key)
{
	struct ospf_database *database = &ospf->database;
	struct lsa *lsa = memory_zeroed(sizeof *lsa);

	/* As if a flushed, empty instance had gone before. */
	lsa->header = (struct lsa_header){*key, .age = LSA_MAX_AGE, .length = LSA_HEADER_BYTES};
	LSA_HASH_ADD(ospf, database->tables[key->type], header.key, lsa);
	HASH_KEEP_SPARSE(database->tables[key->type]);
	return lsa;
}

struct lsa *ospf_database_install(struct ospf *ospf, struct lsa *former,
                                  const struct lsa_header *header, struct reader body)
{
	struct ospf_database *database = &ospf->database;
	struct lsa *lsa = former ?: create(ospf, &header->key);
	bool same_body = lsa_holds(lsa, body), flushed = header->age == LSA_MAX_AGE;
	bool changed = flushed != lsa_is_flushed(lsa) || (!flushed && !same_body);

	if (former)
		retire(database, former);
	if (!same_body) {
		free(lsa->body);
		lsa->body = body.left ? memcpy(memory_resize(NULL, body.left), body.at, body.left)
		                      : NULL;
	}
	lsa->header = *header;
	lsa->installed_at = ospf_now(ospf);
	lsa->quiet_until = 0;
	lsa->originated = lsa->flooded = false;
	database->count++;
	database->bytes += header->length;
	database->flushed += flushed;
	ospf_aging_watch(ospf, lsa);
	if (changed)
		announce(ospf, &header->key, flushed ? NULL : &body);
	return lsa;
}

void ospf_database_remove(struct ospf *ospf, struct lsa *lsa)
{
	retire(&ospf->database, lsa);
	HASH_DEL(ospf->database.tables[lsa->header.key.type], lsa);
	if (!lsa_is_flushed(lsa))
		announce(ospf, &lsa->header.key, NULL);
	free(lsa->body);
	free(lsa);
}

void ospf_database_clear(struct ospf *ospf)
{
	for (unsigned type = 0; type < LSA_TYPE_COUNT; type++)
		LSA_FOREACH(lsa, ospf, type)
			ospf_database_remove(ospf, lsa);
	timer_stop(&ospf->database.aging);
}
