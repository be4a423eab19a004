#include "ctrl/node.h"

#include <stdlib.h>

#include "base/memory.h"
#include "ctrl/api/trace.h"
#include "ctrl/commit.h"
#include "ctrl/model/file.h"
#include "ctrl/switchlet/switchlet.h"

struct node *node_create(void)
{
	struct node *node = memory_zeroed(sizeof *node);

	node->layout = layout_create();
	store_insert(&node->store, switchlet_default_record());
	return node;
}

bool node_load(struct node *node, const char *text, size_t *changed, struct error *error)
{
	struct change change;

	change_start(&change, &node->store, ORIGIN_CONFIGURED);
	change_clear(&change);
	if (file_load(&change, text, error))
		return commit(node, &change, changed, error);
	change_undo(&change);
	return false;
}

bool node_reload(struct node *node, size_t *changed, struct error *error)
{
	char *text = host_config_read(node->host, error);
	bool loaded = text && node_load(node, text, changed, error);

	free(text);
	if (!loaded)
		error_locate(error, host_config_path(node->host));
	return loaded;
}

bool node_start(struct node *node, struct dataplane *dataplane, struct host *host,
                struct error *error)
{
	node->dataplane = dataplane;
	node->host = host;
	return commit_everything(node, error);
}

void node_tick(struct node *node)
{
	ports_poll(node);
	trace_poll(node);
}

void node_destroy(struct node *node)
{
	ports_close(node);
	layout_free(node->layout);
	store_free(&node->store);
	free(node);
}
