#include "dp/table/slots.h"

#include <sys/mman.h>

#include "dp/core.h"

enum { HUGE_PAGE = 2 << 20 };

void slot_table_create(struct dataplane *dataplane, struct slot_table *table)
{
	size_t bytes = SLOT_TABLE_SIZE * sizeof(struct slot);

	for (unsigned i = 0; i < dataplane->worker_count && !table->of_worker[i]; i++) {
		char *memory = sparse_map(2 * bytes + HUGE_PAGE);
		table->of_worker[i] = (struct slot *)RTE_PTR_ALIGN_CEIL(memory, HUGE_PAGE);
		madvise(table->of_worker[i], bytes, MADV_HUGEPAGE); /* spares TLB misses */
	}
}

uint64_t slot_table_read(const struct slot_table *table, uint32_t index)
{
	return relaxed(table->of_worker[0][index].entry);
}

void slot_table_write(struct dataplane *dataplane, struct slot_table *table, uint32_t index,
                      uint64_t entry)
{
	for (unsigned i = 0; i < dataplane->worker_count; i++)
		publish(table->of_worker[i][index].entry, entry);
}

struct entry_counters slot_table_counters(const struct dataplane *dataplane,
                                          const struct slot_table *table, uint32_t index)
{
	struct entry_counters total = {0};

	for (unsigned i = 0; i < dataplane->worker_count; i++) {
		struct slot *slot = &table->of_worker[i][index];
		total.packets += relaxed(slot->packets);
		total.bytes += relaxed(slot->bytes);
		total.dropped += relaxed(slot->dropped);
		total.dropped += (uint64_t)relaxed(slot[SLOT_TABLE_SIZE].dropped) << 32;
	}
	return total;
}

void slot_clear_counters(struct slot *slot)
{
	counter_clear(&slot->packets);
	counter_clear(&slot->bytes);
	if (!relaxed(slot->dropped))
		return;
	slot->dropped = 0;
	if (relaxed(slot[SLOT_TABLE_SIZE].dropped))
		slot[SLOT_TABLE_SIZE].dropped = 0;
}
