/* The labels of signalled.h, as objects in the store. */
#include "ctrl/forwarding/signalled.h"

#include "base/bytes.h"
#include "ctrl/commit.h"
#include "ctrl/forwarding/label.h"
#include "ctrl/switchlet/divider.h"

/* The default switchlet's start far above those that people type. */
static const struct range default_ranges[] = {{500000, LABEL_MAX},
                                              {LABEL_FIRST_UNRESERVED, 499999}};

int signalled_switchlet(const struct node *node, const char *name)
{
	const struct switchlet *switchlet =
		divider_find(node->layout, name && *name ? name : DEFAULT_SWITCHLET, NULL);

	return switchlet ? switchlet->number : -1;
}

static const char *space_name(const struct layout *layout, unsigned space)
{
	return space == ROUTER_LABEL_SPACE ? "" : layout->ports[space].device.name;
}

static struct record *find(const struct node *node, const struct signalled_label *label)
{
	struct identity identity =
		label_identity(space_name(node->layout, label->space), label->value);
	struct record *record = store_find(&node->store, KIND_LABEL, &identity);

	return record && record->origin == ORIGIN_RSVP ? record : NULL;
}

/* The first label from `value` on that has no entry. */
static uint32_t skip_used(const struct node *node, unsigned space, uint32_t value)
{
	struct identity identity = label_identity(space_name(node->layout, space), value);

	for (const struct record *record = store_find(&node->store, KIND_LABEL, &identity);
	     record && record->identity_size == identity.size &&
	     memcmp(record->packed, identity.bytes, identity.size) == 0;
	     record = store_next(record))
		store_be32(identity.bytes + identity.size - sizeof value, ++value);
	return value;
}

/* 0 if there is none. */
static uint32_t first_free(const struct node *node, const struct signalled_label *label,
                           struct range range)
{
	for (uint32_t value = range.first;;) {
		value = skip_used(node, label->space, value);
		if (value > range.last)
			return 0;
		const struct label_claim *claim =
			label->switchlet ? NULL : divider_claim(node->layout, label->space, value);
		if (!claim)
			return value;
		value = claim->labels.last + 1;
	}
}

static uint32_t next_free(const struct node *node, const struct signalled_label *label,
                          struct range range, uint32_t last_taken)
{
	uint32_t value =
		range_contains(range, last_taken)
			? first_free(node, label, (struct range){last_taken + 1, range.last})
			: 0;

	return value ?: first_free(node, label, range);
}

static bool choose(const struct node *node, struct signalled_label *label, struct error *error)
{
	struct switchlet *switchlet = node->layout->switchlets[label->switchlet];
	struct range own = switchlet->shares[label->port].labels;
	uint32_t *last_taken = &switchlet->last_labels[label->space];

	if (label->switchlet)
		label->value = own.last ? next_free(node, label, own, *last_taken) : 0;
	else
		label->value = next_free(node, label, default_ranges[0], *last_taken)
		                       ?: next_free(node, label, default_ranges[1], *last_taken);
	*last_taken = label->value ?: *last_taken;
	return label->value ||
	       fail(error, "switchlet %s has no free label on port %s", switchlet->name.text,
	            node->layout->ports[label->port].device.name);
}

static void give_name(struct draft *draft, struct name *field, const char *text)
{
	*field = name_of(text);
	if (*text)
		draft_mark(draft, field);
}

