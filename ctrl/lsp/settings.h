/* The LSPs that start at this router, as they are configured. */
#pragma once

#include "ctrl/model/store.h"
#include "ctrl/te/constraints.h"

/* Tunnel and LSP IDs have 16 bits, and an LSP that is being moved needs a second LSP ID. */
enum { LSP_LIMIT = 60000 };

struct lsp_settings {
	struct name name, switchlet;
	uint32_t to;
	uint64_t bandwidth, burst;
	struct list prefixes;
	struct list path, loose; /* of addresses */
	uint32_t setup_priority, holding_priority;
	struct te_constraints constraints;
	uint64_t reoptimize_interval;
	uint32_t count;
};

extern const struct kind lsp_kind;

/* They live in the draft, until the store changes. NULL if there is no such LSP. */
struct lsp_settings *lsp_settings_find(const struct store *store, struct name name,
                                       struct draft *draft);

/* Packs only what a path is computed and signalled from. The caller frees it. */
struct record *lsp_settings_terms(const struct draft *draft);

/* Unless it is given, an LSP holds as strongly as it sets up. */
static inline unsigned lsp_holding_priority(const struct lsp_settings *settings)
{
	return settings->holding_priority == UNSET ? settings->setup_priority
	                                           : settings->holding_priority;
}

bool lsp_hop_is_loose(const struct lsp_settings *settings, uint32_t address);
