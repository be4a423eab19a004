/* The configuration file, to and from the store. */
#pragma once

#include "ctrl/model/change.h"

/* Adds every object in the text, which comes from `text_decode`. Errors carry their line. */
bool file_load(struct change *change, const char *text, struct error *error);

/* Decides which records a configuration holds, and which of their keys. */
struct selection {
	const struct store *store;
	/* The first selected record of the kind after `previous`, which is NULL to begin. */
	const struct record *(*next)(const struct selection *selection, enum kind_id kind,
	                             const struct record *previous);
	unsigned hidden; /* key flags */
	const void *context;
};

/* Everything that is configured. */
struct selection selection_configured(const struct store *store);

/* Both fold runs of entries into `count`. The caller frees the result. */
char *file_print(const struct selection *selection);
json_t *file_to_json(const struct selection *selection);
