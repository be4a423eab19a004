/* Any bytes as a lab file. Whatever is accepted must give each router a file that parses. */
#include <stdint.h>
#include <stdlib.h>

#include "base/text_file.h"
#include "ctrl/model/syntax.h"
#include "lab/plan/file.h"
#include "lab/plan/names.h"
#include "lab/plan/router.h"
#include "tests/fuzz/fuzzer.h"

static void configure(const struct lab_topology *topology, const struct lab_node *router)
{
	struct error error = {0};
	struct lab_config config;
	config_t tree;

	if (!lab_router_config(topology, router, &config, &error))
		return;
	if (!syntax_parse(config.text, &tree, &error))
		abort();
	config_destroy(&tree);
	lab_config_free(&config);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct error error = {0};
	char *text = text_decode(data, size, &error);
	struct lab_topology *topology = text ? lab_parse(text, &error) : NULL;

	if (topology) {
		free(lab_hosts_text(topology));
		for (size_t i = 0; i < topology->router_count; i++)
			configure(topology, &topology->nodes[i]);
	}
	lab_topology_free(topology);
	free(text);
	return 0;
}
