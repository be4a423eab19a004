#include "ctrl/switchlet/divider.h"

#include "base/quantity.h"
#include "ctrl/forwarding/entries.h"
#include "ctrl/node.h"
#include "ctrl/switchlet/terms.h"

struct switchlet *divider_find(const struct layout *layout, const char *name, struct error *error)
{
	struct switchlet *switchlet;

	HASH_FIND_STR(layout->switchlets_by_name, name, switchlet);
	if (!switchlet && error)
		error_set(error,
		          "there is no switchlet %s; add it, or name one of 'show switchlets'",
		          name);
	return switchlet;
}

bool divider_has_port(const struct layout *layout, const struct switchlet *switchlet, unsigned port,
                      struct error *error)
{
	return switchlet->ports & PORT_BIT(port) ||
	       fail(error, "switchlet %s does not have port %s; add that to its ports",
	            switchlet->name.text, layout->ports[port].device.name);
}

int divider_port_named(const struct layout *layout, const struct switchlet *switchlet,
                       const char *name, enum origin origin, struct error *error)
{
	int port = layout_port_named(layout, name, error);

	if (port >= 0 && divider_has_port(layout, switchlet, port, error))
		return port;
	if (origin == ORIGIN_TENANT)
		error_set(error, "there is no port %s; name one of 'show ports'", name);
	return -1;
}

static int compare_label(const void *wanted, const void *element)
{
	const struct label_claim *label = wanted, *claim = element;

	if (label->space != claim->space)
		return (int)(label->space - claim->space);
	return range_contains(claim->labels, label->labels.first)
	               ? 0
	               : (int)(label->labels.first - claim->labels.first);
}

const struct label_claim *divider_claim(const struct layout *layout, unsigned space, uint32_t label)
{
	return layout->claim_count
	               ? bsearch(&(struct label_claim){space, {label}}, layout->claims,
	                         layout->claim_count, sizeof *layout->claims, compare_label)
	               : NULL;
}

static bool is_unclaimed(const struct layout *layout, unsigned space, uint32_t label,
                         struct error *error)
{
	const struct label_claim *claim = divider_claim(layout, space, label);

	return !claim || fail(error,
	                      "labels %u-%u belong to switchlet %s; name that switchlet, or use "
	                      "another label",
	                      claim->labels.first, claim->labels.last, claim->switchlet->name.text);
}

bool divider_label_ports(const struct layout *layout, const struct switchlet *switchlet,
                         unsigned space, uint32_t label, port_set *ports, struct error *error)
{
	struct range example = {0};

	if (!switchlet->number) {
		*ports = ALL_PORTS;
		return is_unclaimed(layout, space, label, error);
	}
	*ports = 0;
	PORT_SET_FOREACH(port, switchlet->ports) {
		struct range labels = switchlet->shares[port].labels;
		port_set bit = PORT_BIT(port);
		if (layout_label_space(layout, port) != space || !labels.last)
			continue;
		example = labels;
		*ports |= range_contains(labels, label) ? bit : 0;
	}
	if (*ports)
		return true;
	if (!example.last)
		return fail(error,
		            "switchlet %s has no labels in that label space; give it some, or name "
		            "a port "
		            "that has its own",
		            switchlet->name.text);
	return fail(error, "it is outside the labels of switchlet %s; choose one in %u-%u",
	            switchlet->name.text, example.first, example.last);
}

bool divider_may_send(const struct layout *layout, const struct plan *plan, struct error *error)
{
	const struct entry_action *action = &plan->action;
	struct range own = plan->switchlet->shares[action->paths[0].port].out_labels;

	for (unsigned i = 0; i < action->label_count; i++) {
		if (!own.last)
			return fail(error, "out: switchlet %s has no labels on port %s; remove out",
			            plan->switchlet->name.text,
			            layout->ports[action->paths[0].port].device.name);
		if (!range_contains(own, action->labels[i]))
			return fail(error,
			            "out: %u is outside the labels of switchlet %s on port %s; "
			            "choose among %u-%u",
			            action->labels[i], plan->switchlet->name.text,
			            layout->ports[action->paths[0].port].device.name, own.first,
			            own.last);
	}
	return true;
}

bool divider_has_bandwidth(const struct layout *layout, const struct switchlet *switchlet,
                           unsigned port, uint64_t rate, struct error *error)
{
	const struct share *share = &switchlet->shares[port];
	uint64_t spare = share->rate - share->reserved - share->held;

	return rate <= spare ||
	       fail(error,
	            "%s does not fit: switchlet %s has %s of its %s free on port %s; ask for less, "
	            "or have the "
	            "switchlet enlarged",
	            rate_text(rate).text, switchlet->name.text, rate_text(spare).text,
	            rate_text(share->rate).text, layout->ports[port].device.name);
}

static bool hold_covers(const struct layout *layout, const struct plan *plan, struct error *error)
{
	const struct term *hold = plan->hold;
	uint64_t rate = plan->action.guarantee.rate, left = hold->guarantee.rate - hold->drawn;

	if (plan->out_ports != PORT_BIT(hold->port))
		return fail(error,
		            "hold %s is on port %s; use it for an entry that leaves by that port",
		            hold->key.name.text, layout->ports[hold->port].device.name);
	return rate <= left ||
	       fail(error,
	            "%s does not fit: hold %s has %s left; ask for less, or enlarge the hold",
	            rate_text(rate).text, hold->key.name.text, rate_text(left).text);
}

