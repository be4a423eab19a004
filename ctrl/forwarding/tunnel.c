#include "ctrl/forwarding/tunnel.h"

#include "base/hash.h"
#include "ctrl/forwarding/entries.h"
#include "ctrl/node.h"

struct entry_match tunnel_match(struct name name)
{
	struct entry_match match = {ENTRY_TUNNEL};

	memcpy(match.tunnel, name.text, sizeof match.tunnel);
	return match;
}

void tunnel_open(struct node *node, struct tunnel *tunnel, struct name name)
{
	tunnel->name = name;
	HASH_ADD_STR(node->tunnels.by_name, name.text, tunnel);
	HASH_KEEP_SPARSE(node->tunnels.by_name);
}

void tunnel_abandon(struct node *node, struct tunnel *tunnel)
{
	tunnel_forget_claims(node, tunnel);
	HASH_DELETE(hh, node->tunnels.by_name, tunnel);
}

void tunnel_close(struct node *node, struct tunnel *tunnel)
{
	struct entry_match match = tunnel_match(tunnel->name);

	tunnel_take_down(node, tunnel);
	dataplane_entry_delete(node->dataplane, &match);
	tunnel_abandon(node, tunnel);
}

struct tunnel *tunnel_find(const struct node *node, const char *name)
{
	struct tunnel *tunnel;

	HASH_FIND_STR(node->tunnels.by_name, name, tunnel);
	return tunnel;
}

bool tunnel_bring_up(struct node *node, struct tunnel *tunnel, const struct tunnel_way *way,
                     struct list prefixes, struct error *error)
{
	uint32_t label = way->label;
	struct plan plan = {tunnel_match(tunnel->name), .action.mtu = way->mtu};
	struct service service = {
		way->switchlet,
		.contract = {way->rate, way->burst, .exceed = UNSET, .remark_class = UNSET}};

	if (!service_plan(node->layout, &service, &plan, error))
		return false;
	forwarding_plan_labels(node->layout, &(struct forwarding){{&label, 1}, .ttl = UNSET},
	                       &plan.action);
	forwarding_plan_path(&plan, way->next_hop);
	if (!dataplane_entry_set(node->dataplane, &plan.match, &plan.action, error))
		return false;
	tunnel->way = *way;
	tunnel_claim(node, tunnel, prefixes);
	tunnel_users_refresh(node);
	return true;
}

void tunnel_take_down(struct node *node, struct tunnel *tunnel)
{
	struct entry_match match = tunnel_match(tunnel->name);
	struct error error;

	if (!tunnel_is_up(tunnel))
		return;
	tunnel_claim(node, tunnel, (struct list){0});
	tunnel->way = (struct tunnel_way){0};
	/* The entry stays if it can, for its counters. */
	if (!dataplane_entry_set(node->dataplane, &match,
	                         &(struct entry_action){ACTION_UNREACHABLE}, &error))
		dataplane_entry_delete(node->dataplane, &match);
	tunnel_users_refresh(node);
}
