#include "tests/support/fake_dataplane.h"

#include "base/memory.h"
#include "ctrl/switchlet/divider.h"
#include "tests/support/fake_host.h"
#include "tests/support/require.h"

enum { NONE = -1 };

struct fake_key {
	enum { ITEM_ENTRY, ITEM_NEIGHBOR, ITEM_SHARE } type;
	int switchlet, port; /* or NONE */
	char name[sizeof(struct short_text)];
};

struct fake_item {
	UT_hash_handle hh;
	struct fake_key key;
	json_t *value;              /* all but the numbers of ports and switchlets */
	struct entry_action action; /* of an entry, for those numbers */
};

static struct fake_key key_of(int type, int switchlet, int port, struct short_text name)
{
	struct fake_key key = {type, switchlet, port};

	memcpy(key.name, name.text, strlen(name.text));
	return key;
}

static struct fake_key entry_key(const struct entry_match *match)
{
	const struct vlan_match *vlan = &match->vlan;

	switch (match->table) {
	case ENTRY_LABEL:
		return key_of(ITEM_ENTRY, NONE,
		              match->label.space == ROUTER_LABEL_SPACE ? NONE
		                                                       : (int)match->label.space,
		              short_text("label %u", match->label.value));
	case ENTRY_ROUTE:
		return key_of(ITEM_ENTRY, NONE, NONE,
		              short_text("route %s", prefix_text(match->prefix).text));
	case ENTRY_TUNNEL:
		return key_of(ITEM_ENTRY, NONE, NONE, short_text("tunnel %s", match->tunnel));
	case ENTRY_VLAN:
		return key_of(ITEM_ENTRY, NONE, vlan->port,
		              short_text("vlan %u.%u %s", vlan->vid, vlan->inner_vid,
		                         mac_text(vlan->mac).text));
	default:
		return key_of(ITEM_ENTRY,
		              match->filter.list == OPERATOR_FILTERS ? NONE
		                                                     : (int)match->filter.list,
		              NONE, short_text("filter %s", match->filter.name));
	}
}

static void forget(struct dataplane *dataplane, struct fake_key key)
{
	struct fake_item *item;

	HASH_FIND(hh, dataplane->items, &key, sizeof key, item);
	if (!item)
		return;
	HASH_DELETE(hh, dataplane->items, item);
	json_decref(item->value);
	free(item);
}

static struct fake_item *remember(struct dataplane *dataplane, struct fake_key key, json_t *value)
{
	struct fake_item *item = memory_zeroed(sizeof *item);

	REQUIRE(value);
	forget(dataplane, key);
	item->key = key;
	item->value = value;
	HASH_ADD(hh, dataplane->items, key, sizeof key, item);
	return item;
}

struct dataplane *fake_dataplane_create(void)
{
	return memory_zeroed(sizeof(struct dataplane));
}

void fake_dataplane_free(struct dataplane *dataplane)
{
	struct fake_item *item = dataplane->items;

	REQUIRE(!dataplane->open);
	HASH_CLEAR(hh, dataplane->items);
	for (struct fake_item *next; item; item = next) {
		next = item->hh.next;
		json_decref(item->value);
		free(item);
	}
	free(dataplane);
}

bool dataplane_port_open(struct dataplane *dataplane, unsigned port,
                         const struct port_device *device, struct error *error)
{
	REQUIRE(!(dataplane->open & PORT_BIT(port)));
	if (fake_refuses(&dataplane->refuse_in, error))
		return false;
	dataplane->open |= PORT_BIT(port);
	dataplane->devices[port] = *device;
	dataplane->roles[port] = (struct port_role){0};
	return true;
}

void dataplane_port_close(struct dataplane *dataplane, unsigned port)
{
	dataplane->open &= ~PORT_BIT(port);
}

bool dataplane_port_set_role(struct dataplane *dataplane, unsigned port,
                             const struct port_role *role, struct error *error)
{
	if (fake_refuses(&dataplane->refuse_in, error))
		return false;
	dataplane->roles[port] = *role;
	return true;
}

struct port_status dataplane_port_poll(struct dataplane *dataplane, unsigned port)
{
	bool up = dataplane->open & ~dataplane->down & PORT_BIT(port);

	return (struct port_status){.up = up,
	                            .lost = !(dataplane->open & PORT_BIT(port)),
	                            .reason = up ? NULL : "no carrier",
	                            .mac = dataplane->devices[port].mac,
	                            .queues = 1};
}

