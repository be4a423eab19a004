#include "lab/plan/file.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "ctrl/model/syntax.h"
#include "lab/plan/addresses.h"
#include "lab/plan/gml.h"
#include "lab/plan/gml_lab.h"
#include "lab/plan/links.h"
#include "lab/plan/nodes.h"
#include "lab/plan/setting.h"

static bool read_version(const config_setting_t *root, struct error *error)
{
	const config_setting_t *setting = lab_member(root, "version");
	const char *version = setting ? lab_text(setting, error) : "1";

	if (version && strcmp(version, "1") != 0)
		return lab_fail(error, setting->line,
		                "version '%.20s' is not known; this program reads version = 1",
		                version);
	return version;
}

static bool read_routing(struct lab_topology *topology, const config_setting_t *root,
                         struct error *error)
{
	const config_setting_t *setting = lab_member(root, "routing");
	const char *routing = setting ? lab_text(setting, error) : "static";

	if (!routing)
		return false;
	topology->static_routes = strcasecmp(routing, "static") == 0;
	if (setting && !topology->static_routes && strcasecmp(routing, "none") != 0)
		return lab_fail(error, setting->line,
		                "routing '%.40s' is not known; give \"static\" or \"none\"",
		                routing);
	return true;
}

static bool read_defaults(const config_setting_t *root, const char *key,
                          const char *const unshared[], const config_setting_t **group,
                          struct error *error)
{
	*group = lab_member(root, key);
	if (*group && !config_setting_is_group(*group))
		return lab_fail(error, (*group)->line, "%s is a group; write %s = { ... };", key,
		                key);
	return lab_without_keys(*group, unshared,
	                        "cannot be a default; give it to each one that needs it", error);
}

static bool read_file(struct lab_topology *topology, struct error *error)
{
	static const char *const keys[] = {"version",  "routers",       "hosts", "links", "routing",
	                                   "defaults", "link-defaults", "sim",   NULL};
	static const char *const one_router[] = {"name", "router-id", NULL};
	static const char *const one_link[] = {"ends", "subnet", NULL};
	static const char *const nothing[] = {NULL};
	const config_setting_t *root = config_root_setting(&topology->file);

	return read_version(root, error) && lab_keys_distinct(root, error) &&
	       lab_only_keys(root, keys, error) && read_routing(topology, root, error) &&
	       read_defaults(root, "defaults", one_router, &topology->defaults, error) &&
	       read_defaults(root, "link-defaults", one_link, &topology->link_defaults, error) &&
	       read_defaults(root, "sim", nothing, &topology->simulation, error) &&
	       lab_read_nodes(topology, root, error) && lab_read_links(topology, root, error) &&
	       lab_assign_addresses(topology, error);
}

struct lab_topology *lab_parse(const char *text, struct error *error)
{
	struct lab_topology *topology = memory_zeroed(sizeof *topology);

	if (!(gml_recognize(text) ? lab_from_gml : syntax_parse)(text, &topology->file, error)) {
		free(topology);
		return NULL;
	}
	if (read_file(topology, error))
		return topology;
	lab_topology_free(topology);
	return NULL;
}
