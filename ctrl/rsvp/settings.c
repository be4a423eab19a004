#include "ctrl/rsvp/settings.h"

int rsvp_port_named(const struct layout *layout, const char *name, struct error *error)
{
	int port = layout_port_named(layout, name, error);

	if (port < 0 || layout->ports[port].role.address.address)
		return port;
	error_set(error, "port %s is not routed; give it an address, or make it unnumbered", name);
	return -1;
}

static bool find_ports(const struct layout *layout, const struct record *record, port_set *ports,
                       struct error *error)
{
	struct draft draft;
	const struct rsvp_settings *settings = record_unpack(record, &draft);
	const struct name *names = settings->ports.items;

	*ports = 0;
	PORT_SET_FOREACH(port, names ? 0 : layout->port_numbers)
		*ports |= layout->ports[port].role.address.address ? PORT_BIT(port) : 0;
	for (uint32_t i = 0; names && i < settings->ports.count; i++) {
		int port = rsvp_port_named(layout, names[i].text, error);
		if (port < 0)
			return false;
		*ports |= PORT_BIT(port);
	}
	return true;
}

bool rsvp_is_configured(const struct store *store)
{
	return store_first(store, KIND_RSVP);
}

port_set rsvp_ports(const struct store *store, const struct layout *layout)
{
	const struct record *record = store_first(store, KIND_RSVP);
	struct error unused;
	port_set ports;

	return record && find_ports(layout, record, &ports, &unused) ? ports : 0;
}

static bool admit_rsvp(struct layout *layout, const struct record *record, struct error *error)
{
	port_set ports;

	if (!layout->router_id)
		return fail(error, "RSVP needs the router's identity; set router-id");
	return find_ports(layout, record, &ports, error);
}

const struct kind rsvp_kind = {
	.id = KIND_RSVP,
	.name = "rsvp",
	.plural = "rsvp",
	.help = "where RSVP and traffic engineering run",
	.form = FORM_GROUP,
	.size = sizeof(struct rsvp_settings),
	.keys =
		(const struct key[]){
			{KEY("ports", VALUE_NAME, struct rsvp_settings, ports,
                             "where it runs; every routed port if left out"),
                         .list_limit = DATAPLANE_MAX_PORTS, .refers_to = "ports"},
			{0},
		},
	.limit = 1,
	.protocol = true,
	.admit = admit_rsvp,
};
