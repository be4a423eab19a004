#include "ctrl/ospf/settings.h"

#include <sys/param.h>

#include "base/quantity.h"

enum { HELLOS_BEFORE_DEAD = 4, USUAL_RETRANSMIT_INTERVAL = 5 };

const char *const ospf_networks[] = {
	[OSPF_BROADCAST] = "broadcast", [OSPF_POINT_TO_POINT] = "point-to-point", NULL};

struct ospf_object {
	struct list ports, passive;
	const char *area;
	struct ospf_settings router;
	struct ospf_port_settings port;
};

struct port_object {
	struct name name;
	struct ospf_port_settings port;
};

/* What `ospf` sets for all ports and an `ospf-port` for one (C.3). */
#define PORT_KEYS(object, shown) \
	{KEY("network", VALUE_CHOICE, object, port.network, "the kind of link"), \
	 .choices = ospf_networks, .flags = (shown)}, \
		{KEY("cost", VALUE_NUMBER, object, port.cost, "of sending on a port"), .min = 1, \
	         .max = UINT16_MAX, .flags = (shown)}, \
		{KEY("priority", VALUE_NUMBER, object, port.priority, \
	             "to be designated router; 0: never"), \
	         .max = UINT8_MAX, .flags = (shown)}, \
		{KEY("hello-interval", VALUE_DURATION, object, port.hello_interval, \
	             "between Hellos"), \
	         .min = SECOND, .max = UINT16_MAX * SECOND, .flags = (shown)}, \
		{KEY("dead-interval", VALUE_DURATION, object, port.dead_interval, \
	             "of silence, after which a neighbour is down"), \
	         .min = 2 * SECOND, .max = UINT16_MAX * SECOND * HELLOS_BEFORE_DEAD}, \
		{KEY("retransmit-interval", VALUE_DURATION, object, port.retransmit_interval, \
	             "before an unanswered packet is sent again"), \
	         .min = SECOND, .max = LSA_REFRESH_TIME * SECOND, .flags = KEY_DETAIL}, \
		{KEY("transmit-delay", VALUE_DURATION, object, port.transmit_delay, \
	             "added to the age of each LSA sent"), \
	         .min = SECOND, .max = LSA_CHECK_AGE * SECOND, .flags = (shown) | KEY_DETAIL}, \
	{ \
		KEY("bfd", VALUE_BOOLEAN, object, port.bfd, "watch each neighbour with BFD"), \
			.flags = (shown) \
	}

static bool parse_area(const char *text, uint32_t *area, struct error *error)
{
	uint64_t number;

	if (!number_parse(text, 0, UINT32_MAX, &number, error))
		return ipv4_parse(text, area, error) ||
		       fail(error,
		            "area: '%s' is no area ID; give a number, or one such as 0.0.0.1",
		            text);
	*area = number;
	return true;
}

static bool check_seconds(const char *key, uint64_t time, struct error *error)
{
	return time % SECOND == 0 || fail(error, "%s: packets cannot carry %s; give whole seconds",
	                                  key, duration_text(time).text);
}

static bool check_intervals(const struct ospf_port_settings *port, struct error *error)
{
	if (port->dead_interval && port->dead_interval <= port->hello_interval)
		return fail(error, "dead-interval: %s is not above hello-interval (%s); raise it",
		            duration_text(port->dead_interval).text,
		            duration_text(port->hello_interval).text);
	return check_seconds("hello-interval", port->hello_interval, error) &&
	       check_seconds("dead-interval", port->dead_interval, error) &&
	       check_seconds("transmit-delay", port->transmit_delay, error);
}

static bool check_ospf(void *object, struct error *error)
{
	const struct ospf_object *ospf = object;
	uint32_t area;

	if (!parse_area(ospf->area, &area, error))
		return false;
	if (ospf->router.stub && !area)
		return fail(error, "stub: the backbone cannot be a stub area; give another area");
	return check_intervals(&ospf->port, error);
}

static bool check_port_names(const struct layout *layout, struct list list, struct error *error)
{
	const struct name *names = list.items;

	for (uint32_t i = 0; i < list.count; i++)
		if (layout_routed_port_named(layout, names[i].text, error) < 0)
			return false;
	return true;
}

static bool admit_ospf(struct layout *layout, const struct record *record, struct error *error)
{
	struct draft draft;
	const struct ospf_object *ospf = record_unpack(record, &draft);

	if (!layout->router_id)
		return fail(error, "it needs the router's identity; set router-id");
	return check_port_names(layout, ospf->ports, error) &&
	       check_port_names(layout, ospf->passive, error);
}

