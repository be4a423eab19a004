/* The link state database (12.2), and its ageing (14). */
#pragma once

#include <sys/queue.h>
#include <uthash.h>

#include "base/timer.h"
#include "ctrl/ospf/lsa.h"

/* Random, so that no neighbour can choose keys that collide. */
struct lsa_hash_seed {
	uint64_t id, router, rest;
};

/* Keys are three words, for which uthash's own function costs more than the rest of a lookup. */
static inline unsigned lsa_hash(const struct lsa_hash_seed *seed, const struct lsa_key *lsa)
{
	uint64_t sum = seed->id * lsa->id + seed->router * lsa->router +
	               seed->rest * ((uint32_t)lsa->type << 16 | lsa->port);

	return (sum ^ sum >> 29) * 0xbf58476d1ce4e5b9ull >> 32;
}

/* For any table that is keyed by a struct lsa_key. */
#define LSA_HASH_FIND(ospf, table, key, found) \
	do { \
		unsigned hash_ = lsa_hash(&(ospf)->hash_seed, key); \
		HASH_FIND_BYHASHVALUE(hh, table, key, sizeof(struct lsa_key), hash_, found); \
	} while (0)
#define LSA_HASH_ADD(ospf, table, field, item) \
	HASH_ADD_BYHASHVALUE(hh, table, field, sizeof(struct lsa_key), \
	                     lsa_hash(&(ospf)->hash_seed, &(item)->field), item)

struct ospf;

/* It stays in place from one instance to the next. */
struct lsa {
	UT_hash_handle hh;
	struct lsa_header header; /* with the age that it was installed at */
	uint8_t *body;
	uint64_t installed_at;
	uint64_t quiet_until; /* MinLSArrival after it was last sent */
	uint64_t answered_in; /* the number of the last request that it was sent for */
	LIST_HEAD(, retransmission) retransmissions;
	bool originated; /* by us, in this life */
	bool flooded;    /* to us, unasked */
	bool reached;    /* of a router-LSA: by the last SPF */
};

struct ospf_database {
	struct lsa *tables[LSA_TYPE_COUNT];
	size_t count, bytes;
	size_t flushed; /* how many are at MaxAge */
	uint64_t next_check;
	struct timer aging;
};

// NOLINTBEGIN(bugprone-macro-parentheses): it declares its variable
/* The current one may be removed. */
#define LSA_FOREACH(each, ospf, type) \
	for (struct lsa *each = (ospf)->database.tables[type], *each##_next; \
	     each && (each##_next = each->hh.next, true); each = each##_next)
// NOLINTEND(bugprone-macro-parentheses)

static inline struct reader lsa_body(const struct lsa *lsa)
{
	return reader_of(lsa->body, lsa->header.length - LSA_HEADER_BYTES);
}

static inline bool lsa_is_flushed(const struct lsa *lsa)
{
	return lsa->header.age == LSA_MAX_AGE;
}

bool lsa_holds(const struct lsa *lsa, struct reader body);

/* With the age that it has by now. */
struct lsa_header ospf_lsa_header(const struct ospf *ospf, const struct lsa *lsa);

/* Whether we know the type, and the area carries it. */
bool ospf_database_takes_type(const struct ospf *ospf, unsigned type);
/* Whether the limit allows this in place of `former`, which may be NULL. */
bool ospf_database_has_room(const struct ospf *ospf, const struct lsa_header *header,
                            const struct lsa *former);
/* Negative if the LSA is too long to fit. */
int64_t ospf_database_bytes_left_after(const struct ospf *ospf, const struct lsa_header *header);
/* Whether it is far enough below the limit to ask again for what did not fit. */
bool ospf_database_is_roomy(const struct ospf *ospf);

struct lsa *ospf_database_find(const struct ospf *ospf, const struct lsa_key *key);

/* 13.2, in place of `former`, which may be NULL. The body is copied, and may be the former's. */
struct lsa *ospf_database_install(struct ospf *ospf, struct lsa *former,
                                  const struct lsa_header *header, struct reader body);
void ospf_database_remove(struct ospf *ospf, struct lsa *lsa);
void ospf_database_clear(struct ospf *ospf);

/* aging.c */

/*
 * How long after its flush an instance may still arrive: two retransmissions at the usual pace.
 * Where a flush is forgotten sooner, the two can chase each other round a ring for an hour.
 */
#define OSPF_STRAGGLING (10 * SECOND)

/* Sees to it that the LSA is looked at when it reaches MaxAge, or soon if it has. */
void ospf_aging_watch(struct ospf *ospf, const struct lsa *lsa);
/* A flushed LSA may have become free to go, or the limit has changed. */
void ospf_aging_hasten(struct ospf *ospf);
/* At once. Only for a timer, as its last act: any LSA or neighbour may be gone afterwards. */
void ospf_aging_run(struct ospf *ospf);
/* 14.1 */
void ospf_flush(struct ospf *ospf, struct lsa *lsa);
