/* `show ospf neighbors`, `show ospf ports` and `clear ospf neighbors`. */
#include "ctrl/ospf/show.h"

#include "ctrl/ospf/flood.h"

static json_t *seconds(uint64_t nanoseconds)
{
	uint64_t whole = nanoseconds / SECOND;

	return json_real((double)whole);
}

/* Why it is not full, or what is amiss although it is. NULL for nothing. */
static json_t *neighbor_reason(const struct ospf_neighbor *neighbor)
{
	const struct ospf_port *port = neighbor->port;

	if (neighbor->network_differs)
		return json_string(ospf_network_mismatch(neighbor));
	if (neighbor->overflowed)
		return json_string("some of its LSAs did not fit; raise max-lsas");
	if (neighbor->state == OSPF_FULL)
		return NULL;
	if (neighbor->state == OSPF_INIT)
		return json_string("its Hellos do not list this router");
	if (neighbor->state == OSPF_TWO_WAY)
		return json_string(port->state == OSPF_PORT_WAITING
		                           ? "waiting to elect a designated router"
		                           : "neither end is the designated router or its backup");
	if (neighbor->mtu && neighbor->mtu != port->layout.device.mtu)
		return json_sprintf("its MTU is %u, and ours is %u; make them equal", neighbor->mtu,
		                    port->layout.device.mtu);
	if (neighbor->state == OSPF_LOADING)
		return json_sprintf("waiting for %u LSAs", ospf_request_count(neighbor));
	return json_string(neighbor->setback ?: "waiting for its database description");
}

static const char *role_of(const struct ospf_neighbor *neighbor)
{
	if (!ospf_port_is_broadcast(neighbor->port))
		return NULL;
	if (neighbor->address == neighbor->port->designated)
		return "dr";
	return neighbor->address == neighbor->port->backup ? "backup" : "dr-other";
}

static json_t *neighbor_row(const struct ospf_neighbor *neighbor)
{
	uint64_t now = ospf_now(neighbor->port->ospf), dead_at = neighbor->inactivity.due;

	return json_pack(
		"{so so ss ss ss* si so so sb si si so*}", "router-id",
		ospf_address_json(neighbor->id), "address", ospf_address_json(neighbor->address),
		"port", neighbor->port->layout.device.name, "state",
		ospf_neighbor_states[neighbor->state], "role", role_of(neighbor), "priority",
		neighbor->priority, "since", seconds(now - neighbor->changed_at), "dead-in",
		seconds(dead_at > now ? dead_at - now : 0), "bfd", neighbor->bfd != NULL,
		"requests", ospf_request_count(neighbor), "unacknowledged",
		ospf_retransmission_count(neighbor), "reason", neighbor_reason(neighbor));
}

static const struct column neighbor_columns[] = {
	{"router-id", VALUE_ADDRESS},
	{"address", VALUE_ADDRESS},
	{"port", VALUE_NAME},
	{"state", VALUE_NAME},
	{"role", VALUE_NAME},
	{"priority", VALUE_NUMBER, .detail = true},
	{"since", VALUE_DURATION},
	{"dead-in", VALUE_DURATION},
	{"bfd", VALUE_BOOLEAN, .detail = true},
	{"requests", VALUE_NUMBER, .detail = true},
	{"unacknowledged", VALUE_NUMBER, .detail = true},
	{"reason", VALUE_TEXT},
	{0},
};

static json_t *show_neighbors(struct request *request)
{
	const struct ospf *ospf = request->node->ospf;
	const struct ospf_neighbor *neighbor;
	json_t *rows = json_array();

	PORT_SET_FOREACH(number, ospf->port_numbers)
		TAILQ_FOREACH(neighbor, &ospf->ports[number]->neighbors, link)
			json_array_append_new(rows, neighbor_row(neighbor));
	return json_pack("{so}", "rows", rows);
}

/* A router whose Hellos are refused never becomes a neighbour, so the port has to say why. */
static const char *port_reason(const struct ospf_port *port)
{
	if (port->state == OSPF_PORT_DOWN)
		return port->ospf->node->ports[port->number].status.reason;
	if (port->refusal[0] &&
	    ospf_now(port->ospf) < port->refused_at + port->settings.dead_interval)
		return port->refusal;
	return NULL;
}

