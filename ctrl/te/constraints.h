/* What an operator may ask of a path, as the keys that `show path` and LSPs share. */
#pragma once

#include "ctrl/model/kind.h"
#include "ctrl/te/cspf.h"
#include "ctrl/te/settings.h"

enum { TE_MAX_AVOIDED = 64, TE_LONGEST_LINKS_TEXT = 32 * TE_MAX_AVOIDED };

struct te_constraints {
	struct list include_any, include_all, exclude_any;
	uint32_t protection, hop_limit;
	struct list include, avoid, avoid_srlgs;
	const char *avoid_links;
};

/* clang-format off */
#define TE_COLOR_KEY(name, object, field, help, key_flags) \
	{KEY(name, VALUE_NUMBER, object, constraints.field, help), .flags = (key_flags), \
	 .max = TE_COLOR_COUNT - 1, .list_limit = TE_COLOR_COUNT}

/* For an object with a member `constraints`. */
#define TE_CONSTRAINT_KEYS(object, protection_name, key_flags) \
	TE_COLOR_KEY("include-any", object, include_any, "each link has one of these colors", key_flags), \
	TE_COLOR_KEY("include-all", object, include_all, "each link has all of these colors", key_flags), \
	TE_COLOR_KEY("exclude-any", object, exclude_any, "no link has one of these colors", key_flags), \
	{KEY(protection_name, VALUE_CHOICE, object, constraints.protection, \
	     "the least that each link must have"), .flags = (key_flags), .choices = te_protection_names}, \
	{KEY("hop-limit", VALUE_NUMBER, object, constraints.hop_limit, "the most links to cross"), \
	 .flags = (key_flags), .min = 1, .max = CSPF_MAX_HOPS}, \
	{KEY("include", VALUE_ADDRESS, object, constraints.include, "routers to pass, in order"), \
	 .flags = (key_flags), .list_limit = CSPF_MAX_INCLUDED}, \
	{KEY("avoid", VALUE_ADDRESS, object, constraints.avoid, "routers to avoid"), \
	 .flags = (key_flags), .list_limit = TE_MAX_AVOIDED}, \
	{KEY("avoid-links", VALUE_TEXT, object, constraints.avoid_links, \
	     "ends of links, with commas: ADDRESS or ROUTER-ID:IDENTIFIER"), \
	 .flags = (key_flags), .max = TE_LONGEST_LINKS_TEXT}, \
	{KEY("avoid-srlgs", VALUE_NUMBER, object, constraints.avoid_srlgs, \
	     "shared risk link groups to avoid"), \
	 .flags = (key_flags), .max = UINT32_MAX, .list_limit = TE_MAX_AVOIDED}
/* clang-format on */

/* Adds them to a request, which then points into them and into `links`. */
bool te_constraints_apply(const struct te_constraints *constraints, struct cspf_request *request,
                          struct cspf_interface links[TE_MAX_AVOIDED], struct error *error);
