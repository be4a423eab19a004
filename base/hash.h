/* uthash, for tables that are too large for the cache. */
#pragma once

#include <uthash.h>

/*
 * To follow an addition. uthash grows a table only when some chain has ten items, and each item
 * that a lookup passes is a cache miss. This keeps a bucket for every item.
 */
#define HASH_KEEP_SPARSE(head) \
	do { \
		UT_hash_table *table_ = (head)->hh.tbl; \
		if (table_->num_items > table_->num_buckets) \
			HASH_EXPAND_BUCKETS(hh, table_, unused); \
	} while (0)
