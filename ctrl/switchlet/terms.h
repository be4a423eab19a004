/* What a switchlet's entries refer to by name: QoS contexts, and bandwidth held for later. */
#pragma once

#include "ctrl/switchlet/divider.h"

/* One of either, in its switchlet's ledger. */
struct term {
	UT_hash_handle hh;
	struct term_key {
		enum kind_id kind;
		struct name name;
	} key;
	enum origin origin;
	struct guarantee guarantee; /* of a hold, only the rate */
	unsigned port;              /* of a hold */
	uint64_t drawn;             /* from a hold */
	uint32_t users;
	bool changing;
};

extern const struct kind context_kind, hold_kind;

struct term *term_find(const struct switchlet *switchlet, enum kind_id kind, struct name name);
void terms_free(struct switchlet *switchlet);

/* Brings into the change every entry that uses a context or hold that it changes or deletes. */
void terms_touch_users(struct change *change, const struct layout *layout);