/* The place of the tenant's next hop, or else a free one, or -1. */
static int next_hop_place(const struct plan *plan)
{
	int place = -1;

	for (int i = TENANT_MAX_NEXT_HOPS; i--;) {
		if (!plan->switchlet->next_hops[i].entries)
			place = i;
		else if (plan->switchlet->next_hops[i].address == plan->action.paths[0].via)
			return i;
	}
	return place;
}

static bool counts_next_hop(const struct plan *plan)
{
	return plan->action.confined && plan->action.type == ACTION_NEXT_HOP;
}

static uint64_t rate_to_book(const struct plan *plan)
{
	return plan->booked ? 0 : plan->action.guarantee.rate;
}

/* `sign` is 1 to take and -1 to give back. */
static void book(const struct plan *plan, int sign)
{
	struct switchlet *switchlet = plan->switchlet;
	uint64_t rate = sign * rate_to_book(plan);
	int place = counts_next_hop(plan) ? next_hop_place(plan) : -1;

	PORT_SET_FOREACH(port, plan->out_ports) {
		switchlet->shares[port].reserved += rate;
		switchlet->shares[port].held -= plan->hold ? rate : 0;
		switchlet->shares[port].entries += sign;
	}
	switchlet->entries += plan->out_ports ? sign : 0;
	switchlet->objects[plan->kind] += sign;
	if (plan->context)
		plan->context->users += sign;
	if (plan->hold) {
		plan->hold->users += sign;
		plan->hold->drawn += rate;
	}
	if (place >= 0) {
		switchlet->next_hops[place].address = plan->action.paths[0].via;
		switchlet->next_hops[place].entries += sign;
	}
}

bool divider_admit(const struct layout *layout, const struct plan *plan, struct error *error)
{
	const struct switchlet *switchlet = plan->switchlet;

	if (plan->hold && !hold_covers(layout, plan, error))
		return false;
	PORT_SET_FOREACH(port, plan->out_ports) {
		if (!plan->hold &&
		    !divider_has_bandwidth(layout, switchlet, port, rate_to_book(plan), error))
			return false;
		if (switchlet->shares[port].entries >= switchlet->shares[port].max_entries)
			return fail(error,
			            "switchlet %s may have %u entries on port %s (max-entries); "
			            "delete some, or "
			            "have max-entries raised",
			            switchlet->name.text, switchlet->shares[port].max_entries,
			            layout->ports[port].device.name);
	}
	if (counts_next_hop(plan) && next_hop_place(plan) < 0)
		return fail(error,
		            "a tenant may use %d next hops; pop and look below to reach more",
		            TENANT_MAX_NEXT_HOPS);
	book(plan, 1);
	return true;
}

void divider_release(const struct plan *plan)
{
	book(plan, -1);
}

static struct share_settings settings_of(const struct switchlet *switchlet, unsigned port)
{
	if (!switchlet || !(switchlet->ports & PORT_BIT(port)))
		return (struct share_settings){0};
	return (struct share_settings){true, switchlet->shares[port].out_labels,
	                               switchlet->shares[port].rate, switchlet->shares[port].burst};
}

void divider_realize(struct node *node, const struct layout *former)
{
	uint16_t newcomers[DATAPLANE_MAX_SWITCHLETS];
	size_t newcomer_count = 0;

	for (unsigned number = 0; number < DATAPLANE_MAX_SWITCHLETS; number++) {
		const struct switchlet *before = former->switchlets[number],
				       *now = node->layout->switchlets[number];
		if (now && !before)
			newcomers[newcomer_count++] = number;
		PORT_SET_FOREACH(port, (before ? before->ports : 0) | (now ? now->ports : 0)) {
			struct share_settings settings = settings_of(now, port);
			dataplane_share_set(node->dataplane, number, port, &settings);
		}
	}
	if (newcomer_count)
		dataplane_switchlets_clear_counters(node->dataplane, newcomers, newcomer_count);
}

static bool same_labels(const struct switchlet *a, const struct switchlet *b)
{
	PORT_SET_FOREACH(port, a->ports)
		if (memcmp(&a->shares[port].labels, &b->shares[port].labels,
		           sizeof(struct range)) != 0)
			return false;
	return a->ports == b->ports;
}

bool divider_entries_unaffected(const struct layout *former, const struct layout *layout)
{
	if (!former->switchlets[0] || former->pipe_ttl != layout->pipe_ttl)
		return false;
	for (unsigned port = 0; port < DATAPLANE_MAX_PORTS; port++)
		if (!layout_port_equal(&former->ports[port], &layout->ports[port]))
			return false;
	for (const struct switchlet *each = layout->switchlets_by_name; each; each = each->hh.next)
		if (former->switchlets[each->number] &&
		    !same_labels(former->switchlets[each->number], each))
			return false;
	return true;
}
