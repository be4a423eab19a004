/* dp/dataplane.h, as ports on the simulated links and tables for walks. */
#include "lab/sim/router.h"

static struct host *router_of(struct dataplane *dataplane)
{
	return CONTAINER_OF(dataplane, struct host, dataplane);
}

bool dataplane_port_open(struct dataplane *dataplane, unsigned port,
                         const struct port_device *device, struct error *error)
{
	struct host *router = router_of(dataplane);
	const struct lab_end *end;

	STAILQ_FOREACH(end, &router->plan->ends, next)
		if (strcmp(end->device, device->device) == 0)
			break;
	if (!end && (device->type == PORT_AF_XDP || device->type == PORT_AF_PACKET))
		return fail(error, "there is no interface %s; add a link for it", device->device);
	dataplane->ports[port].end = end;
	dataplane->ports[port].mac = end && mac_is_zero(device->mac) ? end->mac : device->mac;
	if (end)
		router->sim->network.ends[end->index].port = (int)port;
	return true;
}

void dataplane_port_close(struct dataplane *dataplane, unsigned port)
{
	struct sim_port *own = &dataplane->ports[port];

	if (own->end)
		router_of(dataplane)->sim->network.ends[own->end->index].port = -1;
	free(own->listeners);
	*own = (struct sim_port){0};
}

bool dataplane_port_set_role(struct dataplane *dataplane, unsigned port,
                             const struct port_role *role, struct error *error)
{
	(void)error;
	dataplane->ports[port].role = *role;
	return true;
}

struct port_status dataplane_port_poll(struct dataplane *dataplane, unsigned port)
{
	const struct sim_port *own = &dataplane->ports[port];
	const char *reason = sim_port_trouble(router_of(dataplane)->sim, own);

	return (struct port_status){.up = !reason, .reason = reason, .mac = own->mac, .queues = 1};
}

struct port_counters dataplane_port_counters(struct dataplane *dataplane, unsigned port)
{
	return dataplane->ports[port].counters;
}

void dataplane_clear_counters(struct dataplane *dataplane)
{
	for (unsigned port = 0; port < DATAPLANE_MAX_PORTS; port++)
		dataplane->ports[port].counters = (struct port_counters){0};
}

static void note_change(struct dataplane *dataplane)
{
	struct sim *sim = router_of(dataplane)->sim;

	sim->last_change = sim->last_activity = sim->now;
}

bool dataplane_entry_set(struct dataplane *dataplane, const struct entry_match *match,
                         const struct entry_action *action, struct error *error)
{
	(void)error;
	if (sim_tables_set(&dataplane->tables, match, action))
		note_change(dataplane);
	return true;
}

void dataplane_entry_delete(struct dataplane *dataplane, const struct entry_match *match)
{
	if (sim_tables_delete(&dataplane->tables, match))
		note_change(dataplane);
}

/* No data flows, so there are no workers, and nothing to resolve, police, count or trace. */
#pragma GCC diagnostic ignored "-Wunused-parameter"

void dataplane_set_router(struct dataplane *dataplane, uint32_t router_id, bool pipe_ttl)
{
}

bool dataplane_neighbor_set(struct dataplane *dataplane, unsigned port, uint32_t address,
                            const struct mac *mac, struct error *error)
{
	return true;
}

void dataplane_peer_hold(struct dataplane *dataplane, unsigned port, uint32_t address)
{
}

void dataplane_peer_release(struct dataplane *dataplane, unsigned port, uint32_t address)
{
}

struct entry_counters dataplane_entry_counters(struct dataplane *dataplane,
                                               const struct entry_match *match)
{
	return (struct entry_counters){0};
}

void dataplane_entries_clear_counters(struct dataplane *dataplane,
                                      const struct entry_match *matches, size_t count)
{
}

void dataplane_share_set(struct dataplane *dataplane, unsigned switchlet, unsigned port,
                         const struct share_settings *settings)
{
}

struct entry_counters dataplane_share_counters(struct dataplane *dataplane, unsigned switchlet,
                                               unsigned port)
{
	return (struct entry_counters){0};
}

void dataplane_switchlet_drops(struct dataplane *dataplane, unsigned switchlet,
                               uint64_t packets[DROP_REASON_COUNT])
{
	dataplane_drops(dataplane, packets);
}

void dataplane_switchlets_clear_counters(struct dataplane *dataplane, const uint16_t *switchlets,
                                         size_t count)
{
}

unsigned dataplane_worker_count(const struct dataplane *dataplane)
{
	return 0;
}

void dataplane_worker_status(struct dataplane *dataplane, unsigned worker,
                             struct worker_status *status)
{
	*status = (struct worker_status){.cpu = -1};
}

void dataplane_drops(struct dataplane *dataplane, uint64_t packets[DROP_REASON_COUNT])
{
	memset(packets, 0, DROP_REASON_COUNT * sizeof *packets);
}

void dataplane_trace_start(struct dataplane *dataplane, const struct trace_match *match,
                           unsigned count)
{
}

const struct trace_record *dataplane_trace_next(struct dataplane *dataplane)
{
	return NULL;
}

void dataplane_trace_stop(struct dataplane *dataplane)
{
}
