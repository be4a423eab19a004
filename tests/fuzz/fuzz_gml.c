/* Any bytes as GML. A graph that is accepted must give names and links that a lab file may have. */
#include <stdlib.h>

#include "base/text_file.h"
#include "lab/plan/gml_lab.h"
#include "lab/plan/links.h"
#include "lab/plan/nodes.h"
#include "tests/fuzz/fuzzer.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct error error = {0};
	char *text = text_decode(data, size, &error);
	struct lab_topology *topology = calloc(1, sizeof *topology);

	REQUIRE(topology);
	if (text && lab_from_gml(text, &topology->file, &error)) {
		const config_setting_t *root = config_root_setting(&topology->file);

		REQUIRE(lab_read_nodes(topology, root, &error));
		/* A hundredth parallel link is the one thing that may not fit a port's name. */
		REQUIRE(lab_read_links(topology, root, &error) || topology->link_count >= 100);
		lab_topology_free(topology);
	} else {
		require_reason(&error);
		REQUIRE(!text || error.line);
		free(topology);
	}
	free(text);
	return 0;
}
