#include "dp/table/filters.h"

#include "base/ebpf.h"
#include "base/memory.h"
#include "dp/core.h"
#include "dp/table/pcap_run.h"

void filter_table_create(struct dataplane *dataplane)
{
	slot_table_create(dataplane, &dataplane->filters.slots);
	dataplane->filters.indexes.limit = DATAPLANE_MAX_ENTRIES;
}

uint32_t filter_table_find(const struct filter_table *table, const struct entry_match *match)
{
	const struct filter_list *list = table->lists[match->filter.list];

	for (uint32_t i = 0; list && i < list->count; i++)
		if (strcmp(list->filters[i].name, match->filter.name) == 0)
			return list->filters[i].slot;
	return 0;
}

static void release(void *memory, uint32_t unused __rte_unused)
{
	free(memory);
}

static bool comes_before(const struct filter *a, const struct filter *b)
{
	return a->rule.priority != b->rule.priority ? a->rule.priority < b->rule.priority
	                                            : strcmp(a->name, b->name) < 0;
}

static void insert(struct filter_list *list, const struct entry_match *match,
                   const struct filter_rule *rule, uint32_t slot)
{
	struct filter filter = {*rule, slot};
	size_t bytes = rule->program.count * sizeof(struct bpf_insn); /* either kind takes eight */
	uint32_t at = list->count++;

	memcpy(filter.name, match->filter.name, sizeof filter.name);
	filter.rule.program.instructions =
		bytes ? memcpy(memory_zeroed(bytes), rule->program.instructions, bytes) : NULL;
	for (; at && comes_before(&filter, &list->filters[at - 1]); at--)
		list->filters[at] = list->filters[at - 1];
	list->filters[at] = filter;
}

void filter_table_put(struct dataplane *dataplane, const struct entry_match *match,
                      const struct filter_rule *rule, uint32_t slot)
{
	struct filter_list *old = dataplane->filters.lists[match->filter.list];
	uint32_t count = old ? old->count : 0;
	struct filter_list *list =
		memory_zeroed(sizeof *list + (count + 1) * sizeof *list->filters);
	const void *old_program = NULL;

	for (uint32_t i = 0; i < count; i++) {
		if (old->filters[i].slot == slot)
			old_program = old->filters[i].rule.program.instructions;
		else
			list->filters[list->count++] = old->filters[i];
	}
	if (rule)
		insert(list, match, rule, slot);
	publish(dataplane->filters.lists[match->filter.list], list->count ? list : NULL);
	if (!list->count)
		free(list);
	reclaim_later(dataplane, release, old, 0);
	reclaim_later(dataplane, release, (void *)old_program, 0);
}

static bool port_matches(struct range wanted, const struct flow *flow, uint16_t port)
{
	return (!wanted.first && wanted.last == UINT16_MAX) ||
	       (flow->has_ports && range_contains(wanted, port));
}

static bool matches(const struct filter_rule *rule, struct flow *flow)
{
	flow->work++;
	if (!(rule->ports & PORT_BIT(flow->port)) ||
	    !prefix_contains(rule->destination, flow->destination) ||
	    !prefix_contains(rule->source, flow->source) ||
	    (rule->vid >= 0 && rule->vid != flow->vid) ||
	    (rule->dscp >= 0 && rule->dscp != flow->dscp) ||
	    (rule->protocol >= 0 && rule->protocol != flow->protocol) ||
	    !port_matches(rule->source_ports, flow, flow->source_port) ||
	    !port_matches(rule->destination_ports, flow, flow->destination_port))
		return false;
	if (!rule->program.count)
		return true;
	flow->work += rule->program.count;
	return rule->program.extended
	               ? (uint32_t)ebpf_run(rule->program.instructions, flow->ip, flow->length)
	               : pcap_run(rule->program.instructions, flow->ip, flow->length);
}

const struct filter *filter_table_match(const struct filter_table *table, unsigned number,
                                        struct flow *flow)
{
	const struct filter_list *list = acquired(table->lists[number]);

	for (uint32_t i = 0; list && i < list->count; i++)
		if (matches(&list->filters[i].rule, flow))
			return &list->filters[i];
	return NULL;
}