static struct record *pack(const struct layout *layout, const struct signalled_label *label,
                           const struct signalled_entry *entry)
{
	struct draft draft;
	struct label_object *object = draft_start(&draft, &label_kind);
	uint32_t out = entry->out;

	give_name(&draft, &object->port, space_name(layout, label->space));
	give_name(&draft, &object->in_port, layout->ports[label->port].device.name);
	if (label->switchlet)
		give_name(&draft, &object->service.switchlet,
		          layout->switchlets[label->switchlet]->name.text);
	object->in = label->value;
	draft_mark(&draft, &object->in);
	if (!entry->next_hop.via)
		return record_pack(&draft, ORIGIN_RSVP, 0);
	give_name(&draft, &object->next_port, layout->ports[entry->next_hop.port].device.name);
	give_name(&draft, &object->bucket, entry->rate ? entry->bucket.text : "");
	object->forwarding.via = entry->next_hop.via;
	draft_mark(&draft, &object->forwarding.via);
	object->forwarding.out = (struct list){&out, 1};
	if (out != LABEL_IMPLICIT_NULL)
		draft_mark(&draft, &object->forwarding.out);
	object->service.contract.bandwidth = entry->rate;
	if (entry->rate)
		draft_mark(&draft, &object->service.contract.bandwidth);
	return record_pack(&draft, ORIGIN_RSVP, 0);
}

/* Either record may be NULL. */
static bool replace(struct node *node, struct record *before, struct record *after,
                    struct error *error)
{
	struct change change;

	change_start(&change, &node->store, ORIGIN_RSVP);
	if (before)
		change_remove(&change, before);
	if (!after || change_insert(&change, after, error))
		return commit(node, &change, NULL, error);
	change_undo(&change);
	return false;
}

bool signalled_label_take(struct node *node, unsigned switchlet, unsigned port, uint32_t wanted,
                          const struct signalled_entry *entry, struct signalled_label *label,
                          struct error *error)
{
	const struct layout *layout = node->layout;
	struct signalled_label taken = {wanted, switchlet, port, layout_label_space(layout, port)};

	if (!layout->switchlets[switchlet])
		return fail(error, "its switchlet is gone");
	if (wanted && (wanted < LABEL_FIRST_UNRESERVED || wanted > LABEL_MAX))
		return fail(error, "label %u cannot be given out", wanted);
	if (!divider_has_port(layout, layout->switchlets[switchlet], port, error) ||
	    (!wanted && !choose(node, &taken, error)) ||
	    !replace(node, NULL, pack(layout, &taken, entry), error))
		return false;
	*label = taken;
	return true;
}

bool signalled_label_change(struct node *node, const struct signalled_label *label,
                            const struct signalled_entry *entry, struct error *error)
{
	struct record *record = find(node, label);

	if (!record)
		return fail(error, "label %u is gone", label->value);
	return replace(node, record, pack(node->layout, label, entry), error);
}

void signalled_label_release(struct node *node, struct signalled_label *label)
{
	struct record *record = find(node, label);
	struct error impossible;

	if (record)
		replace(node, record, NULL, &impossible);
	*label = (struct signalled_label){0};
}

bool signalled_label_stands(const struct node *node, const struct signalled_label *label)
{
	return find(node, label);
}

struct entry_counters signalled_label_counters(struct node *node,
                                               const struct signalled_label *label)
{
	struct entry_match match = {ENTRY_LABEL, .label = {label->space, label->value}};

	return label->value ? dataplane_entry_counters(node->dataplane, &match)
	                    : (struct entry_counters){0};
}

static bool endures(const struct record *record, const struct layout *former,
                    const struct layout *layout)
{
	struct draft draft;
	const struct label_object *label = record_unpack(record, &draft);
	unsigned switchlet = divider_find(former, label->service.switchlet.text, NULL)->number;
	int in = layout_port_named(former, label->in_port.text, NULL);
	int out = layout_port_named(former, label->next_port.text, NULL);

	return share_endures(former, layout, switchlet, in) &&
	       layout_label_space(former, in) == layout_label_space(layout, in) &&
	       (out < 0 || share_endures(former, layout, switchlet, out));
}

bool signalled_labels_follow(struct change *change, const struct layout *former,
                             const struct layout *layout, struct error *error)
{
	(void)error;
	for (struct record *record = store_first(change->store, KIND_LABEL), *next; record;
	     record = next) {
		next = store_next(record);
		if (record->origin == ORIGIN_RSVP && !endures(record, former, layout))
			change_remove(change, record);
	}
	return true;
}
