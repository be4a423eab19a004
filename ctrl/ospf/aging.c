/*
 * Section 14. Ages follow from the time of installing, so one timer serves the whole database, and
 * it is walked only when something is due.
 */
#include <sys/param.h>

#include "ctrl/ospf/flood.h"
#include "ctrl/ospf/originate.h"

/* Lets one walk deal with many LSAs. */
#define WALK_DELAY (500 * MILLISECOND)

static uint64_t time_left(const struct ospf *ospf, const struct lsa *lsa)
{
	return (LSA_MAX_AGE - ospf_lsa_header(ospf, lsa).age) * SECOND;
}

void ospf_flush(struct ospf *ospf, struct lsa *lsa)
{
	struct lsa_header header = lsa->header;

	if (lsa_is_flushed(lsa))
		return;
	header.age = LSA_MAX_AGE;
	ospf_flood(ospf, ospf_database_install(ospf, lsa, &header, lsa_body(lsa)), NULL);
}

/* A wrapping sequence number cannot start again until the flushed instance is gone (12.1.6). */
static uint64_t flush_hold(const struct lsa *lsa)
{
	return lsa->header.sequence == LSA_MAX_SEQUENCE ? LSA_MIN_ARRIVAL * SECOND
	                                                : OSPF_STRAGGLING;
}

static void age(struct ospf *ospf, struct lsa *lsa)
{
	struct lsa_key key = lsa->header.key;

	if (!lsa_is_flushed(lsa) && time_left(ospf, lsa)) {
		ospf_aging_watch(ospf, lsa);
	} else if (!lsa_is_flushed(lsa)) {
		ospf_flush(ospf, lsa);
	} else if (ospf_now(ospf) < lsa->installed_at + flush_hold(lsa)) {
		ospf_aging_hasten(ospf); /* the instance that it flushes may still be on its way */
	} else if (LIST_EMPTY(&lsa->retransmissions) && !ospf->synchronizing) {
		ospf_database_remove(ospf, lsa);
		ospf_own_removed(ospf, &key);
	}
}

static bool is_intact(struct ospf *ospf)
{
	for (unsigned type = 0; type < LSA_TYPE_COUNT; type++)
		LSA_FOREACH(lsa, ospf, type)
			if (lsa_checksum(&lsa->header, lsa_body(lsa)) != lsa->header.checksum)
				return false;
	return true;
}

/* Only a new exchange brings the LSAs that were turned away. */
static void recover_from_overflow(struct ospf *ospf)
{
	struct ospf_neighbor *neighbor;

	PORT_SET_FOREACH(number, ospf->port_numbers)
		TAILQ_FOREACH(neighbor, &ospf->ports[number]->neighbors, link)
			if (neighbor->overflowed && ospf_database_is_roomy(ospf) &&
			    ospf_database_bytes_left_after(ospf, &neighbor->refused) >= 0)
				ospf_neighbor_start_over(neighbor, "the database has room again");
}

static void walk(struct timer *timer)
{
	struct ospf *ospf = CONTAINER_OF(timer, struct ospf, database.aging);
	uint64_t now = ospf_now(ospf);

	if (now >= ospf->database.next_check) {
		ospf->database.next_check = now + LSA_CHECK_AGE * SECOND;
		if (!is_intact(ospf)) {
			node_log(ospf->node, LOG_LEVEL_ERROR,
			         "an LSA has been corrupted in memory; OSPF starts afresh");
			ospf_restart(ospf);
			return;
		}
	}
	node_timer(ospf->node, timer, ospf->database.next_check - now, walk);
	for (unsigned type = 0; type < LSA_TYPE_COUNT; type++)
		LSA_FOREACH(lsa, ospf, type)
			age(ospf, lsa);
	recover_from_overflow(ospf);
}

void ospf_aging_watch(struct ospf *ospf, const struct lsa *lsa)
{
	struct ospf_database *database = &ospf->database;
	uint64_t delay = MAX(time_left(ospf, lsa), WALK_DELAY);

	if (!database->next_check)
		database->next_check = ospf_now(ospf) + LSA_CHECK_AGE * SECOND;
	ospf_timer_within(ospf, &database->aging, MIN(delay, LSA_CHECK_AGE * SECOND), walk);
}

void ospf_aging_hasten(struct ospf *ospf)
{
	ospf_timer_within(ospf, &ospf->database.aging, WALK_DELAY, walk);
}

void ospf_aging_run(struct ospf *ospf)
{
	walk(&ospf->database.aging);
}
