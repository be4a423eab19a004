/* The entries of dataplane.h, over the tables that hold them. */
#include "base/memory.h"
#include "dp/core.h"
#include "dp/worker.h"

/* A deleted label's entry. Its counters are not ours to zero until the workers have moved on. */
#define TOMBSTONE 1

struct place {
	struct slot_table *table;
	struct index_pool *indexes; /* NULL for labels, which are their own index */
	uint32_t index;
};

static struct place locate(struct dataplane *dataplane, const struct entry_match *match)
{
	struct route_table *routes = &dataplane->routes;
	struct vlan_table *vlans = &dataplane->vlans;

	switch (match->table) {
	case ENTRY_ROUTE:
		return (struct place){&routes->slots, &routes->indexes,
		                      route_table_find(routes, match->prefix)};
	case ENTRY_VLAN:
		return (struct place){&vlans->slots, &vlans->indexes,
		                      vlan_table_find(vlans, &match->vlan)};
	case ENTRY_TUNNEL:
		return (struct place){&dataplane->tunnels.slots, &dataplane->tunnels.indexes,
		                      tunnel_table_find(&dataplane->tunnels, match->tunnel)};
	case ENTRY_LABEL:
		slot_table_create(dataplane, &dataplane->labels[match->label.space]);
		return (struct place){&dataplane->labels[match->label.space], NULL,
		                      match->label.value};
	default:
		return (struct place){&dataplane->filters.slots, &dataplane->filters.indexes,
		                      filter_table_find(&dataplane->filters, match)};
	}
}

static void write_fresh(struct dataplane *dataplane, struct place place, uint64_t entry)
{
	for (unsigned i = 0; i < dataplane->worker_count; i++)
		slot_clear_counters(&place.table->of_worker[i][place.index]);
	slot_table_write(dataplane, place.table, place.index, entry);
}

static bool link_slot(struct dataplane *dataplane, const struct entry_match *match,
                      const struct filter_rule *rule, uint32_t slot, struct error *error)
{
	if (match->table == ENTRY_ROUTE)
		return route_table_link(dataplane, match->prefix, slot, error);
	if (match->table == ENTRY_VLAN)
		return vlan_table_link(dataplane, &match->vlan, slot, error);
	filter_table_put(dataplane, match, rule, slot);
	return true;
}

static void unlink_slot(struct dataplane *dataplane, const struct entry_match *match, uint32_t slot)
{
	if (match->table == ENTRY_ROUTE)
		route_table_unlink(&dataplane->routes, match->prefix, slot);
	else if (match->table == ENTRY_VLAN)
		vlan_table_unlink(dataplane, &match->vlan);
	else
		filter_table_put(dataplane, match, NULL, slot);
}

static bool add_keyed(struct dataplane *dataplane, const struct entry_match *match,
                      const struct filter_rule *rule, struct place place, uint64_t entry,
                      struct error *error)
{
	place.index = index_take(dataplane, place.indexes);
	if (!place.index)
		return fail(error, "the table is full at %u entries", place.indexes->limit);
	write_fresh(dataplane, place, entry);
	if (link_slot(dataplane, match, rule, place.index, error))
		return true;
	index_retire(dataplane, place.indexes, place.index);
	return false;
}

static bool add_tunnel(struct dataplane *dataplane, const char *name, uint64_t entry,
                       struct error *error)
{
	uint32_t slot = tunnel_acquire(dataplane, name);

	if (slot)
		slot_table_write(dataplane, &dataplane->tunnels.slots, slot, entry);
	return slot ||
	       fail(error, "the table is full at %u entries", dataplane->tunnels.indexes.limit);
}

static void add_label(struct dataplane *dataplane, struct place place, uint64_t entry)
{
	if (slot_table_read(place.table, place.index) == TOMBSTONE && dataplane->labels_deleted) {
		reclaim_all(dataplane);
		dataplane->labels_deleted = false;
	}
	write_fresh(dataplane, place, entry);
}

bool dataplane_entry_set(struct dataplane *dataplane, const struct entry_match *match,
                         const struct entry_action *action, struct error *error)
{
	struct place place = locate(dataplane, match);
	uint64_t old = slot_table_read(place.table, place.index), entry;

	if (!action_acquire(dataplane, action, old, &entry, error))
		return false;
	if (entry_action_index(old)) {
		slot_table_write(dataplane, place.table, place.index, entry);
		if (match->table == ENTRY_FILTER)
			filter_table_put(dataplane, match, action->rule, place.index);
		action_release(dataplane, old, entry);
	} else if (match->table == ENTRY_LABEL) {
		add_label(dataplane, place, entry);
	} else if (!(match->table == ENTRY_TUNNEL
	                     ? add_tunnel(dataplane, match->tunnel, entry, error)
	                     : add_keyed(dataplane, match, action->rule, place, entry, error))) {
		action_release(dataplane, entry, 0);
		return false;
	}
	return true;
}

void dataplane_entry_delete(struct dataplane *dataplane, const struct entry_match *match)
{
	struct place place = locate(dataplane, match);
	uint64_t old = slot_table_read(place.table, place.index);

	if (!entry_action_index(old))
		return;
	if (match->table == ENTRY_LABEL) {
		slot_table_write(dataplane, place.table, place.index, TOMBSTONE);
		dataplane->labels_deleted = true;
	} else if (match->table == ENTRY_TUNNEL) {
		slot_table_write(dataplane, place.table, place.index, 0);
		tunnel_release(dataplane, place.index);
	} else {
		/* The slot stays as it is, for a worker that has just been sent to it. */
		unlink_slot(dataplane, match, place.index);
		index_retire(dataplane, place.indexes, place.index);
	}
	action_release(dataplane, old, 0);
}

struct entry_counters dataplane_entry_counters(struct dataplane *dataplane,
                                               const struct entry_match *match)
{
	struct place place = locate(dataplane, match);

	return slot_table_counters(dataplane, place.table, place.index);
}

struct places {
	struct place *all;
	size_t count;
};

static void clear_places(struct worker *worker, void *argument)
{
	const struct places *places = argument;

	for (size_t i = 0; i < places->count; i++)
		slot_clear_counters(
			&places->all[i].table->of_worker[worker->number][places->all[i].index]);
}

void dataplane_entries_clear_counters(struct dataplane *dataplane,
                                      const struct entry_match *matches, size_t count)
{
	struct places places = {memory_zeroed(count * sizeof *places.all), count};

	for (size_t i = 0; i < count; i++)
		places.all[i] = locate(dataplane, &matches[i]);
	workers_call(dataplane, clear_places, &places);
	free(places.all);
}
