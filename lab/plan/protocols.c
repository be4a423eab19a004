#include "lab/plan/protocols.h"

#include <string.h>

#include "lab/plan/setting.h"
#include "lab/plan/tree.h"

typedef bool port_test(const struct lab_node *router, const config_setting_t *port);

static bool is_routed(const struct lab_node *router, const config_setting_t *port)
{
	const char *unnumbered = lab_member_text(port, "unnumbered");

	(void)router;
	return lab_member(port, "address") || (unnumbered && strcmp(unnumbered, "true") == 0);
}

static bool faces_only_hosts(const struct lab_node *router, const config_setting_t *port)
{
	struct error ignored;
	const struct lab_end *end = lab_find_end(router, lab_member_text(port, "name"), &ignored);

	return end && lab_routers_on(end->link) == 1 && is_routed(router, port);
}

static bool may_face_routers(const struct lab_node *router, const config_setting_t *port)
{
	return is_routed(router, port) && !faces_only_hosts(router, port);
}

/* Gives `protocol` a list of the ports that pass, unless it has that key or none passes. */
static void list_ports(const struct lab_node *router, config_setting_t *protocol, const char *key,
                       port_test *passes)
{
	config_setting_t *list = NULL, *port;

	if (!protocol || !config_setting_is_group(protocol) || lab_member(protocol, key))
		return;
	const config_setting_t *ports = lab_member(config_setting_parent(protocol), "ports");
	uint32_t line = lab_tree_origin(protocol);
	SETTING_FOREACH(port, ports) {
		if (!passes(router, port))
			continue;
		list = list ?: lab_tree_add(protocol, key, CONFIG_TYPE_ARRAY, line);
		lab_tree_add_text(list, NULL, lab_member_text(port, "name"));
	}
}

void lab_complete_protocols(const struct lab_node *router, config_setting_t *root)
{
	config_setting_t *ospf = lab_member(root, "ospf");

	if (!lab_member(ospf, "ports"))
		list_ports(router, ospf, "passive", faces_only_hosts);
	list_ports(router, ospf, "ports", may_face_routers);
}
