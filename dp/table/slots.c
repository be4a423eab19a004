#include "dp/table/slots.h"

#include <sys/mman.h>

#include "dp/core.h"

/* Huge pages spare a large table its TLB misses, but clearing one would delay a small one's change.
 */
enum { HUGE_PAGE = 2 << 20, WRITES_BEFORE_HUGE_PAGES = 8192 };

#define TABLE_BYTES (SLOT_TABLE_SIZE * sizeof(struct slot))

void slot_table_create(struct dataplane *dataplane, struct slot_table *table)
{
	for (unsigned i = 0; i < dataplane->worker_count && !table->of_worker[i]; i++) {
		char *memory = sparse_map(2 * TABLE_BYTES + HUGE_PAGE);
		table->of_worker[i] = (struct slot *)RTE_PTR_ALIGN_CEIL(memory, HUGE_PAGE);
		madvise(table->of_worker[i], 2 * TABLE_BYTES, MADV_NOHUGEPAGE);
	}
}

uint64_t slot_table_read(const struct slot_table *table, uint32_t index)
{
	return relaxed(table->of_worker[0][index].entry);
}

void slot_table_write(struct dataplane *dataplane, struct slot_table *table, uint32_t index,
                      uint64_t entry)
{
	bool grown = ++table->writes == WRITES_BEFORE_HUGE_PAGES;

	for (unsigned i = 0; i < dataplane->worker_count; i++) {
		if (grown)
			madvise(table->of_worker[i], TABLE_BYTES, MADV_HUGEPAGE);
		publish(table->of_worker[i][index].entry, entry);
	}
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
