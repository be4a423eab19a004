#include "ctrl/node.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "ctrl/api/trace.h"
#include "ctrl/commit.h"
#include "ctrl/model/file.h"
#include "ctrl/protocol.h"
#include "ctrl/rejects.h"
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
	/* A failed copy or template leaves just such a file. */
	bool blank = text && node->dataplane && !text[strspn(text, " \t\n")];
	bool loaded =
		text &&
		(!blank ||
	         fail(error, "it is empty; to remove everything, leave 'version = 1;' in it")) &&
		node_load(node, text, changed, error);

	free(text);
	if (!loaded)
		error_locate(error, host_config_path(node->host));
	else if (changed)
		node_log(node, LOG_LEVEL_INFO, "reloaded: %zu objects changed", *changed);
	return loaded;
}

bool node_start(struct node *node, struct dataplane *dataplane, struct host *host,
                struct error *error)
{
	node->dataplane = dataplane;
	node->host = host;
	PROTOCOLS_CALL(start, node);
	node_notify_protocols(node, true);
	return commit_everything(node, error);
}

void node_tick(struct node *node)
{
	ports_poll(node);
	trace_poll(node);
}

static void reconfigure(struct timer *timer)
{
	PROTOCOLS_CALL(reconfigure, CONTAINER_OF(timer, struct node, reconfiguring));
}

static void rebook(struct timer *timer)
{
	PROTOCOLS_CALL(bandwidth_changed, CONTAINER_OF(timer, struct node, rebooking));
}

void node_notify_protocols(struct node *node, bool configuration)
{
	struct timer *timer = configuration ? &node->reconfiguring : &node->rebooking;

	if (node->dataplane && !timer_is_running(timer))
		node_timer(node, timer, 0, configuration ? reconfigure : rebook);
}

/* No protocol may act on ports that have changed under it. */
static void catch_up(struct node *node)
{
	if (!timer_is_running(&node->reconfiguring))
		return;
	timer_stop(&node->reconfiguring);
	reconfigure(&node->reconfiguring);
}

void node_receive(struct node *node, const struct datagram *datagram)
{
	catch_up(node);
	for (const struct protocol *const *each = protocols; *each; each++)
		if ((*each)->channel == datagram->channel)
			(*each)->receive(node, datagram);
}

void node_run_timers(struct node *node)
{
	catch_up(node);
	timers_run(&node->timers, node_now(node));
}

void node_link_changed(struct node *node, unsigned port)
{
	catch_up(node);
	PROTOCOLS_CALL(link_changed, node, port);
}

void node_farewell(struct node *node)
{
	catch_up(node);
	PROTOCOLS_CALL(farewell, node);
}

void node_log(struct node *node, enum log_level level, const char *format, ...)
{
	char message[512];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(message, sizeof message, format, arguments);
	va_end(arguments);
	host_log(node->host, level, message);
}

void node_destroy(struct node *node)
{
	size_t count = 0;

	while (node->dataplane && protocols[count])
		count++;
	while (count--) /* upper layers first */
		if (protocols[count]->destroy)
			protocols[count]->destroy(node);
	ports_close(node);
	rejects_clear(node);
	layout_free(node->layout);
	store_free(&node->store);
	store_free(&node->routes_aside);
	free(node);
}
