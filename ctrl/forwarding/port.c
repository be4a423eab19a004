#include "ctrl/forwarding/port.h"

#include <string.h>

#include "ctrl/model/change.h"
#include "ctrl/node.h"
#include "ctrl/switchlet/switchlet.h"

enum { LABEL_SPACE_ROUTER, LABEL_SPACE_PORT };
enum { ROLE_SERVER, ROLE_CLIENT };
enum { LEAST_MTU = 576, LONGEST_INTERFACE_NAME = 15 };

struct port_object {
	struct name name;
	uint32_t type;
	const char *device;
	uint32_t id, role;
	struct prefix address;
	struct mac mac;
	uint32_t mtu, mpls_mtu;
	uint64_t bandwidth;
	bool unnumbered, shutdown, overbook, shape, shared;
	uint32_t label_space, queues;
};

static bool check_device(const struct port_object *port, struct error *error)
{
	bool interface = port->type <= PORT_TAP;

	if (port->type != PORT_MEMIF && (port->id != UNSET || port->role != UNSET))
		return fail(error, "id and role are for type memif; remove them");
	if (port->shared && port->type != PORT_AF_XDP)
		return fail(error,
		            "only an af_xdp port can be shared with the host; remove shared");
	if (port->type == PORT_MEMIF && port->queues > 1)
		return fail(error,
		            "a memif port has one queue; add more ports with other ids instead");
	if (interface &&
	    (strlen(port->device) > LONGEST_INTERFACE_NAME || strpbrk(port->device, "/: %")))
		return fail(error,
		            "device: '%s' cannot be an interface's name; give up to %d characters "
		            "without '/', ':', '%%' or spaces",
		            port->device, LONGEST_INTERFACE_NAME);
	if (interface && (port->address.address || port->unnumbered) &&
	    name_is(port->name, port->device))
		return fail(
			error,
			"a routed port makes an interface of its own name, so give it a name other "
			"than its device's");
	return true;
}

static bool check_port(void *object, struct error *error)
{
	const struct port_object *port = object;
	struct prefix address = port->address;

	if ((address.address || address.length) &&
	    (!ipv4_is_unicast(address.address) || !address.length || address.length > 31 ||
	     !prefix_has_host(address, address.address)))
		return fail(error,
		            "address: %s is not a host on a subnet of /1 to /31; give one such as "
		            "192.0.2.1/30",
		            prefix_text(address).text);
	if (address.address && port->unnumbered)
		return fail(error, "an unnumbered port has no address; remove one of the two");
	if (mac_is_group(port->mac))
		return fail(error, "mac: %s is a group address; give one whose first byte is even",
		            mac_text(port->mac).text);
	return check_device(port, error);
}

static void report_port(struct node *node, const struct switchlet *viewer,
                        const struct record *record, json_t *row)
{
	int number = layout_port_named(node->layout, (const char *)record->packed, NULL);
	const struct live_port *live = &node->ports[number];

	json_object_update_new(
		row, json_pack("{ss si ss ss*}", "mac", mac_text(live->status.mac).text, "mpls-mtu",
	                       live->device.mpls_mtu, "state", live->status.up ? "up" : "down",
	                       "reason", live->status.reason));
	if (viewer) { /* the port's own counters would tell of the other tenants */
		share_report(node, viewer, number, row);
		return;
	}
	struct port_counters counters = dataplane_port_counters(node->dataplane, number);
	json_object_set_new(row, "queues", json_integer(live->status.queues));
	report_counter(row, "packets", counters.rx_packets + counters.tx_packets);
	report_counter(row, "bytes", counters.rx_bytes + counters.tx_bytes);
	report_counter(row, "rx-packets", counters.rx_packets);
	report_counter(row, "rx-bytes", counters.rx_bytes);
	report_counter(row, "tx-packets", counters.tx_packets);
	report_counter(row, "tx-bytes", counters.tx_bytes);
}

#define PORT_KEY(name, type, field, help) KEY(name, type, struct port_object, field, help)