void dataplane_set_router(struct dataplane *dataplane, uint32_t router_id, bool pipe_ttl)
{
	dataplane->router_id = router_id;
	dataplane->pipe_ttl = pipe_ttl;
}

bool dataplane_neighbor_set(struct dataplane *dataplane, unsigned port, uint32_t address,
                            const struct mac *mac, struct error *error)
{
	struct fake_key key = key_of(ITEM_NEIGHBOR, NONE, (int)port,
	                             short_text("neighbor %s", ipv4_text(address).text));

	if (mac && fake_refuses(&dataplane->refuse_in, error))
		return false;
	if (mac)
		remember(dataplane, key, json_pack("{ss}", "mac", mac_text(*mac).text));
	else
		forget(dataplane, key);
	return true;
}

static json_t *describe_rule(const struct filter_rule *rule)
{
	json_t *program = json_array();

	for (uint32_t i = 0; i < rule->program.count; i++)
		json_array_append_new(
			program, json_integer(((const json_int_t *)rule->program.instructions)[i]));
	return json_pack("[iiii ss iiii bo]", rule->priority, rule->vid, rule->protocol, rule->dscp,
	                 prefix_text(rule->source).text, prefix_text(rule->destination).text,
	                 rule->source_ports.first, rule->source_ports.last,
	                 rule->destination_ports.first, rule->destination_ports.last,
	                 rule->program.extended, program);
}

static json_t *describe_action(const struct entry_action *action)
{
	const struct guarantee *guarantee = &action->guarantee;
	json_t *labels = json_array();

	for (unsigned i = 0; i < action->label_count; i++)
		json_array_append_new(labels, json_integer(action->labels[i]));
	return json_pack("{si sb so s[iiii] sb si sb sI s[IIIii] so* s[si]}", "type", action->type,
	                 "entropy", action->entropy, "out", labels, "tags", action->tags.pop,
	                 action->tags.swap, action->tags.push, action->tags.tpid, "pipe",
	                 action->pipe_ttl, "payload", action->payload, "confined", action->confined,
	                 "rate", (json_int_t)guarantee->rate, "excess",
	                 (json_int_t)guarantee->burst, (json_int_t)guarantee->peak_rate,
	                 (json_int_t)guarantee->excess_burst, guarantee->excess,
	                 guarantee->remark_class, "rule",
	                 action->rule ? describe_rule(action->rule) : NULL, "tunnel",
	                 action->tunnel, action->mtu);
}

bool dataplane_entry_set(struct dataplane *dataplane, const struct entry_match *match,
                         const struct entry_action *action, struct error *error)
{
	REQUIRE(action->label_count <= DATAPLANE_MAX_PUSH && action->port < DATAPLANE_MAX_PORTS);
	if (fake_refuses(&dataplane->refuse_in, error))
		return false;
	remember(dataplane, entry_key(match), describe_action(action))->action = *action;
	return true;
}

void dataplane_entry_delete(struct dataplane *dataplane, const struct entry_match *match)
{
	forget(dataplane, entry_key(match));
}

void dataplane_share_set(struct dataplane *dataplane, unsigned switchlet, unsigned port,
                         const struct share_settings *settings)
{
	struct fake_key key = key_of(ITEM_SHARE, (int)switchlet, (int)port, short_text("share"));

	if (settings->member)
		remember(dataplane, key,
		         json_pack("{sI sI s[ii]}", "rate", (json_int_t)settings->rate, "burst",
		                   (json_int_t)settings->burst, "out-labels",
		                   settings->out_labels.first, settings->out_labels.last));
	else
		forget(dataplane, key);
}

/* Whatever is left behind for a port or switchlet that is gone shows as such. */
static const char *port_name(const struct dataplane *dataplane, unsigned port)
{
	return dataplane->open & PORT_BIT(port) ? dataplane->devices[port].name : "(gone)";
}

static const char *switchlet_name(const struct layout *layout, unsigned number)
{
	return layout->switchlets[number] ? layout->switchlets[number]->name.text : "(gone)";
}

