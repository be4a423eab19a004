#include "ctrl/switchlet/divider.h"

#include "base/quantity.h"
#include "ctrl/forwarding/entries.h"
#include "ctrl/node.h"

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

static int compare_label(const void *wanted, const void *element)
{
	const struct label_claim *label = wanted, *claim = element;

	if (label->space != claim->space)
		return (int)(label->space - claim->space);
	return range_contains(claim->labels, label->labels.first)
	               ? 0
	               : (int)(label->labels.first - claim->labels.first);
}

static bool is_unclaimed(const struct layout *layout, unsigned space, uint32_t label,
                         struct error *error)
{
	const struct label_claim *claim =
		layout->claim_count ? bsearch(&(struct label_claim){space, {label}}, layout->claims,
	                                      layout->claim_count, sizeof *claim, compare_label)
				    : NULL;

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
		if (layout_label_space(layout, port) != space || !labels.last)
			continue;
		example = labels;
		*ports |= range_contains(labels, label) ? PORT_BIT(port) : 0;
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

bool divider_admit(const struct layout *layout, const struct plan *plan, struct error *error)
{
	struct switchlet *switchlet = plan->switchlet;
	uint64_t rate = plan->action.guarantee.rate;

	PORT_SET_FOREACH(port, plan->out_ports) {
		const struct share *share = &switchlet->shares[port];
		if (rate > share->rate - share->reserved)
			return fail(error,
			            "a guarantee of %s does not fit: switchlet %s has %s of its %s "
			            "free on port "
			            "%s; ask for less, or enlarge the switchlet",
			            rate_text(rate).text, switchlet->name.text,
			            rate_text(share->rate - share->reserved).text,
			            rate_text(share->rate).text, layout->ports[port].device.name);
	}
	PORT_SET_FOREACH(port, plan->out_ports) {
		switchlet->shares[port].reserved += rate;
		switchlet->shares[port].entries++;
	}
	switchlet->entries += plan->out_ports != 0;
	return true;
}

void divider_release(const struct plan *plan)
{
	PORT_SET_FOREACH(port, plan->out_ports) {
		plan->switchlet->shares[port].reserved -= plan->action.guarantee.rate;
		plan->switchlet->shares[port].entries--;
	}
	plan->switchlet->entries -= plan->out_ports != 0;
}

static struct share_settings settings_of(const struct switchlet *switchlet, unsigned port)
{
	if (!switchlet || !(switchlet->ports & PORT_BIT(port)))
		return (struct share_settings){0};
	return (struct share_settings){true, switchlet->shares[port].rate,
	                               switchlet->shares[port].burst};
}

bool divider_realize(struct node *node, const struct layout *former, struct error *error)
{
	uint16_t newcomers[DATAPLANE_MAX_SWITCHLETS];
	size_t newcomer_count = 0;

	(void)error;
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
	return true;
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
