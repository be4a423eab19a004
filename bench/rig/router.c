#include "bench/rig/router.h"

#include <stdio.h>
#include <string.h>

#include "base/text_file.h"
#include "bench/clock.h"
#include "bench/rig/sandbox.h"

#define CONFIGURATION_PATH SANDBOX_FOLDER "/lsrd.conf"

static const double ready_limit = 20, ready_interval = 0.002;
static const double settle_limit = 60, settle_interval = 0.05, settled_cpu_share = 0.2;

static const char *const veths[] = {"veth-in", "veth-out"};

/* `mpls-mtu` lets a label be pushed onto the largest frame. */
static const char configuration_format[] =
	"dataplane = { cores = [%d]; };\n"
	"ports = (\n"
	"  { name = \"in\"; address = \"192.0.2.1/30\"; mpls-mtu = 1504; %s },\n"
	"  { name = \"out\"; address = \"192.0.2.5/30\"; mpls-mtu = 1504; %s }\n"
	");\n"
	"neighbors = ( { address = \"" ROUTER_NEXT_HOP "\"; mac = \"%s\"; } );\n";

static bool write_configuration(const struct router *router, const struct bench *bench,
                                enum router_ports ports, struct error *error)
{
	const struct mac macs[] = {frame_in_port, frame_out_port};
	char keys[2][256], text[1024];

	for (unsigned id = 0; id < 2; id++)
		if (ports == ROUTER_AF_XDP)
			snprintf(keys[id], sizeof keys[id], "type = \"af_xdp\"; device = \"%s\";",
			         veths[id]);
		else
			snprintf(keys[id], sizeof keys[id],
			         "type = \"memif\"; device = \"%s\"; id = %u; mac = \"%s\";",
			         router->forwarder.memif_path.text, id, mac_text(macs[id]).text);
	snprintf(text, sizeof text, configuration_format, bench->worker_cpu, keys[0], keys[1],
	         mac_text(frame_next_hop).text);
	return text_file_write(CONFIGURATION_PATH, text, error);
}

/* Both ends stay in the sandbox. */
static bool add_veth(const char *name, struct error *error)
{
	struct short_text peer = short_text("%s-peer", name);
	const char *const add[] = {"ip",   "link", "add",  name,      "up",
	                           "type", "veth", "peer", peer.text, NULL};
	const char *const raise[] = {"ip", "link", "set", peer.text, "up", NULL};

	return process_run(add, error) && process_run(raise, error);
}

/* A network for each router, as all have the same interface names and addresses. */
static bool make_network(enum router_ports ports, struct error *error)
{
	return sandbox_renew_network(error) &&
	       (ports != ROUTER_AF_XDP || (add_veth(veths[0], error) && add_veth(veths[1], error)));
}

static bool await_api(struct router *router, const char *path, struct error *error)
{
	double deadline = clock_now() + ready_limit;

	while (!(router->api = client_connect(path, 0, error))) {
		if (!process_check(&router->forwarder.process, error) || clock_now() > deadline)
			return false;
		clock_sleep(ready_interval);
	}
	return router_call(router, "show.router", NULL, error);
}

/* lsrd drops frames for a port until it has seen the link come up. */
static bool await_links(struct router *router, struct error *error)
{
	double deadline = clock_now() + ready_limit;

	while (clock_now() < deadline) {
		json_t *rows = client_rows(router->api, "show.ports", NULL, error), *row;
		size_t index, down = 0;

		if (!rows)
			return false;
		json_array_foreach(rows, index, row) {
			const char *state = json_string_value(json_object_get(row, "state"));

			down += !state || strcmp(state, "up") != 0;
		}
		json_decref(rows);
		if (!down)
			return true;
		clock_sleep(ready_interval);
	}
	return fail(error, "lsrd's ports did not come up in %g s", ready_limit);
}

bool router_start(struct router *router, struct bench *bench, enum router_ports ports,
                  struct error *error)
{
	struct forwarder *forwarder = &router->forwarder;
	uint32_t slots = ports == ROUTER_MEMIF ? LOAD_SHORT_RING : LOAD_LONG_RING;

	*router = (struct router){0};
	forwarder_prepare(forwarder, bench, true);
	if (!make_network(ports, error) || !write_configuration(router, bench, ports, error))
		return false;

	struct short_text path = short_text("%s.api", forwarder->memif_path.text);
	const char *configuration = CONFIGURATION_PATH;
	const char *const arguments[] = {bench->lsrd, "-c", configuration, "-s", path.text, NULL};
	double start = clock_now();

	if (!process_start(&forwarder->process, "lsrd", arguments, error) ||
	    !await_api(router, path.text, error))
		return false;
	router->start_seconds = clock_now() - start;
	return (ports == ROUTER_AF_XDP || forwarder_attach(forwarder, slots, error)) &&
	       await_links(router, error);
}

bool router_stop(struct router *router, bool succeeded, struct error *error)
{
	client_close(router->api);
	router->api = NULL;
	if (router->forwarder.process.id && !process_stop(&router->forwarder.process, error))
		succeeded = false;
	forwarder_end(&router->forwarder);
	return succeeded;
}

bool router_call(struct router *router, const char *method, json_t *parameters, struct error *error)
{
	json_t *result = client_call(router->api, method, parameters, error);

	if (!result)
		return fail(error, "%s: %s", method, error->message);
	json_decref(result);
	return true;
}

void router_settle(struct router *router)
{
	const struct process *process = &router->forwarder.process;
	double deadline = clock_now() + settle_limit, used;

	do {
		used = -process_cpu_seconds(process);
		clock_sleep(settle_interval);
		used += process_cpu_seconds(process);
	} while (used > settled_cpu_share * settle_interval && clock_now() < deadline);
}

bool router_read_work(struct router *router, struct router_work *work, struct error *error)
{
	json_t *rows = client_rows(router->api, "show.workers", NULL, error), *row;
	size_t index;

	if (!rows)
		return false;
	*work = (struct router_work){0};
	json_array_foreach(rows, index, row) {
		work->packets += json_number_value(json_object_get(row, "packets"));
		work->cycles += json_number_value(json_object_get(row, "pipeline-cycles"));
	}
	json_decref(rows);
	return true;
}
