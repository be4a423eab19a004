/* The routes that tunnels have for their prefixes while they are up. */
#include "base/memory.h"
#include "ctrl/commit.h"
#include "ctrl/forwarding/rib.h"
#include "ctrl/forwarding/route.h"
#include "ctrl/switchlet/divider.h"

struct prefix_claim {
	RB_ENTRY(prefix_claim) link;
	struct prefix prefix;
	const struct tunnel *tunnel; /* NULL sorts first */
};

static int compare(const struct prefix_claim *a, const struct prefix_claim *b)
{
	return memcmp(&a->prefix, &b->prefix, sizeof a->prefix)
	               ?: strcmp(a->tunnel ? a->tunnel->name.text : "",
	                         b->tunnel ? b->tunnel->name.text : "");
}

RB_PROTOTYPE_INTERNAL(prefix_claims, prefix_claim, link, compare, __attribute__((unused)) static)
RB_GENERATE_INTERNAL(prefix_claims, prefix_claim, link, compare, __attribute__((unused)) static)

/* The route of the tunnel that has the prefix, or NULL. */
static struct record *winning_route(struct node *node, struct prefix prefix)
{
	const struct prefix_claim *claim = RB_NFIND(prefix_claims, &node->tunnels.claims,
	                                            &(struct prefix_claim){.prefix = prefix});
	struct draft draft;
	struct route_object *route = draft_start(&draft, &route_kind);

	if (!claim || memcmp(&claim->prefix, &prefix, sizeof prefix) != 0 ||
	    !divider_find(node->layout, claim->tunnel->way.switchlet.text, NULL))
		return NULL;
	route->prefix = prefix;
	route->forwarding.lsp = claim->tunnel->name;
	route->service.switchlet = claim->tunnel->way.switchlet;
	draft_mark(&draft, &route->prefix);
	draft_mark(&draft, &route->forwarding.lsp);
	if (!name_is(route->service.switchlet, DEFAULT_SWITCHLET))
		draft_mark(&draft, &route->service.switchlet);
	return record_pack(&draft, ORIGIN_LSP, 0);
}

/* In one step, so that no packet finds the prefix without a route. */
static void settle(struct node *node, struct prefix prefix)
{
	struct record *existing = route_find(&node->store, prefix);
	bool ours = existing && existing->origin == ORIGIN_LSP;
	struct error error = {0};
	struct change change;

	if (existing && !ours && existing->origin != ORIGIN_OSPF)
		return;

	struct record *wanted = winning_route(node, prefix);
	if (!wanted && !ours)
		return;
	if (existing && !ours)
		rib_set_aside(node, existing);
	wanted = wanted ?: rib_take_back(node, prefix);
	change_start(&change, &node->store, ORIGIN_LSP);
	if (existing)
		change_remove(&change, existing);
	/* Touched, as the host's copy depends on the tunnel's way too. */
	if (wanted && change_insert(&change, wanted, &error))
		change_touch(&change, wanted);
	if (!commit(node, &change, NULL, &error))
		node_log(node, LOG_LEVEL_ERROR, "an LSP's prefix was refused: %s", error.message);
}

static void unlink_claims(struct node *node, const struct tunnel *tunnel)
{
	for (uint32_t i = 0; i < tunnel->claim_count; i++)
		RB_REMOVE(prefix_claims, &node->tunnels.claims, &tunnel->claims[i]);
}

void tunnel_forget_claims(struct node *node, struct tunnel *tunnel)
{
	unlink_claims(node, tunnel);
	free(tunnel->claims);
}

void tunnel_claim(struct node *node, struct tunnel *tunnel, struct list prefixes)
{
	const struct prefix *items = prefixes.items;
	struct prefix_claim *former = tunnel->claims;
	uint32_t former_count = tunnel->claim_count;

	unlink_claims(node, tunnel);
	tunnel->claims = prefixes.count ? memory_zeroed(prefixes.count * sizeof *former) : NULL;
	tunnel->claim_count = 0;
	for (uint32_t i = 0; i < prefixes.count; i++) {
		struct prefix_claim *claim = &tunnel->claims[tunnel->claim_count];
		*claim = (struct prefix_claim){.prefix = items[i], .tunnel = tunnel};
		tunnel->claim_count += !RB_INSERT(prefix_claims, &node->tunnels.claims, claim);
	}
	for (uint32_t i = 0; i < prefixes.count; i++)
		settle(node, items[i]);
	for (uint32_t i = 0; i < former_count; i++) {
		if (!RB_FIND(prefix_claims, &node->tunnels.claims, &former[i]))
			settle(node, former[i].prefix);
	}
	free(former);
}
