/* This router's TE links, and when their changes are flooded (RFC 3630 section 3). */
#include <math.h>
#include <stdlib.h>
#include <sys/param.h>
#include <uthash.h>

#include "base/memory.h"
#include "ctrl/ospf/ospf.h"
#include "ctrl/te/lsa.h"
#include "ctrl/te/state.h"

struct te_advertisement {
	UT_hash_handle hh;
	struct te *te;
	uint32_t identifier;
	struct te_link current, flooded;
	uint64_t flooded_at;
	uint64_t stale_since; /* while the timer runs */
	struct timer flooding;
};

enum drift { DRIFT_NONE, DRIFT_SMALL, DRIFT_URGENT };

/* A link that fills up or has room again is news, however little has changed. */
static enum drift drift_among(const te_bandwidth flooded[TE_PRIORITIES],
                              const te_bandwidth current[TE_PRIORITIES], double threshold)
{
	enum drift drift = DRIFT_NONE;

	for (unsigned i = 0; i < TE_PRIORITIES; i++) {
		if (flooded[i] == current[i])
			continue;
		if (!flooded[i] || !current[i] ||
		    fabs((double)flooded[i] - current[i]) >= threshold)
			return DRIFT_URGENT;
		drift = DRIFT_SMALL;
	}
	return drift;
}

static enum drift drift_of(const struct te_advertisement *advertisement)
{
	const struct te_link *flooded = &advertisement->flooded, *current = &advertisement->current;
	double threshold =
		(double)current->reservable * advertisement->te->settings.flood_threshold / 100;
	enum drift drift = drift_among(flooded->unreserved, current->unreserved, threshold);

	for (uint32_t i = 0; i < current->descriptor_count; i++) {
		enum drift other = drift_among(flooded->descriptors[i].max_lsp,
		                               current->descriptors[i].max_lsp, threshold);
		drift = MAX(drift, other);
	}
	return drift;
}

static void flood(struct te_advertisement *advertisement)
{
	struct node *node = advertisement->te->node;
	uint8_t body[TE_LSA_ROOM];
	struct writer writer = writer_of(body, sizeof body);

	timer_stop(&advertisement->flooding);
	advertisement->flooded_at = node_now(node);
	te_link_copy(&advertisement->flooded, &advertisement->current);
	te_link_encode(&writer, &advertisement->current);
	ospf_originate_opaque(node, TE_OPAQUE_TYPE, advertisement->identifier,
	                      writer.failed ? NULL : body, writer.length);
}

static void flood_when_due(struct timer *timer)
{
	flood(CONTAINER_OF(timer, struct te_advertisement, flooding));
}

static void schedule(struct te_advertisement *advertisement)
{
	const struct te *te = advertisement->te;
	enum drift drift = drift_of(advertisement);

	if (drift == DRIFT_NONE) {
		timer_stop(&advertisement->flooding);
		return;
	}
	if (!timer_is_running(&advertisement->flooding))
		advertisement->stale_since = node_now(te->node);

	uint64_t due =
		advertisement->stale_since + (drift == DRIFT_URGENT ? 0 : te->settings.flood_delay);
	timer_start(&te->node->timers, &advertisement->flooding,
	            MAX(MAX(due, node_now(te->node)),
	                advertisement->flooded_at + te->settings.hold_down),
	            flood_when_due);
}

static struct te_advertisement *find(const struct te *te, uint32_t identifier)
{
	struct te_advertisement *advertisement;

	HASH_FIND(hh, te->advertisements, &identifier, sizeof identifier, advertisement);
	return advertisement;
}

static void discard(struct te_advertisement *advertisement)
{
	timer_stop(&advertisement->flooding);
	te_link_release(&advertisement->current);
	te_link_release(&advertisement->flooded);
	free(advertisement);
}

static void withdraw(struct te *te, struct te_advertisement *advertisement)
{
	te_database_put(&te->database, te->router_id, advertisement->identifier, 0, NULL);
	ospf_originate_opaque(te->node, TE_OPAQUE_TYPE, advertisement->identifier, NULL, 0);
	HASH_DELETE(hh, te->advertisements, advertisement);
	discard(advertisement);
}

void te_advertise(struct node *node, uint32_t identifier, const struct te_link *link)
{
	struct te *te = node->te;
	struct te_advertisement *advertisement = find(te, identifier);

	if (!link) {
		if (advertisement)
			withdraw(te, advertisement);
		return;
	}
	if (!advertisement) {
		advertisement = memory_zeroed(sizeof *advertisement);
		*advertisement = (struct te_advertisement){.te = te, .identifier = identifier};
		HASH_ADD(hh, te->advertisements, identifier, sizeof identifier, advertisement);
	}
	te_link_copy(&advertisement->current, link);
	te_database_put(&te->database, te->router_id, identifier, 0, link);
	if (te_links_alike(&advertisement->flooded, link))
		schedule(advertisement);
	else
		flood(advertisement);
}

const struct te_link *te_own_link(const struct node *node, uint32_t identifier)
{
	const struct te_advertisement *advertisement = find(node->te, identifier);

	return advertisement ? &advertisement->current : NULL;
}

void te_advertisement_flood(struct te *te, uint32_t identifier)
{
	struct te_advertisement *advertisement = find(te, identifier);

	if (advertisement && drift_of(advertisement) != DRIFT_NONE)
		flood(advertisement);
}

void te_advertisements_review(struct te *te)
{
	for (struct te_advertisement *each = te->advertisements; each; each = each->hh.next) {
		te_database_put(&te->database, te->router_id, each->identifier, 0, &each->current);
		schedule(each);
	}
}

void te_advertisements_free(struct te *te)
{
	struct te_advertisement *each = te->advertisements;

	HASH_CLEAR(hh, te->advertisements);
	for (struct te_advertisement *next; each; each = next) {
		next = each->hh.next;
		discard(each);
	}
}
