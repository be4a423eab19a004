#include "ctrl/ospf/originate.h"

#include <sys/param.h>

#include "base/memory.h"
#include "ctrl/ospf/flood.h"

struct own_lsa {
	UT_hash_handle hh;
	struct lsa_key key; /* with router 0, as it outlives a change of router ID */
	struct ospf *ospf;
	uint8_t *body; /* NULL if it is not wanted */
	size_t length;
	int32_t sequence; /* the highest that was used */
	uint64_t not_before;
	struct timer timer;
};

static void review(struct timer *timer);

static void review_soon(struct own_lsa *own)
{
	ospf_timer_within(own->ospf, &own->timer, 0, review);
}

static struct own_lsa *find(const struct ospf *ospf, struct lsa_key key)
{
	struct own_lsa *own;

	key.router = 0;
	LSA_HASH_FIND(ospf, ospf->own, &key, own);
	return own;
}

static struct own_lsa *create(struct ospf *ospf, struct lsa_key key)
{
	struct own_lsa *own = memory_zeroed(sizeof *own);

	own->key = key;
	own->key.router = 0;
	own->ospf = ospf;
	own->sequence = LSA_NO_SEQUENCE;
	LSA_HASH_ADD(ospf, ospf->own, key, own);
	return own;
}

static void destroy(struct own_lsa *own)
{
	timer_stop(&own->timer);
	free(own->body);
	free(own);
}

static struct lsa_key full_key(const struct own_lsa *own)
{
	return (struct lsa_key){own->key.type, own->key.port, own->key.id,
	                        own->ospf->settings.router_id};
}

static bool may_originate(const struct own_lsa *own)
{
	const struct ospf_port *port = own->ospf->ports[own->key.port];

	return own->ospf->settings.router_id &&
	       (own->key.type != LSA_OPAQUE_LINK || (port && ospf_port_is_active(port)));
}

static void originate(struct own_lsa *own, struct lsa *lsa)
{
	struct ospf *ospf = own->ospf;
	struct reader body = reader_of(own->body, own->length);

	if (own->sequence == LSA_MAX_SEQUENCE && lsa) { /* 12.1.6: its removal brings us back */
		ospf_flush(ospf, lsa);
		return;
	}
	own->sequence = (own->sequence == LSA_MAX_SEQUENCE ? LSA_NO_SEQUENCE : own->sequence) + 1;
	own->not_before = ospf_now(ospf) + ospf->settings.min_ls_interval;

	struct lsa_header header = {full_key(own), own->sequence,
	                            .length = LSA_HEADER_BYTES + own->length,
	                            .options = ospf_options(ospf)};
	header.checksum = lsa_checksum(&header, body);
	lsa = ospf_database_install(ospf, lsa, &header, body);
	lsa->originated = true;
	ospf_flood(ospf, lsa, NULL);
	node_timer(ospf->node, &own->timer, LSA_REFRESH_TIME * SECOND, review);
}

/* When the database's copy, which may be NULL, is to be replaced or flushed. */
static uint64_t due(const struct own_lsa *own, const struct lsa *lsa)
{
	if (own->body && lsa && lsa->originated &&
	    lsa_holds(lsa, reader_of(own->body, own->length)))
		return lsa->installed_at + LSA_REFRESH_TIME * SECOND; /* 12.4 (1) */
	return own->not_before;
}

static void review(struct timer *timer)
{
	struct own_lsa *own = CONTAINER_OF(timer, struct own_lsa, timer);
	struct ospf *ospf = own->ospf;
	struct lsa_key key = full_key(own);
	struct lsa *lsa = ospf_database_find(ospf, &key);

	if (lsa)
		own->sequence = MAX(own->sequence, lsa->header.sequence);
	if (due(own, lsa) > ospf_now(ospf)) {
		timer_start(&ospf->node->timers, timer, due(own, lsa), review);
	} else if (own->body) {
		if (may_originate(own))
			originate(own, lsa);
	} else if (lsa) {
		ospf_flush(ospf, lsa);
	} else {
		HASH_DEL(ospf->own, own);
		destroy(own);
	}
}

void ospf_own_set(struct ospf *ospf, struct lsa_key key, const struct reader *body)
{
	struct own_lsa *own = find(ospf, key);

	if (!own && !body)
		return;
	own = own ?: create(ospf, key);
	free(own->body);
	own->body = NULL;
	if (body) {
		own->length = roundup(body->left, sizeof(uint32_t)); /* RFC 5250 section 3 */
		own->body = memory_zeroed(own->length + 1);
		if (body->left)
			memcpy(own->body, body->at, body->left);
	}
	review_soon(own);
}

void ospf_own_review_all(struct ospf *ospf)
{
	for (struct own_lsa *own = ospf->own; own; own = own->hh.next)
		review_soon(own);
}

static bool is_our_network(const struct ospf *ospf, const struct lsa_key *key)
{
	PORT_SET_FOREACH(number, key->type == LSA_NETWORK ? ospf->port_numbers : 0)
		if (key->id == ospf_port_address(ospf->ports[number]))
			return true;
	return false;
}

void ospf_own_received(struct ospf *ospf, struct lsa *lsa)
{
	const struct lsa_key *key = &lsa->header.key;

	if (key->router != ospf->settings.router_id) {
		if (is_our_network(ospf, key)) /* from under an earlier router ID */
			ospf_flush(ospf, lsa);
		return;
	}

	struct own_lsa *own = find(ospf, *key);
	if (!own) { /* it may be wanted again as soon as the adjacencies are back */
		own = create(ospf, *key);
		own->not_before = ospf_now(ospf) + ospf->settings.min_ls_interval;
	}
	own->sequence = MAX(own->sequence, lsa->header.sequence);
	review_soon(own);
}

void ospf_own_removed(struct ospf *ospf, const struct lsa_key *key)
{
	struct own_lsa *own = key->router == ospf->settings.router_id ? find(ospf, *key) : NULL;

	if (own)
		review_soon(own);
}

void ospf_own_flush_all(struct ospf *ospf)
{
	for (struct own_lsa *own = ospf->own; own; own = own->hh.next) {
		struct lsa_key key = full_key(own);
		struct lsa *lsa = ospf_database_find(ospf, &key);
		if (lsa)
			ospf_flush(ospf, lsa);
		own->not_before = 0; /* the next instance belongs to a new life */
	}
}

void ospf_own_free_all(struct ospf *ospf)
{
	struct own_lsa *own = ospf->own;

	HASH_CLEAR(hh, ospf->own);
	for (struct own_lsa *next; own; own = next) {
		next = own->hh.next;
		destroy(own);
	}
}
