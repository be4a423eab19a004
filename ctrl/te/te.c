/* How traffic engineering is part of a node, and listens to OSPF. */
#include <stdlib.h>

#include "base/memory.h"
#include "ctrl/ospf/ospf.h"
#include "ctrl/rejects.h"
#include "ctrl/rsvp/settings.h"
#include "ctrl/te/lsa.h"
#include "ctrl/te/state.h"

enum { ROUTER_ADDRESS_INSTANCE = 0 };

/* RFC 3630 section 3. A malformed LSA displaces the one before it, which is out of date. */
static void lsa_changed(struct node *node, uint32_t router, uint32_t instance,
                        const struct reader *body)
{
	struct te_database *database = &node->te->database;
	struct te_lsa lsa;
	struct error error;

	if (router == node->te->router_id)
		return;
	if (body && te_lsa_decode(*body, &lsa, &error)) {
		te_database_put(database, router, instance, lsa.router_address,
		                lsa.has_link ? &lsa.link : NULL);
		return;
	}
	if (body)
		node_reject(node, "te-bad-lsa", router, "TE LSA %u: %s", instance, error.message);
	te_database_put(database, router, instance, 0, NULL);
}

static void survey(struct timer *timer)
{
	te_ports_survey(CONTAINER_OF(timer, struct te, surveying)->node);
}

static void adjacency_changed(struct node *node, unsigned port)
{
	node->te->changed_ports |= PORT_BIT(port);
	node_timer(node, &node->te->surveying, 0, survey);
}

static void routes_changed(struct node *node)
{
	te_database_doubt_reachability(&node->te->database);
}

static bool reaches(void *context, uint32_t router)
{
	const struct node *node = context;

	return router == node->te->router_id || ospf_reaches(node, router);
}

static void pass_on_news(void *context, enum te_news news)
{
	struct node *node = context;

	if (node->te->listener)
		node->te->listener(node, news);
}

static void start(struct node *node)
{
	static const struct ospf_listener listener = {TE_OPAQUE_TYPE, lsa_changed,
	                                              adjacency_changed, routes_changed};

	node->te = memory_zeroed(sizeof *node->te);
	*node->te = (struct te){
		.node = node,
		.database = {.reaches = reaches, .context = node, .changed = pass_on_news}};
	ospf_listen(node, &listener);
}

static void destroy(struct node *node)
{
	timer_stop(&node->te->surveying);
	te_advertisements_free(node->te);
	te_database_clear(&node->te->database);
	free(node->te);
	node->te = NULL;
}

/* RFC 3630 section 2.4.1 */
static void advertise_router(struct node *node)
{
	struct te *te = node->te;
	uint32_t address = rsvp_is_configured(&node->store) ? te->router_id : 0;
	uint8_t body[TE_LSA_ROOM];
	struct writer writer = writer_of(body, sizeof body);

	te_router_address_encode(&writer, address);
	te_database_put(&te->database, te->router_id, ROUTER_ADDRESS_INSTANCE, address, NULL);
	ospf_originate_opaque(node, TE_OPAQUE_TYPE, ROUTER_ADDRESS_INSTANCE, address ? body : NULL,
	                      writer.length);
}

static void reconfigure(struct node *node)
{
	struct te *te = node->te;
	struct draft draft;

	if (te->router_id != node->layout->router_id) {
		te_database_remove_router(&te->database, te->router_id);
		te->router_id = node->layout->router_id;
		te_database_remove_router(&te->database, te->router_id);
	}
	te->settings = *(const struct te_settings *)store_single(&node->store, KIND_TE, &draft);
	te->ports = rsvp_ports(&node->store, node->layout);
	te_database_doubt_reachability(&te->database);
	advertise_router(node);
	te_ports_identify(node);
	te_ports_survey(node);
	te_advertisements_review(te);
}

bool te_compute_path(struct node *node, const struct cspf_request *request,
                     struct cspf_result *result, struct error *error)
{
	struct cspf_request own = *request;

	own.from = request->from ?: node->te->router_id;
	te_ports_survey(node);
	return cspf_compute(&node->te->database, &own, result, error);
}

void te_flood_now(struct node *node, uint32_t identifier)
{
	te_ports_survey(node);
	te_advertisement_flood(node->te, identifier);
}

const struct protocol te_protocol = {
	.start = start,
	.destroy = destroy,
	.reconfigure = reconfigure,
	.bandwidth_changed = te_ports_survey,
	.commands =
		(const struct command[]){
			{{"show.te.links"},
                         "the TE links of every router",
                         &te_links_parameters,
                         .columns = te_links_columns,
                         .operator_only = true,
                         .run = te_run_show_links},
			{{"show.path"},
                         "the shortest path that meets the constraints, or why there is none",
                         &te_path_parameters,
                         .columns = te_path_columns,
                         .operator_only = true,
                         .run = te_run_show_path},
			{{""}},
		},
};