const struct kind port_kind = {
	.id = KIND_PORT,
	.name = "port",
	.plural = "ports",
	.help = "a device that lsrd receives and sends on",
	.size = sizeof(struct port_object),
	.defaults = &(struct port_object){.id = UNSET, .role = UNSET, .mtu = 1500},
	.keys =
		(const struct key[]){
			{PORT_KEY("name", VALUE_NAME, name, "its name, and its host interface's"),
                         .flags = KEY_IDENTITY | KEY_REQUIRED | KEY_POSITIONAL,
                         .max = LONGEST_INTERFACE_NAME},
			{PORT_KEY("type", VALUE_CHOICE, type,
                                  "af_xdp, af_packet, tap, memif, pci or vdev"),
                         .flags = KEY_REQUIRED | KEY_OPERATOR,
                         .choices = (const char *const[]){[PORT_AF_XDP] = "af_xdp",
                                                          [PORT_AF_PACKET] = "af_packet",
                                                          [PORT_TAP] = "tap",
                                                          [PORT_MEMIF] = "memif",
                                                          [PORT_PCI] = "pci",
                                                          [PORT_VDEV] = "vdev",
                                                          NULL}},
			{PORT_KEY("device", VALUE_TEXT, device,
                                  "an interface, a memif socket or a PCI address"),
                         .flags = KEY_REQUIRED | KEY_OPERATOR,
                         .max = sizeof((struct port_device){0}).device - 1},
			{PORT_KEY("id", VALUE_NUMBER, id, "which memif on the socket"),
                         .flags = KEY_OPERATOR},
			{PORT_KEY("role", VALUE_CHOICE, role, "which end of the memif"),
                         .flags = KEY_OPERATOR,
                         .choices =
                                 (const char *const[]){
					 [ROLE_SERVER] = "server", [ROLE_CLIENT] = "client", NULL}},
			{PORT_KEY("address", VALUE_PREFIX, address,
                                  "its IPv4 address and subnet length"),
                         .flags = KEY_HOST_BITS},
			{PORT_KEY("unnumbered", VALUE_BOOLEAN, unnumbered,
                                  "routed, with the router ID for an address")},
			{PORT_KEY("mac", VALUE_MAC, mac, "its MAC, in place of the device's")},
			{PORT_KEY("mtu", VALUE_NUMBER, mtu, "the largest IP packet"),
                         .flags = KEY_SHOWN, .min = LEAST_MTU, .max = DATAPLANE_MAX_MTU},
			{PORT_KEY("mpls-mtu", VALUE_NUMBER, mpls_mtu,
                                  "the largest label stack plus payload"),
                         .min = LEAST_MTU, .max = DATAPLANE_MAX_MTU},
			{PORT_KEY("bandwidth", VALUE_RATE, bandwidth, "what the switchlets divide"),
                         .flags = KEY_OPERATOR, .min = 1},
			{PORT_KEY("overbook", VALUE_BOOLEAN, overbook,
                                  "let switchlets add up to more than that"),
                         .flags = KEY_OPERATOR},
			{PORT_KEY("shutdown", VALUE_BOOLEAN, shutdown, "hold it down"),
                         .flags = KEY_OPERATOR},
			{PORT_KEY("shape", VALUE_BOOLEAN, shape,
                                  "delay what exceeds a rate, before dropping it")},
			{PORT_KEY("shared", VALUE_BOOLEAN, shared,
                                  "leave the host its own traffic on the device"),
                         .flags = KEY_OPERATOR},
			{PORT_KEY("label-space", VALUE_CHOICE, label_space,
                                  "whose labels it receives"),
                         .choices = (const char *const[]){[LABEL_SPACE_ROUTER] = "router",
                                                          [LABEL_SPACE_PORT] = "port",
                                                          NULL}},
			{PORT_KEY("queues", VALUE_NUMBER, queues,
                                  "receive queues, spread over the workers"),
                         .flags = KEY_OPERATOR | KEY_DETAIL, .min = 1, .max = DATAPLANE_MAX_QUEUES},
			{0},
		},
	.limit = DATAPLANE_MAX_PORTS,
	.structural = true,
	.tenants = TENANTS_SEE,
	.check = check_port,
	.report = report_port,
	.columns = (const struct column[]){{"state", VALUE_CHOICE},
                                           {"reason", VALUE_TEXT},
                                           {"labels", VALUE_RANGE},
                                           {"bandwidth", VALUE_RATE},
                                           {"reserved", VALUE_RATE},
                                           {"held", VALUE_RATE},
                                           {"entries"},
                                           {"packets", .detail = true},
                                           {"bytes", .detail = true},
                                           {"dropped"},
                                           {"rx-packets"},
                                           {"rx-bytes", .detail = true},
                                           {"tx-packets"},
                                           {"tx-bytes", .detail = true},
                                           {0}},
};

