/* ctrl/host.h, on the virtual clock and the simulated links. */
#include "base/memory.h"
#include "lab/sim/capture.h"
#include "lab/sim/router.h"

uint64_t host_now(struct host *host)
{
	return SIM_UPTIME + host->sim->now;
}

uint32_t host_calendar(struct host *host)
{
	return SIM_EPOCH + host->sim->now / SECOND;
}

uint32_t host_random(struct host *host)
{
	return sim_random_next(&host->random);
}

void host_log(struct host *host, enum log_level level, const char *message)
{
	static const char *const levels[] = {"error", "warning", "info"};
	struct sim *sim = host->sim;
	json_t *text = sim_json_text(message);

	if (sim->logging)
		fprintf(stderr, "%.6f %s %s: %s\n", sim_seconds(sim->now), host->plan->name,
		        levels[level], json_string_value(text));
	if (level != LOG_LEVEL_INFO && sim->warning_count++ < SIM_MAX_WARNINGS)
		json_array_append_new(sim->warnings,
		                      json_pack("{sf ss ss sO}", "time", sim_seconds(sim->now),
		                                "node", host->plan->name, "level", levels[level],
		                                "message", text));
	json_decref(text);
}

struct sim_listener *sim_port_listener(const struct sim_port *port, enum channel channel,
                                       uint32_t group)
{
	for (size_t i = 0; i < port->listener_count; i++)
		if (port->listeners[i].channel == channel && port->listeners[i].group == group)
			return &port->listeners[i];
	return NULL;
}

void host_listen(struct host *host, enum channel channel, unsigned port, uint32_t group,
                 bool listen)
{
	struct sim_port *own = &host->dataplane.ports[port];
	struct sim_listener *known = sim_port_listener(own, channel, group);

	if (known && !listen)
		*known = own->listeners[--own->listener_count];
	if (known || !listen || !own->role.address.address)
		return;
	own->listeners = memory_grow(own->listeners, &own->listener_capacity, own->listener_count,
	                             sizeof *own->listeners);
	own->listeners[own->listener_count++] = (struct sim_listener){channel, group};
}

static bool listens_on(const struct sim_port *port, enum channel channel)
{
	for (size_t i = 0; i < port->listener_count; i++)
		if (port->listeners[i].channel == channel)
			return true;
	return false;
}

void host_send(struct host *host, const struct datagram *datagram)
{
	struct sim_port *port = &host->dataplane.ports[datagram->port];

	if (!port->end || sim_port_trouble(host->sim, port) || !listens_on(port, datagram->channel))
		return;
	port->counters.tx_packets++;
	port->counters.tx_bytes += datagram->length;
	sim_network_send(host->sim, port->end, datagram);
}

/* As in Linux, what was asked for on an interface goes with it. */
void host_interface_delete(struct host *host, unsigned port)
{
	host->dataplane.ports[port].listener_count = 0;
}

const char *host_config_path(struct host *host)
{
	(void)host;
	return "lsrd.conf";
}

char *host_config_read(struct host *host, struct error *error)
{
	(void)error;
	return memory_string(host->config);
}

bool host_config_write(struct host *host, const char *text, struct error *error)
{
	(void)error;
	free(host->config);
	host->config = memory_string(text);
	return true;
}

/* There is no Linux to keep in step: the dataplane's model has the same addresses and routes. */
#pragma GCC diagnostic ignored "-Wunused-parameter"

bool host_interface_set(struct host *host, unsigned port, const struct host_interface *interface,
                        struct error *error)
{
	return true;
}

void host_interface_set_carrier(struct host *host, unsigned port, bool carrier)
{
}

bool host_set_router_id(struct host *host, uint32_t address, struct error *error)
{
	return true;
}

void host_route_set(struct host *host, struct prefix prefix, const struct path *paths,
                    unsigned path_count, unsigned mtu)
{
}

void host_route_delete(struct host *host, struct prefix prefix)
{
}

void host_neighbor_set(struct host *host, unsigned port, uint32_t address, const struct mac *mac)
{
}

bool host_tenant_socket_set(struct host *host, const char *switchlet,
                            const struct tenant_socket *socket, struct error *error)
{
	return true;
}

void host_tenant_socket_delete(struct host *host, const char *switchlet)
{
}