const struct kind ospf_kind = {
	.id = KIND_OSPF,
	.name = "ospf",
	.plural = "ospf",
	.help = "OSPF, which runs once this is set",
	.form = FORM_GROUP,
	.size = sizeof(struct ospf_object),
	.defaults =
		&(struct ospf_object){
			.area = "0.0.0.0",
			.router = {.max_lsas = 100000,
                                   .spf_delay = 50 * MILLISECOND,
                                   .spf_max_hold = SECOND},
			.port = {.cost = 10,
                                 .priority = 1,
                                 .hello_interval = 10 * SECOND,
                                 .transmit_delay = SECOND},
		},
	.keys =
		(const struct key[]){
			{KEY("ports", VALUE_NAME, struct ospf_object, ports,
                             "where to look for neighbours; all routed ports if left out"),
                         .list_limit = DATAPLANE_MAX_PORTS, .refers_to = "ports"},
			{KEY("passive", VALUE_NAME, struct ospf_object, passive,
                             "ports that are only advertised"),
                         .list_limit = DATAPLANE_MAX_PORTS, .refers_to = "ports"},
			{KEY("area", VALUE_TEXT, struct ospf_object, area, "the area's ID"),
                         .max = 15, .flags = KEY_SHOWN},
			{KEY("stub", VALUE_BOOLEAN, struct ospf_object, router.stub,
                             "the area has no external LSAs")},
			PORT_KEYS(struct ospf_object, KEY_SHOWN),
			{KEY("max-lsas", VALUE_NUMBER, struct ospf_object, router.max_lsas,
                             "the database's limit"),
                         .min = 100, .max = 1000000, .flags = KEY_SHOWN},
			{KEY("min-ls-interval", VALUE_DURATION, struct ospf_object,
                             router.min_ls_interval, "between two instances of an LSA of ours"),
                         .min = LSA_MIN_ARRIVAL * SECOND, .max = 600 * SECOND, .flags = KEY_DETAIL},
			{KEY("spf-delay", VALUE_DURATION, struct ospf_object, router.spf_delay,
                             "from a change until routes are computed"),
                         .max = 600 * SECOND, .flags = KEY_SHOWN | KEY_DETAIL},
			{KEY("spf-max-hold", VALUE_DURATION, struct ospf_object,
                             router.spf_max_hold, "the longest pause between computations"),
                         .max = 600 * SECOND, .flags = KEY_SHOWN | KEY_DETAIL},
			{KEY("rfc1583-compatible", VALUE_BOOLEAN, struct ospf_object,
                             router.rfc1583_compatible, "choose external routes by cost alone"),
                         .flags = KEY_DETAIL},
			{0},
		},
	.limit = 1,
	.protocol = true,
	.check = check_ospf,
	.admit = admit_ospf,
};

static bool check_port(void *object, struct error *error)
{
	const struct ospf_port_settings *port = &((struct port_object *)object)->port;

	/* Taken as a pair, they cannot clash with those of `ospf`. */
	if (port->dead_interval && !port->hello_interval)
		return fail(error, "dead-interval goes with hello-interval; give that too");
	return check_intervals(port, error);
}

static bool admit_port(struct layout *layout, const struct record *record, struct error *error)
{
	struct draft draft;
	const struct port_object *object = record_unpack(record, &draft);

	return layout_routed_port_named(layout, object->name.text, error) >= 0;
}

const struct kind ospf_port_kind = {
	.id = KIND_OSPF_PORT,
	.name = "ospf-port",
	.plural = "ospf-ports",
	.help = "where one port differs from OSPF's settings",
	.size = sizeof(struct port_object),
	.keys =
		(const struct key[]){
			{KEY("port", VALUE_NAME, struct port_object, name, "the port"),
                         .flags = KEY_IDENTITY | KEY_REQUIRED | KEY_POSITIONAL,
                         .refers_to = "ports"},
			PORT_KEYS(struct port_object, 0),
			{KEY("passive", VALUE_BOOLEAN, struct port_object, port.passive,
                             "only advertise it")},
			{0},
		},
	.limit = DATAPLANE_MAX_PORTS,
	.protocol = true,
	.check = check_port,
	.admit = admit_port,
};

/* Whoever asks for quick Hellos wants the other timers to keep up. */
static uint64_t scaled_to_hellos(unsigned usual_seconds, uint64_t hello_interval)
{
	return MIN(usual_seconds * SECOND, 2 * hello_interval);
}

struct ospf_settings ospf_settings_read(const struct node *node)
{
	struct draft draft;
	const struct ospf_object *ospf = store_single(&node->store, KIND_OSPF, &draft);
	struct ospf_settings settings = ospf->router;
	struct error impossible;

	settings.router_id = node->store.counts[KIND_OSPF] ? node->layout->router_id : 0;
	parse_area(ospf->area, &settings.area, &impossible);
	if (!settings.min_ls_interval)
		settings.min_ls_interval =
			scaled_to_hellos(LSA_MIN_INTERVAL, ospf->port.hello_interval);
	return settings;
}

static bool is_listed(struct list list, const char *name)
{
	for (uint32_t i = 0; i < list.count; i++)
		if (name_is(((const struct name *)list.items)[i], name))
			return true;
	return false;
}

static void override(const struct record *record, const char *name,
                     struct ospf_port_settings *settings)
{
	struct draft draft;
	const struct port_object *object = record_unpack(record, &draft);
	struct port_object merged = {.port = *settings};

	if (!name_is(object->name, name))
		return;
	if (object->port.hello_interval)
		merged.port.dead_interval = 0;
	KEYS_FOREACH(key, &ospf_port_kind)
		if (draft_has(&draft, key))
			memcpy((char *)&merged + key->offset, draft_field(&draft, key),
			       value_size(key->type));
	*settings = merged.port;
}

struct ospf_port_settings ospf_port_settings_read(const struct node *node, unsigned port)
{
	struct draft draft;
	const struct ospf_object *ospf = store_single(&node->store, KIND_OSPF, &draft);
	const char *name = node->layout->ports[port].device.name;
	struct ospf_port_settings settings = ospf->port;
	bool ports_given = draft_has(&draft, &ospf_kind.keys[0]);

	settings.passive =
		is_listed(ospf->passive, name) || (ports_given && !is_listed(ospf->ports, name));
	STORE_FOREACH(record, &node->store, KIND_OSPF_PORT)
		override(record, name, &settings);
	if (layout_port_is_unnumbered(node->layout, port))
		settings.network = OSPF_POINT_TO_POINT;
	if (!settings.dead_interval)
		settings.dead_interval = HELLOS_BEFORE_DEAD * settings.hello_interval;
	if (!settings.retransmit_interval)
		settings.retransmit_interval =
			scaled_to_hellos(USUAL_RETRANSMIT_INTERVAL, settings.hello_interval);
	return settings;
}