static json_t *describe_item(const struct dataplane *dataplane, const struct layout *layout,
                             const struct fake_item *item)
{
	const struct entry_action *action = &item->action;
	json_t *value = json_copy(item->value);

	if (item->key.type != ITEM_ENTRY)
		return value;
	json_t *from = action->in_ports == ALL_PORTS ? json_string("all") : json_object();
	PORT_SET_FOREACH(port, action->in_ports == ALL_PORTS ? 0 : action->in_ports)
		json_object_set_new(from, port_name(dataplane, port), json_true());
	for (unsigned i = 0; i < action->path_count; i++)
		json_object_set_new(value,
		                    short_text("via %s", ipv4_text(action->paths[i].via).text).text,
		                    json_string(port_name(dataplane, action->paths[i].port)));
	bool leaves = action->type == ACTION_CONNECTED || action->type == ACTION_BRIDGE;
	json_object_update_new(
		value, json_pack("{ss so ss*}", "switchlet",
	                         switchlet_name(layout, action->switchlet), "from", from, "port",
	                         leaves ? port_name(dataplane, action->port) : NULL));
	return value;
}

static json_t *describe_port(const struct port_device *device, const struct port_role *role)
{
	return json_pack("[iss iiii bb sbb]", device->type, device->device,
	                 mac_text(device->mac).text, device->mtu, device->mpls_mtu, device->queues,
	                 device->memif_id, device->memif_client, device->shared,
	                 prefix_text(role->address).text, role->own_labels, role->shaped);
}

json_t *fake_dataplane_state(const struct dataplane *dataplane, const struct layout *layout)
{
	json_t *state = json_pack("{s[sb]}", "router", ipv4_text(dataplane->router_id).text,
	                          dataplane->pipe_ttl);

	PORT_SET_FOREACH(port, dataplane->open)
		json_object_set_new(
			state, short_text("port %s", port_name(dataplane, port)).text,
			describe_port(&dataplane->devices[port], &dataplane->roles[port]));
	for (const struct fake_item *item = dataplane->items; item; item = item->hh.next) {
		const struct fake_key *key = &item->key;
		char name[3 * sizeof key->name], *end = stpcpy(name, key->name);

		if (key->switchlet != NONE)
			end = stpcpy(stpcpy(end, " "), switchlet_name(layout, key->switchlet));
		if (key->port != NONE)
			stpcpy(stpcpy(end, " "), port_name(dataplane, key->port));
		json_object_set_new(state, name, describe_item(dataplane, layout, item));
	}
	return state;
}

/* No packets pass, so there is nothing to count, trace or put first. */
#pragma GCC diagnostic ignored "-Wunused-parameter"

struct port_counters dataplane_port_counters(struct dataplane *dataplane, unsigned port)
{
	return (struct port_counters){0};
}

struct entry_counters dataplane_entry_counters(struct dataplane *dataplane,
                                               const struct entry_match *match)
{
	return (struct entry_counters){0};
}

struct entry_counters dataplane_share_counters(struct dataplane *dataplane, unsigned switchlet,
                                               unsigned port)
{
	return (struct entry_counters){0};
}

void dataplane_drops(struct dataplane *dataplane, uint64_t packets[DROP_REASON_COUNT])
{
	memset(packets, 0, DROP_REASON_COUNT * sizeof *packets);
}

void dataplane_switchlet_drops(struct dataplane *dataplane, unsigned switchlet,
                               uint64_t packets[DROP_REASON_COUNT])
{
	dataplane_drops(dataplane, packets);
}

unsigned dataplane_worker_count(const struct dataplane *dataplane)
{
	return 1;
}

void dataplane_worker_status(struct dataplane *dataplane, unsigned worker,
                             struct worker_status *status)
{
	*status = (struct worker_status){.cpu = -1};
}

const struct trace_record *dataplane_trace_next(struct dataplane *dataplane)
{
	return NULL;
}

/* clang-format off */
void dataplane_clear_counters(struct dataplane *dataplane) {}
void dataplane_entries_clear_counters(struct dataplane *dataplane,
                                      const struct entry_match *matches, size_t count) {}
void dataplane_switchlets_clear_counters(struct dataplane *dataplane, const uint16_t *switchlets,
                                         size_t count) {}
void dataplane_trace_start(struct dataplane *dataplane, const struct trace_match *match,
                           unsigned count) {}
void dataplane_trace_stop(struct dataplane *dataplane) {}
void dataplane_peer_hold(struct dataplane *dataplane, unsigned port, uint32_t address) {}
void dataplane_peer_release(struct dataplane *dataplane, unsigned port, uint32_t address) {}
/* clang-format on */
