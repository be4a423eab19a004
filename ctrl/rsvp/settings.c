#include "ctrl/rsvp/settings.h"

#include "base/quantity.h"
#include "base/timer.h"

#define HOUR (3600 * SECOND)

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
		int port = layout_routed_port_named(layout, names[i].text, error);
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

struct rsvp_settings rsvp_settings_read(const struct store *store)
{
	struct draft draft;
	struct rsvp_settings settings =
		*(struct rsvp_settings *)store_single(store, KIND_RSVP, &draft);

	settings.ports = (struct list){0};
	return settings;
}

static bool check_time(const char *key, uint64_t time, uint64_t least, struct error *error)
{
	return (time >= least && time <= HOUR) ||
	       fail(error, "%s: %s is out of range; give %s to %s", key, duration_text(time).text,
	            duration_text(least).text, duration_text(HOUR).text);
}

static bool check_times(void *object, struct error *error)
{
	const struct rsvp_settings *settings = object;

	return check_time("refresh-interval", settings->refresh_interval, 100 * MILLISECOND,
	                  error) &&
	       check_time("max-restart-time", settings->max_restart_time, 0, error) &&
	       (!settings->hello_interval ||
	        check_time("hello-interval", settings->hello_interval, 10 * MILLISECOND, error));
}

static const char *const egress_labels[] = {"implicit-null", "explicit-null", "allocated", NULL};

static const struct rsvp_settings defaults = {
	.refresh_interval = 30 * SECOND, /* RFC 2205 section 3.7 */
	.hello_interval = 3 * SECOND,
	.max_restart_time = 180 * SECOND,
	.max_sessions = 100000,
	.packet_rate = 5000,
	.refresh_reduction = true,
	.integrity_handshake = true,
};

#define FIELD(name, type, field, help) KEY(name, type, struct rsvp_settings, field, help)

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
			{FIELD("refresh-interval", VALUE_DURATION, refresh_interval,
                               "the mean time between refreshes"),
                         .flags = KEY_SHOWN},
			{FIELD("refresh-reduction", VALUE_BOOLEAN, refresh_reduction,
                               "acknowledge, summarise and bundle, with neighbours that can"),
                         .flags = KEY_SHOWN},
			{FIELD("hello-interval", VALUE_DURATION, hello_interval,
                               "between Hellos; 0 only answers them"),
                         .flags = KEY_SHOWN},
			{FIELD("max-restart-time", VALUE_DURATION, max_restart_time,
                               "the longest wait for a restarting neighbour; 0 helps none"),
                         .flags = KEY_SHOWN | KEY_DETAIL},
			{FIELD("egress-label", VALUE_CHOICE, egress_label,
                               "the label given for LSPs that end here"),
                         .choices = egress_labels, .flags = KEY_SHOWN},
			{FIELD("max-sessions", VALUE_NUMBER, max_sessions,
                               "LSPs that one neighbour may signal to this router"),
                         .min = 1, .max = DATAPLANE_MAX_ENTRIES, .flags = KEY_SHOWN | KEY_DETAIL},
			{FIELD("packet-rate", VALUE_NUMBER, packet_rate,
                               "packets a second to one neighbour"),
                         .min = 10, .max = 1000000, .flags = KEY_SHOWN | KEY_DETAIL},
			{FIELD("integrity-handshake", VALUE_BOOLEAN, integrity_handshake,
                               "challenge a neighbour for its sequence number"),
                         .flags = KEY_SHOWN | KEY_DETAIL},
			{0},
		},
	.defaults = &defaults,
	.limit = 1,
	.protocol = true,
	.check = check_times,
	.admit = admit_rsvp,
};
