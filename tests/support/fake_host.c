#include "tests/support/fake_host.h"

#include <stdarg.h>
#include <string.h>

#include "base/log.h"
#include "base/memory.h"
#include "tests/support/random.h"
#include "tests/support/require.h"

/* No test expects an error in the log, so one ends the test. */
void log_message(enum log_level level, const char *format, ...)
{
	struct error error;
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(error.message, sizeof error.message, format, arguments);
	va_end(arguments);
	REQUIRE_DONE(level != LOG_LEVEL_ERROR, error);
}

struct host *fake_host_create(void)
{
	struct host *host = memory_zeroed(sizeof *host);

	host->config = memory_string("");
	host->state =
		json_pack("{s{} s{} s{} s{}}", "interfaces", "routes", "neighbors", "sockets");
	return host;
}

void fake_host_free(struct host *host)
{
	json_decref(host->state);
	free(host->config);
	free(host);
}

void fake_host_set_config(struct host *host, const char *text)
{
	free(host->config);
	host->config = memory_string(text);
}

static json_t *table(const struct host *host, const char *name)
{
	return json_object_get(host->state, name);
}

bool fake_host_serves(const struct host *host, const char *switchlet)
{
	return json_object_get(table(host, "sockets"), switchlet);
}

uint64_t host_now(struct host *host)
{
	return host->now;
}

uint32_t host_calendar(struct host *host)
{
	return host->now / 1000000000;
}

uint32_t host_random(struct host *host)
{
	return random_word(&host->seed);
}

bool host_interface_set(struct host *host, unsigned port, const struct host_interface *interface,
                        struct error *error)
{
	if (fake_refuses(&host->refuse_in, error))
		return false;
	host->interfaces[port] = *interface;
	json_object_set_new(table(host, "interfaces"), interface->name,
	                    json_pack("{ss ss si}", "address", prefix_text(interface->address).text,
	                              "mac", mac_text(interface->mac).text, "mtu", interface->mtu));
	return true;
}

static void forget_on(json_t *rows, const char *interface)
{
	const char *key;
	json_t *row;
	void *next;

	json_object_foreach_safe(rows, next, key, row)
		if (strcmp(json_string_value(json_object_get(row, "interface")), interface) == 0)
			json_object_del(rows, key);
}

/* As in Linux, its routes and neighbours go with it. */
void host_interface_delete(struct host *host, unsigned port)
{
	const char *name = host->interfaces[port].name;

	json_object_del(table(host, "interfaces"), name);
	forget_on(table(host, "routes"), name);
	forget_on(table(host, "neighbors"), name);
	host->interfaces[port] = (struct host_interface){0};
}

void host_interface_set_carrier(struct host *host, unsigned port, bool carrier)
{
	json_object_set_new(json_object_get(table(host, "interfaces"), host->interfaces[port].name),
	                    "carrier", json_boolean(carrier));
}

bool host_set_router_id(struct host *host, uint32_t address, struct error *error)
{
	if (fake_refuses(&host->refuse_in, error))
		return false;
	json_object_set_new(host->state, "router-id", json_string(ipv4_text(address).text));
	return true;
}

void host_route_set(struct host *host, struct prefix prefix, const struct path *paths,
                    unsigned path_count, unsigned mtu)
{
	json_t *route =
		json_pack("{ss si}", "interface", host->interfaces[paths[0].port].name, "mtu", mtu);

	for (unsigned i = 0; i < path_count; i++)
		json_object_set_new(route, ipv4_text(paths[i].via).text,
		                    json_string(host->interfaces[paths[i].port].name));
	json_object_set_new(table(host, "routes"), prefix_text(prefix).text, route);
}

void host_route_delete(struct host *host, struct prefix prefix)
{
	json_object_del(table(host, "routes"), prefix_text(prefix).text);
}

void host_neighbor_set(struct host *host, unsigned port, uint32_t address, const struct mac *mac)
{
	const char *interface = host->interfaces[port].name;
	struct short_text key = short_text("%s %s", interface, ipv4_text(address).text);

	if (mac)
		json_object_set_new(
			table(host, "neighbors"), key.text,
			json_pack("{ss ss}", "interface", interface, "mac", mac_text(*mac).text));
	else
		json_object_del(table(host, "neighbors"), key.text);
}

bool host_tenant_socket_set(struct host *host, const char *switchlet,
                            const struct tenant_socket *socket, struct error *error)
{
	if (fake_refuses(&host->refuse_in, error))
		return false;
	json_object_set_new(table(host, "sockets"), switchlet,
	                    json_pack("[s s? s? i i]", socket->path, socket->owner, socket->group,
	                              socket->mode, socket->request_rate));
	return true;
}

void host_tenant_socket_delete(struct host *host, const char *switchlet)
{
	json_object_del(table(host, "sockets"), switchlet);
}

char *host_config_read(struct host *host, struct error *error)
{
	return fake_refuses(&host->refuse_in, error) ? NULL : memory_string(host->config);
}

bool host_config_write(struct host *host, const char *text, struct error *error)
{
	if (fake_refuses(&host->refuse_in, error))
		return false;
	fake_host_set_config(host, text);
	return true;
}

#pragma GCC diagnostic ignored "-Wunused-parameter"

const char *host_config_path(struct host *host)
{
	return "test.conf";
}

void host_log(struct host *host, enum log_level level, const char *message)
{
	log_message(level, "%s", message);
}

/* It has no neighbours for the protocols to talk to. */
/* clang-format off */
void host_listen(struct host *host, enum channel channel, unsigned port, uint32_t group,
                 bool listen) {}
void host_send(struct host *host, const struct datagram *datagram) {}
/* clang-format on */
