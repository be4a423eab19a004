#include "lab/plan/protocols.h"

#include <string.h>

#include "lab/plan/setting.h"
#include "lab/plan/tree.h"

static bool is_listed(const config_setting_t *list, const char *name)
{
	const config_setting_t *item;

	SETTING_FOREACH(item, list)
		if (strcmp(config_setting_get_string(item) ?: "", name) == 0)
			return true;
	return false;
}

void lab_complete_protocols(const struct lab_node *router, config_setting_t *root)
{
	config_setting_t *ospf = lab_member(root, "ospf"), *passive = lab_member(ospf, "passive");
	const struct lab_end *end;

	/* lsrd says what is wrong with a group or list that is none. */
	if (!ospf || !config_setting_is_group(ospf) || lab_member(ospf, "ports") ||
	    (passive && !lab_is_list(passive)))
		return;
	STAILQ_FOREACH(end, &router->ends, next) {
		if (!end->link->routed || lab_routers_on(end->link) > 1 ||
		    is_listed(passive, end->port))
			continue;
		if (!passive)
			passive = lab_tree_add(ospf, "passive", CONFIG_TYPE_ARRAY,
			                       lab_tree_origin(ospf));
		lab_tree_add_text(passive, NULL, end->port);
	}
}
