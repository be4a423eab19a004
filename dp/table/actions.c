#include "dp/table/actions.h"

#include <uthash.h>

#include "base/memory.h"
#include "dp/core.h"
#include "dp/table/meters.h"

enum { MAX_ACTIONS = 4 * DATAPLANE_MAX_ENTRIES };

struct action_use {
	UT_hash_handle hh; /* keyed by the action's bytes */
	uint32_t index, references;
};

void action_table_create(struct action_table *table)
{
	table->all = sparse_map((MAX_ACTIONS + 1) * sizeof *table->all);
	table->meters = sparse_map((DATAPLANE_MAX_METERS + 1) * sizeof *table->meters);
	table->shared_by_meter = sparse_map((DATAPLANE_MAX_METERS + 1) * sizeof(void *));
	table->indexes.limit = MAX_ACTIONS;
	table->meter_indexes.limit = DATAPLANE_MAX_METERS;
}

/* One that is its own. */
static uint32_t meter_of(const struct action_table *table, uint64_t entry)
{
	const struct action *action = &table->all[entry_action_index(entry)];

	return action->shares_meter ? 0 : action->meter;
}

static void describe(struct action *action, const struct entry_action *wanted)
{
	memset(action, 0, sizeof *action); /* padding too: the bytes are a key */
	action->type = wanted->type;
	action->target = wanted->port;
	action->in_ports = wanted->in_ports;
	action->switchlet = wanted->switchlet;
	action->remark_class = wanted->guarantee.remark_class;
	action->pipe_ttl = wanted->pipe_ttl;
	action->label_count = wanted->label_count;
	action->payload = wanted->payload;
	action->confined = wanted->confined;
	action->multipath = wanted->path_count > 1;
	action->entropy = wanted->entropy;
	if (!wanted->label_count)
		action->tags = wanted->tags;
	action->shares_meter = wanted->guarantee.rate && wanted->bucket[0];
	action->lsp.mtu = wanted->mtu;
	action->lsp.rate = action->shares_meter ? wanted->guarantee.rate : 0;
	for (unsigned i = 0; i + 1 < wanted->label_count; i++)
		action->upper_labels[i] = wanted->labels[i];
	if (wanted->type == ACTION_NEXT_HOP && wanted->label_count == 1 &&
	    !wanted->guarantee.rate && !action->multipath)
		action->swap_ports = wanted->in_ports;
}

static struct action_use *find_use(const struct action_table *table, const struct action *action)
{
	struct action_use *use;

	HASH_FIND(hh, table->uses, action, sizeof *action, use);
	return use;
}

static uint32_t intern(struct dataplane *dataplane, const struct action *action)
{
	struct action_table *table = &dataplane->actions;
	struct action_use *use = find_use(table, action);

	if (!use) {
		uint32_t index = index_take(dataplane, &table->indexes);
		if (!index)
			return 0;
		use = memory_zeroed(sizeof *use);
		use->index = index;
		memcpy(&table->all[index], action, sizeof *action);
		HASH_ADD_KEYPTR(hh, table->uses, &table->all[index], sizeof *action, use);
	}
	use->references++;
	return use->index;
}

static void release_parts(struct dataplane *dataplane, const struct action *action,
                          uint32_t meter_to_keep)
{
	if (action->type == ACTION_NEXT_HOP && action->multipath)
		path_set_release(dataplane, action->target);
	else if (action->type == ACTION_NEXT_HOP)
		next_hop_release(dataplane, action->target);
	if (action->meter && action->shares_meter)
		meter_leave(dataplane, action->meter, action->lsp.rate);
	else if (action->meter && action->meter != meter_to_keep)
		index_retire(dataplane, &dataplane->actions.meter_indexes, action->meter);
}

static bool acquire(struct dataplane *dataplane, const struct entry_action *wanted,
                    uint64_t replaced, uint64_t *entry, struct error *error)
{
	struct action_table *table = &dataplane->actions;
	uint32_t inherited = meter_of(table, replaced), index = 0;
	struct action action;

	describe(&action, wanted);
	if (wanted->type == ACTION_NEXT_HOP &&
	    !(action.target = action.multipath ? path_set_acquire(dataplane, wanted->paths,
	                                                          wanted->path_count)
	                                       : next_hop_acquire(dataplane, wanted->paths[0].port,
	                                                          wanted->paths[0].via)))
		return fail(error, "all %d next hops are in use; delete some entries",
		            DATAPLANE_MAX_NEXT_HOPS);
	if (wanted->guarantee.rate && !(action.meter = action.shares_meter ? meter_join(dataplane, wanted) : inherited ?: meter_create(dataplane)))
		error_set(error, "%d entries have bandwidth, which is the limit",
		          DATAPLANE_MAX_METERS);
	else if (!(index = intern(dataplane, &action)))
		error_set(error, "the entries do %d different things, which is the limit",
		          MAX_ACTIONS);
	if (!index) {
		release_parts(dataplane, &action, inherited);
		return false;
	}
	if (action.meter && !action.shares_meter)
		meter_configure(dataplane, action.meter, &wanted->guarantee);
	*entry = entry_make(index,
	                    wanted->label_count ? wanted->labels[wanted->label_count - 1] : 0);
	return true;
}

bool action_acquire(struct dataplane *dataplane, const struct entry_action *wanted,
                    uint64_t replaced, uint64_t *entry, struct error *error)
{
	if (!acquire(dataplane, wanted, replaced, entry, error))
		return false;
	if (wanted->type != ACTION_TUNNEL)
		return true;

	uint32_t slot = tunnel_acquire(dataplane, wanted->tunnel);
	if (!slot) {
		action_release(dataplane, *entry, replaced);
		return fail(error, "there are %d tunnels, which is the limit",
		            DATAPLANE_MAX_ENTRIES);
	}
	*entry = entry_make(entry_action_index(*entry), slot);
	return true;
}

void action_release(struct dataplane *dataplane, uint64_t entry, uint64_t replacement)
{
	struct action_table *table = &dataplane->actions;
	uint32_t index = entry_action_index(entry);
	struct action_use *use = index ? find_use(table, &table->all[index]) : NULL;

	if (!use)
		return;
	if (table->all[index].type == ACTION_TUNNEL)
		tunnel_release(dataplane, entry_label(entry));
	release_parts(dataplane, &table->all[index], meter_of(table, replacement));
	if (--use->references)
		return;
	HASH_DELETE(hh, table->uses, use);
	free(use);
	index_retire(dataplane, &table->indexes, index);
}
