#include "ctrl/te/constraints.h"

#include <string.h>

#include "base/quantity.h"

static bool parse_interface(char *text, struct cspf_interface *interface, struct error *error)
{
	uint64_t identifier = 0;

	if (!ipv4_parse(strsep(&text, ":"), &interface->address, error) ||
	    (text && !number_parse(text, 1, UINT32_MAX, &identifier, error)))
		return false;
	interface->identifier = identifier;
	return true;
}

static bool parse_interfaces(const char *text, struct cspf_interface interfaces[TE_MAX_AVOIDED],
                             uint32_t *count, struct error *error)
{
	char copy[TE_LONGEST_LINKS_TEXT + 1];

	snprintf(copy, sizeof copy, "%s", text);
	for (char *rest = copy; rest; ++*count) {
		if (*count == TE_MAX_AVOIDED)
			return fail(error, "the list is too long; give at most %d", TE_MAX_AVOIDED);
		if (!parse_interface(strsep(&rest, ","), &interfaces[*count], error))
			return false;
	}
	return true;
}

static struct cspf_numbers numbers_of(struct list list)
{
	return (struct cspf_numbers){list.items, list.count};
}

bool te_constraints_apply(const struct te_constraints *constraints, struct cspf_request *request,
                          struct cspf_interface links[TE_MAX_AVOIDED], struct error *error)
{
	request->include_any = te_color_mask(constraints->include_any);
	request->include_all = te_color_mask(constraints->include_all);
	request->exclude_any = te_color_mask(constraints->exclude_any);
	request->protection = constraints->protection;
	request->hop_limit = constraints->hop_limit;
	request->include = numbers_of(constraints->include);
	request->avoid = numbers_of(constraints->avoid);
	request->avoid_srlgs = numbers_of(constraints->avoid_srlgs);
	request->avoid_links = links;
	if (!constraints->avoid_links ||
	    parse_interfaces(constraints->avoid_links, links, &request->avoid_link_count, error))
		return true;
	error_prefix(error, "avoid-links: ");
	return false;
}