bool port_devices_equal(const struct port_device *a, const struct port_device *b)
{
	return a->type == b->type && !strcmp(a->name, b->name) && !strcmp(a->device, b->device) &&
	       !memcmp(&a->mac, &b->mac, sizeof a->mac) && a->mtu == b->mtu &&
	       a->mpls_mtu == b->mpls_mtu && a->queues == b->queues && a->memif_id == b->memif_id &&
	       a->memif_client == b->memif_client && a->shared == b->shared;
}

bool port_roles_equal(const struct port_role *a, const struct port_role *b)
{
	return !memcmp(&a->address, &b->address, sizeof a->address) &&
	       a->own_labels == b->own_labels && a->shaped == b->shaped &&
	       a->shut_down == b->shut_down;
}

bool port_blame(const struct layout_port *port, struct error *error)
{
	error_prefix(error, "port %s: ", port->device.name);
	error->line = port->line;
	return false;
}

static struct layout_port describe(const struct record *record, uint32_t router_id)
{
	struct draft draft;
	const struct port_object *object = record_unpack(record, &draft);
	struct layout_port port = {
		.device = {.type = object->type,
	                   .mac = object->mac,
	                   .mtu = object->mtu,
	                   .mpls_mtu = object->mpls_mtu ?: object->mtu,
	                   .queues = object->queues,
	                   .memif_id = object->id == UNSET ? 0 : object->id,
	                   .memif_client = object->role == ROLE_CLIENT,
	                   .shared = object->shared},
		.role = {object->unnumbered ? (struct prefix){router_id, 32} : object->address,
	                 object->label_space == LABEL_SPACE_PORT, object->shape, object->shutdown},
		.bandwidth = object->bandwidth ?: RATE_UNLIMITED,
		.overbook = object->overbook,
		.line = record_is_new(record) ? record->line : 0,
	};

	snprintf(port.device.name, sizeof port.device.name, "%s", object->name.text);
	snprintf(port.device.device, sizeof port.device.device, "%s", object->device);
	return port;
}

static bool coexist(const struct layout_port *port, const struct layout_port *other,
                    struct error *error)
{
	const struct port_device *a = &port->device, *b = &other->device;
	struct prefix ours = port->role.address, theirs = other->role.address;

	if (!strcmp(a->device, b->device) && a->memif_id == b->memif_id &&
	    a->memif_client == b->memif_client)
		return fail(error, "port %s has the device %s already; name another%s", b->name,
		            a->device, a->type == PORT_MEMIF ? ", or another id" : "");
	if (ours.address && theirs.address && ours.length < 32 && theirs.length < 32 &&
	    (prefix_contains(ours, theirs.address) || prefix_contains(theirs, ours.address)))
		return fail(error, "%s overlaps %s on port %s; give each port a subnet of its own",
		            prefix_text(ours).text, prefix_text(theirs).text, b->name);
	return true;
}

static bool place(struct layout *layout, const struct layout *former, const struct record *record,
                  struct error *error)
{
	struct layout_port port = describe(record, layout->router_id);
	int number = layout_port_named(former, port.device.name, NULL);
	port_set unused = ~(layout->port_numbers | former->port_numbers);

	if (port.role.address.length == 32 && !layout->router_id) {
		error_set(error, "an unnumbered port borrows the router ID; set router-id");
		return port_blame(&port, error);
	}
	if (number < 0 && !unused) {
		error_set(error, "there are %d ports, which is the limit; delete one first",
		          DATAPLANE_MAX_PORTS);
		return port_blame(&port, error);
	}
	PORT_SET_FOREACH(other, layout->port_numbers) {
		const struct layout_port *earlier = &layout->ports[other], *later = &port;
		if (earlier->line > later->line)
			later = earlier, earlier = &port;
		if (!coexist(later, earlier, error))
			return port_blame(later, error);
	}
	number = number < 0 ? __builtin_ctz(unused) : number;
	layout->ports[number] = port;
	layout->port_numbers |= PORT_BIT(number);
	return true;
}

bool ports_lay_out(struct layout *layout, const struct store *store, const struct layout *former,
                   struct error *error)
{
	STORE_FOREACH(record, store, KIND_PORT)
		if (!place(layout, former, record, error))
			return false;
	return true;
}
