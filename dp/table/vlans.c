#include "dp/table/vlans.h"

#include "dp/core.h"

void vlan_table_create(struct dataplane *dataplane)
{
	struct vlan_table *table = &dataplane->vlans;

	slot_table_create(dataplane, &table->slots);
	table->by_match.key_length = sizeof(struct vlan_key);
	table->indexes.limit = DATAPLANE_MAX_ENTRIES;
	table->vids = sparse_map(DATAPLANE_MAX_PORTS * sizeof *table->vids);
}

static _Atomic uint32_t *shape_count(struct vlan_table *table, const struct vlan_match *match)
{
	unsigned shape = (mac_is_zero(match->mac) ? 0 : VLAN_SHAPE_MAC) |
	                 (match->inner_vid ? VLAN_SHAPE_INNER : 0);

	return &table->shapes[match->port][shape];
}

uint32_t vlan_table_find(const struct vlan_table *table, const struct vlan_match *match)
{
	return exact_table_find(&table->by_match, &(struct vlan_key){*match});
}

bool vlan_table_link(struct dataplane *dataplane, const struct vlan_match *match, uint32_t slot,
                     struct error *error)
{
	struct vlan_table *table = &dataplane->vlans;

	if (!exact_table_set(dataplane, &table->by_match, &(struct vlan_key){*match}, slot, error))
		return false;
	++*shape_count(table, match);
	if (!table->vids[match->port][match->vid]++)
		port_steer(&dataplane->ports[match->port]);
	return true;
}

void vlan_table_unlink(struct dataplane *dataplane, const struct vlan_match *match)
{
	struct vlan_table *table = &dataplane->vlans;

	exact_table_delete(&table->by_match, &(struct vlan_key){*match});
	--*shape_count(table, match);
	if (!--table->vids[match->port][match->vid])
		port_steer(&dataplane->ports[match->port]);
}

static void lookup_shape(const struct rte_hash *hash, unsigned shape,
                         const struct vlan_match *frames, uint32_t *slots, unsigned count)
{
	struct vlan_key keys[RTE_HASH_LOOKUP_BULK_MAX];
	const void *pointers[RTE_HASH_LOOKUP_BULK_MAX];
	void *values[RTE_HASH_LOOKUP_BULK_MAX];
	uint8_t frame_of[RTE_HASH_LOOKUP_BULK_MAX];
	unsigned asked = 0;
	uint64_t hits = 0;

	for (unsigned i = 0; i < count; i++) {
		if (slots[i] || ((shape & VLAN_SHAPE_INNER) && !frames[i].inner_vid))
			continue;
		keys[asked] = (struct vlan_key){frames[i]};
		if (!(shape & VLAN_SHAPE_INNER))
			keys[asked].match.inner_vid = 0;
		if (!(shape & VLAN_SHAPE_MAC))
			keys[asked].match.mac = (struct mac){0};
		pointers[asked] = &keys[asked];
		frame_of[asked++] = i;
	}
	if (asked)
		rte_hash_lookup_bulk_data(hash, pointers, asked, &hits, values);
	for (unsigned i = 0; i < asked; i++)
		if (hits >> i & 1)
			slots[frame_of[i]] = (uintptr_t)values[i];
}

void vlan_table_lookup(const struct vlan_table *table, unsigned port,
                       const struct vlan_match *frames, uint32_t *slots, unsigned count)
{
	const struct rte_hash *hash = acquired(table->by_match.hash);

	memset(slots, 0, count * sizeof *slots);
	for (unsigned shape = VLAN_SHAPES; hash && shape--;)
		if (relaxed(table->shapes[port][shape]))
			lookup_shape(hash, shape, frames, slots, count);
}
