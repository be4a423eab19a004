#include "lab/sim/network.h"

#include <netinet/ip.h>

#include "base/memory.h"
#include "lab/sim/capture.h"
#include "lab/sim/channels.h"
#include "lab/sim/headers.h"
#include "lab/sim/router.h"

struct sim_flight {
	struct timer arrival;
	LIST_ENTRY(sim_flight) link;
	struct sim *sim;
	const struct lab_end *to;
	struct datagram datagram;
	uint8_t payload[];
};

void sim_network_open(struct sim *sim)
{
	struct sim_network *network = &sim->network;

	network->random = sim_random_stream(sim->settings.seed, SIM_STREAM_LINKS);
	network->ends = memory_zeroed((sim->topology->end_count + 1) * sizeof *network->ends);
	for (size_t i = 0; i < sim->topology->end_count; i++)
		network->ends[i].port = -1;
}

void sim_network_close(struct sim *sim)
{
	for (struct sim_flight *flight = LIST_FIRST(&sim->network.flights), *next; flight;
	     flight = next) {
		next = LIST_NEXT(flight, link);
		timer_stop(&flight->arrival);
		free(flight);
	}
	free(sim->network.ends);
}

bool sim_end_is_mended(const struct sim *sim, const struct lab_end *end)
{
	return sim->network.ends[end->index].state == SIM_MENDED;
}

bool sim_host_has_address(const struct sim *sim, const struct lab_node *host, uint32_t address)
{
	const struct lab_end *end;

	STAILQ_FOREACH(end, &host->ends, next)
		if (end->link->routed && end->address.address == address)
			return true;
	for (size_t i = 0; i < sim->topology->alias_count; i++)
		if (sim->topology->aliases[i].host == host &&
		    sim->topology->aliases[i].address == address)
			return true;
	return false;
}

static bool answers_for(const struct sim *sim, const struct lab_end *end, uint32_t address)
{
	if (!end->node->is_router)
		return sim_host_has_address(sim, end->node, address);
	const struct sim_port *port = sim_port_at(sim, end);

	/* The MAC of a router that has stopped is still remembered. */
	return (port ? port->role.address : end->address).address == address;
}

const struct lab_end *sim_network_neighbor(const struct sim *sim, const struct lab_end *from,
                                           uint32_t address)
{
	LAB_ENDS_FOREACH(end, from->link)
		if (end != from && answers_for(sim, end, address))
			return end;
	return NULL;
}

static void arrive(struct timer *timer)
{
	struct sim_flight *flight = CONTAINER_OF(timer, struct sim_flight, arrival);
	struct sim *sim = flight->sim;
	struct sim_traffic *traffic = &sim->network.traffic[flight->datagram.channel];

	LIST_REMOVE(flight, link);
	if (!sim_end_is_mended(sim, flight->to))
		traffic->lost++;
	else if (sim_router_receive(sim, flight->to, &flight->datagram))
		traffic->delivered++;
	free(flight);
}

static bool is_faulty(const struct sim *sim)
{
	return sim->now < sim->settings.faults_until;
}

static bool happens(struct sim *sim, uint64_t chance)
{
	return chance && is_faulty(sim) &&
	       sim_random_below(&sim->network.random, SIM_CERTAIN) < chance;
}

static void launch(struct sim *sim, const struct lab_end *to, const struct datagram *datagram)
{
	struct sim_flight *flight = memory_resize(NULL, sizeof *flight + datagram->length);
	uint64_t delay = sim->settings.delay;

	if (sim->settings.jitter && is_faulty(sim))
		delay += sim_random_below(&sim->network.random, sim->settings.jitter);
	*flight = (struct sim_flight){.sim = sim, .to = to, .datagram = *datagram};
	flight->datagram.next_hop = 0;
	flight->datagram.payload = memcpy(flight->payload, datagram->payload, datagram->length);
	LIST_INSERT_HEAD(&sim->network.flights, flight, link);
	timer_start(&sim->events, &flight->arrival, sim->now + delay, arrive);
}

static void carry(struct sim *sim, const struct lab_end *from, const struct lab_end *to,
                  const struct datagram *datagram)
{
	struct sim_traffic *traffic = &sim->network.traffic[datagram->channel];

	if (!sim_end_is_mended(sim, from) || happens(sim, sim->settings.loss)) {
		traffic->lost++;
		return;
	}
	launch(sim, to, datagram);
	if (happens(sim, sim->settings.duplicate)) {
		traffic->duplicated++;
		launch(sim, to, datagram);
	}
}

void sim_network_send(struct sim *sim, const struct lab_end *from, const struct datagram *datagram)
{
	const struct sim_channel *channel = &sim_channels[datagram->channel];
	struct sim_traffic *traffic = &sim->network.traffic[datagram->channel];
	bool multicast = IN_MULTICAST(datagram->destination);
	const struct lab_end *to =
		multicast ? NULL
			  : sim_network_neighbor(sim, from,
	                                         datagram->next_hop ?: datagram->destination);

	if (datagram->length >
	    IP_MAXPACKET - sim_headers_size(channel->protocol, datagram->router_alert))
		return;
	traffic->sent++;
	traffic->bytes += datagram->length;
	if (channel->shows_work && channel->shows_work(datagram))
		sim->last_activity = sim->now;
	if (sim->network.capture)
		sim_capture_write(sim->network.capture, sim->now, from->mac,
		                  to ? to->mac : (struct mac){0}, datagram);
	LAB_ENDS_FOREACH(end, from->link)
		if (end->node->is_router && (multicast ? end != from : end == to))
			carry(sim, from, end, datagram);
}

void sim_network_set_state(struct sim *sim, const struct lab_end *end, enum sim_link_state state)
{
	LAB_ENDS_FOREACH(each, end->link)
		if (lab_cut_together(end, each))
			sim->network.ends[each->index].state = state;
	LAB_ENDS_FOREACH(each, end->link)
		if (lab_cut_together(end, each) && each->node->is_router)
			sim_router_poll(sim_router_of(sim, each->node));
}