static json_t *port_row(const struct ospf_port *port)
{
	static const char *const states[] = {
		[OSPF_PORT_DOWN] = "down",
		[OSPF_PORT_PASSIVE] = "passive",
		[OSPF_PORT_POINT_TO_POINT] = "point-to-point",
		[OSPF_PORT_WAITING] = "waiting",
		[OSPF_PORT_OTHER] = "dr-other",
		[OSPF_PORT_BACKUP] = "backup",
		[OSPF_PORT_DESIGNATED] = "dr",
	};
	const struct ospf_port_settings *settings = &port->settings;
	const struct ospf_key *key =
		port->keys.count ? &port->keys.items[port->keys.sending] : NULL;
	json_t *row = json_pack(
		"{ss ss ss ss si si so so so* so* si ss* so* ss*}", "port",
		port->layout.device.name, "address", prefix_text(port->layout.role.address).text,
		"state", states[port->state], "network", ospf_networks[settings->network], "cost",
		settings->cost, "priority", settings->priority, "hello-interval",
		seconds(settings->hello_interval), "dead-interval",
		seconds(settings->dead_interval), "dr", ospf_address_json(port->designated),
		"backup", ospf_address_json(port->backup), "neighbors", port->neighbor_count,
		"algorithm", key ? ospf_algorithms[key->algorithm] : NULL, "key",
		key ? json_integer(key->id) : NULL, "reason", port_reason(port));

	report_counter(row, "received", port->counters.received);
	report_counter(row, "sent", port->counters.sent);
	report_counter(row, "dropped", port->counters.dropped);
	report_counter(row, "retransmitted", port->counters.retransmitted);
	return row;
}

static const struct column port_columns[] = {
	{"port", VALUE_NAME},
	{"address", VALUE_PREFIX},
	{"state", VALUE_NAME},
	{"network", VALUE_NAME, .detail = true},
	{"cost", VALUE_NUMBER},
	{"priority", VALUE_NUMBER, .detail = true},
	{"hello-interval", VALUE_DURATION, .detail = true},
	{"dead-interval", VALUE_DURATION, .detail = true},
	{"dr", VALUE_ADDRESS},
	{"backup", VALUE_ADDRESS},
	{"neighbors", VALUE_NUMBER},
	{"algorithm", VALUE_NAME},
	{"key", VALUE_NUMBER},
	{"received", VALUE_NUMBER, .detail = true},
	{"sent", VALUE_NUMBER, .detail = true},
	{"dropped", VALUE_NUMBER},
	{"retransmitted", VALUE_NUMBER, .detail = true},
	{"reason", VALUE_TEXT},
	{0},
};

static json_t *show_ports(struct request *request)
{
	const struct ospf *ospf = request->node->ospf;
	json_t *rows = json_array();

	PORT_SET_FOREACH(number, ospf->port_numbers)
		json_array_append_new(rows, port_row(ospf->ports[number]));
	return json_pack("{so}", "rows", rows);
}

static void clear_port(struct ospf_port *port)
{
	if (!port->neighbor_count)
		return;
	for (struct ospf_neighbor *neighbor = TAILQ_FIRST(&port->neighbors), *next; neighbor;
	     neighbor = next) {
		next = TAILQ_NEXT(neighbor, link);
		ospf_neighbor_kill(neighbor, "the operator cleared it");
	}
	ospf_hello_soon(port); /* one that lists nobody has them start over too */
}

static json_t *clear_neighbors(struct request *request)
{
	const struct ospf *ospf = request->node->ospf;

	PORT_SET_FOREACH(number, ospf->port_numbers)
		clear_port(ospf->ports[number]);
	return json_object();
}

const struct command ospf_commands[] = {
	{{"show.ospf.neighbors"},
         "OSPF's neighbours, and why any is not full",
         .columns = neighbor_columns,
         .run = show_neighbors},
	{{"show.ospf.ports"},
         "OSPF's state on each port",
         .columns = port_columns,
         .run = show_ports},
	{{"show.ospf.database"},
         "the LSAs",
         &ospf_database_parameters,
         .columns = ospf_database_columns,
         .run = ospf_show_database},
	{{"clear.ospf.neighbors"},
         "end every adjacency, and form it again",
         .operator_only = true,
         .run = clear_neighbors},
	{{""}},
};
