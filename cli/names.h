/* Names standing for addresses in commands, as nodes' names do in a lab. */
#pragma once

#include "base/text.h"
#include "cli/statement.h"

/* What a name stands for, as a "next-hop", an "address" or a "prefix". Empty if it is unknown. */
typedef struct short_text name_lookup(const void *context, const char *name, const char *meaning);

/* The parameters, with the known names replaced. The router refuses any that are left. */
json_t *names_resolve(const struct statement *statement, name_lookup *lookup, const void *context);

/* Its context is a JSON object: {"p2": {"address": "10.255.0.2", ...}, ...}. */
name_lookup names_from_table;
