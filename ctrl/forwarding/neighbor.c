#include "ctrl/forwarding/neighbor.h"

#include <string.h>

#include "ctrl/commit.h"

struct neighbor_object {
	uint32_t address;
	struct name link; /* an unnumbered port, since the address does not say which */
	struct mac mac;
};

static int port_of(const struct layout *layout, const struct record *record, struct error *error)
{
	struct draft draft;
	const struct neighbor_object *neighbor = record_unpack(record, &draft);

	if (neighbor->link.text[0])
		return layout_port_named(layout, neighbor->link.text, error);
	return layout_port_towards(layout, ALL_PORTS, neighbor->address, error);
}

static bool check_neighbor(void *object, struct error *error)
{
	const struct neighbor_object *neighbor = object;

	return !mac_is_zero(neighbor->mac) ||
	       fail(error, "mac: it is all zeros; give the neighbour's own");
}

static bool admit_neighbor(struct layout *layout, const struct record *record, struct error *error)
{
	return port_of(layout, record, error) >= 0;
}

static void uninstall_neighbor(struct node *node, const struct layout *former,
                               const struct record *record)
{
	struct draft draft;
	const struct neighbor_object *neighbor = record_unpack(record, &draft);
	struct error ignored;
	int port = port_of(former, record, &ignored);

	if (port < 0)
		return;
	dataplane_neighbor_set(node->dataplane, port, neighbor->address, NULL, &ignored);
	if (record->origin == ORIGIN_CONFIGURED)
		host_neighbor_set(node->host, port, neighbor->address, NULL);
}

static bool install_neighbor(struct node *node, const struct layout *former,
                             const struct record *record, struct error *error)
{
	struct draft draft;
	const struct neighbor_object *neighbor = record_unpack(record, &draft);
	struct error ignored;
	int port = port_of(node->layout, record, error);

	if (port != port_of(former, record, &ignored))
		uninstall_neighbor(node, former, record);
	if (record->origin == ORIGIN_CONFIGURED)
		host_neighbor_set(node->host, port, neighbor->address, &neighbor->mac);
	return dataplane_neighbor_set(node->dataplane, port, neighbor->address, &neighbor->mac,
	                              error);
}

/* What was learned on a port does not outlive a change to that port. */
static bool forget_moved(struct change *change, const struct layout *former,
                         const struct layout *layout, struct error *error)
{
	for (struct record *record = store_first(change->store, KIND_NEIGHBOR), *next; record;
	     record = next) {
		next = store_next(record);
		if (record->origin != ORIGIN_ARP)
			continue;
		int port = port_of(layout, record, error);
		if (port < 0 || !layout_port_same_link(&former->ports[port], &layout->ports[port]))
			change_remove(change, record);
	}
	return true;
}

static void report_neighbor(struct node *node, const struct switchlet *viewer,
                            const struct record *record, json_t *row)
{
	struct error ignored;

	(void)viewer;
	json_object_set_new(
		row, "port",
		json_string(node->ports[port_of(node->layout, record, &ignored)].device.name));
}

const struct kind neighbor_kind = {
	.id = KIND_NEIGHBOR,
	.name = "neighbor",
	.plural = "neighbors",
	.help = "a neighbour's MAC",
	.size = sizeof(struct neighbor_object),
	.keys =
		(const struct key[]){
			{KEY("address", VALUE_ADDRESS, struct neighbor_object, address,
                             "its address, on a port's subnet"),
                         .flags = KEY_IDENTITY | KEY_REQUIRED | KEY_POSITIONAL},
			{KEY("link", VALUE_NAME, struct neighbor_object, link,
                             "the unnumbered port that it was learned on"),
                         .flags = KEY_IDENTITY | KEY_DERIVED | KEY_DETAIL},
			{KEY("mac", VALUE_MAC, struct neighbor_object, mac, "its MAC"),
                         .flags = KEY_REQUIRED},
			{0},
		},
	.limit = DATAPLANE_MAX_NEIGHBORS,
	.check = check_neighbor,
	.admit = admit_neighbor,
	.install = install_neighbor,
	.uninstall = uninstall_neighbor,
	.follow = forget_moved,
	.report = report_neighbor,
	.columns = (const struct column[]){{"port", VALUE_NAME}, {"origin", VALUE_CHOICE}, {0}},
};

void neighbor_learn(struct node *node, unsigned port, uint32_t address, const struct mac *mac)
{
	struct draft draft;
	struct neighbor_object *neighbor = draft_start(&draft, &neighbor_kind);
	struct change change;
	struct error ignored;

	neighbor->address = address;
	if (mac)
		neighbor->mac = *mac;
	draft_mark(&draft, &neighbor->address);
	draft_mark(&draft, &neighbor->mac);
	bool unnumbered = layout_port_is_unnumbered(node->layout, port);
	if (unnumbered) {
		neighbor->link = name_of(node->layout->ports[port].device.name);
		draft_mark(&draft, &neighbor->link);
	}

	struct identity identity = draft_identity(&draft);
	struct record *known = store_find(&node->store, KIND_NEIGHBOR, &identity);
	if ((known && known->origin != ORIGIN_ARP) ||
	    (!unnumbered &&
	     layout_port_towards(node->layout, PORT_BIT(port), address, &ignored) < 0))
		return;
	change_start(&change, &node->store, ORIGIN_ARP);
	if (known)
		change_remove(&change, known);
	if (mac)
		change_insert(&change, record_pack(&draft, ORIGIN_ARP, 0), &ignored);
	commit(node, &change, NULL, &ignored); /* a full table leaves the neighbour unknown */
}
