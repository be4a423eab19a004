#include "bench/rig/chain.h"

#include <errno.h>
#include <fcntl.h>
#include <sched.h>
#include <string.h>
#include <unistd.h>

#include "base/text_file.h"
#include "bench/clock.h"
#include "bench/load/frame.h"
#include "bench/rig/sandbox.h"

static const double ready_limit = 60, ready_interval = 0.05;

/* Link N is west of router N, counted from 1. Every west port has the same MAC. */
static const char configuration_format[] =
	"router-id = \"10.255.0.%1$u\";\n"
	"dataplane = { hugepages = false; };\n"
	"ports = (\n"
	"  { name = \"west\"; type = \"%3$s\"; device = \"left\"; address = \"10.0.%1$u.2/30\";\n"
	"    mac = \"%4$s\"; bandwidth = \"10G\"; },\n"
	"  { name = \"east\"; type = \"%3$s\"; device = \"right\"; address = \"10.0.%2$u.1/30\";\n"
	"    bandwidth = \"10G\"; }\n"
	");\n"
	"ospf = { network = \"point-to-point\"; hello-interval = 1; dead-interval = 40; };\n"
	"rsvp = {};\n";

static const char exit_format[] =
	"neighbors = ( { address = \"10.0.%1$u.2\"; mac = \"%2$s\"; } );\n"
	"routes = ( { prefix = \"" CHAIN_NETWORK "/10\"; via = \"10.0.%1$u.2\"; } );\n";

static struct short_text last_router_id(const struct chain *chain)
{
	return short_text("10.255.0.%u", chain->count);
}

static bool open_network(int *network, struct error *error)
{
	if (!sandbox_renew_network(error))
		return false;
	*network = open("/proc/thread-self/ns/net", O_RDONLY | O_CLOEXEC);
	return *network >= 0 || fail(error, "cannot open a network namespace: %s", strerror(errno));
}

static bool enter_network(int network, struct error *error)
{
	return setns(network, CLONE_NEWNET) == 0 ||
	       fail(error, "cannot enter a network namespace: %s", strerror(errno));
}

/* From our present namespace to another. lsrd brings its own ends up. */
static bool add_veth(const char *near, const char *far, int far_network, struct error *error)
{
	struct short_text path = short_text("/proc/%d/fd/%d", getpid(), far_network);
	const char *const add[] = {"ip",   "link", "add", near,    "up",      "type", "veth",
	                           "peer", "name", far,   "netns", path.text, NULL};

	return process_run(add, error);
}

static bool make_networks(struct chain *chain, unsigned count, int *outside, struct error *error)
{
	struct chain_router *routers = chain->routers;

	for (unsigned i = 0; i < count; i++) {
		if (!open_network(&routers[i].network, error))
			return false;
		chain->count++;
		if (i && !add_veth("left", "right", routers[i - 1].network, error))
			return false;
	}
	return open_network(outside, error) &&
	       add_veth(CHAIN_ENTRANCE, "left", routers[0].network, error) &&
	       add_veth(CHAIN_EXIT, "right", routers[count - 1].network, error);
}

static bool write_configuration(const struct chain *chain, unsigned number, const char *path,
                                struct error *error)
{
	char text[1024];
	int length = snprintf(text, sizeof text, configuration_format, number, number + 1,
	                      sandbox_is_privileged() ? "af_xdp" : "af_packet",
	                      mac_text(frame_in_port).text);

	if (number == chain->count)
		snprintf(text + length, sizeof text - length, exit_format, number + 1,
		         mac_text(frame_next_hop).text);
	return text_file_write(path, text, error);
}

static bool start_router(struct chain *chain, const struct bench *bench, unsigned number,
                         struct error *error)
{
	struct chain_router *router = &chain->routers[number - 1];
	struct short_text file = short_text(SANDBOX_FOLDER "/chain-%u.conf", number);
	struct short_text socket = short_text(SANDBOX_FOLDER "/chain-%u.api", number);
	const char *const arguments[] = {bench->lsrd, "-c", file.text, "-s", socket.text, NULL};

	if (!write_configuration(chain, number, file.text, error) ||
	    !enter_network(router->network, error) ||
	    !process_start(&router->process, "lsrd", arguments, error))
		return false;

	double deadline = clock_now() + ready_limit;

	while (!(router->api = client_connect(socket.text, 0, error))) {
		if (!process_check(&router->process, error) || clock_now() > deadline)
			return false;
		clock_sleep(ready_interval);
	}
	return true;
}

static bool await_path(struct chain *chain, struct error *error)
{
	double deadline = clock_now() + ready_limit;

	while (!chain_call(chain, "show.path", json_pack("{ss}", "to", last_router_id(chain).text),
	                   error)) {
		if (!client_was_refused(chain->routers[0].api) || clock_now() > deadline)
			return false;
		clock_sleep(ready_interval);
	}
	return true;
}

bool chain_start(struct chain *chain, const struct bench *bench, unsigned count,
                 struct error *error)
{
	int outside = -1;

	*chain = (struct chain){0};

	bool started = make_networks(chain, count, &outside, error);

	for (unsigned number = 1; started && number <= count; number++)
		started = start_router(chain, bench, number, error);
	started = started && enter_network(outside, error) && await_path(chain, error);
	if (outside >= 0)
		close(outside);
	return started;
}

bool chain_stop(struct chain *chain, bool succeeded, struct error *error)
{
	for (unsigned i = 0; i < chain->count; i++) {
		struct chain_router *router = &chain->routers[i];

		client_close(router->api);
		if (router->process.id && !process_stop(&router->process, error))
			succeeded = false;
		close(router->network);
	}
	return succeeded;
}

bool chain_call(struct chain *chain, const char *method, json_t *parameters, struct error *error)
{
	json_t *result = client_call(chain->routers[0].api, method, parameters, error);

	if (!result)
		return fail(error, "%s: %s", method, error->message);
	json_decref(result);
	return true;
}

bool chain_add_lsps(struct chain *chain, uint32_t count, struct error *error)
{
	return chain_call(chain, "add.lsp",
	                  json_pack("{ss ss ss ss sI}", "name", "lsp-1", "to",
	                            last_router_id(chain).text, "bandwidth", "100k", "prefixes",
	                            CHAIN_NETWORK "/32", "count", (json_int_t)count),
	                  error);
}
