#include "lab/sim/tables.h"

#include <netinet/in.h>
#include <utlist.h>

#include "base/ebpf.h"
#include "base/hash.h"
#include "base/memory.h"
#include "dp/table/pcap_run.h"
#include "lab/sim/headers.h"

/* Those of a traceroute. */
enum { FLOW_SOURCE_PORT = 49152, FLOW_DESTINATION_PORT = 33434 };

struct sim_entry {
	UT_hash_handle hh;
	uint64_t key;
	struct sim_action *action;
};

struct sim_filter {
	struct sim_filter *next;
	struct entry_match match;
	struct filter_rule rule;
	struct sim_action *action;
};

struct sim_tunnel {
	UT_hash_handle hh;
	char name[TUNNEL_NAME_SIZE];
	struct sim_action *action;
};

static size_t action_size(enum action_type type, unsigned path_count, unsigned label_count)
{
	return sizeof(struct sim_action) +
	       (type == ACTION_TUNNEL ? TUNNEL_NAME_SIZE
	                              : (2 * path_count + label_count) * sizeof(uint32_t));
}

static struct sim_action *pack(const struct entry_action *action)
{
	struct sim_action *packed =
		memory_zeroed(action_size(action->type, action->path_count, action->label_count));
	uint32_t *word = packed->words;

	packed->type = action->type;
	packed->port = action->port;
	packed->path_count = action->path_count;
	packed->label_count = action->label_count;
	packed->switchlet = action->switchlet;
	packed->in_ports = action->in_ports;
	for (unsigned i = 0; i < action->path_count; i++) {
		*word++ = action->paths[i].port;
		*word++ = action->paths[i].via;
	}
	if (action->type == ACTION_TUNNEL)
		memcpy(word, action->tunnel, TUNNEL_NAME_SIZE);
	memcpy(word, action->labels, action->label_count * sizeof *word);
	return packed;
}

static bool actions_equal(const struct sim_action *a, const struct sim_action *b)
{
	size_t size = action_size(a->type, a->path_count, a->label_count);

	return size == action_size(b->type, b->path_count, b->label_count) &&
	       memcmp((const char *)a, (const char *)b, size) == 0;
}

static uint64_t key_of(enum entry_table table, uint32_t scope, uint32_t value)
{
	return (uint64_t)table << 48 | (uint64_t)scope << 32 | value;
}

static uint64_t key_of_match(const struct entry_match *match)
{
	return match->table == ENTRY_LABEL
	               ? key_of(ENTRY_LABEL, match->label.space, match->label.value)
	               : key_of(ENTRY_ROUTE, match->prefix.length, match->prefix.address);
}

static struct sim_entry *find(const struct sim_tables *tables, uint64_t key)
{
	struct sim_entry *entry;

	HASH_FIND(hh, tables->entries, &key, sizeof key, entry);
	return entry;
}

static void free_filter(struct sim_filter *filter)
{
	free((void *)filter->rule.program.instructions);
	free(filter->action);
	free(filter);
}

static bool delete_filter(struct sim_tables *tables, const struct entry_match *match)
{
	for (struct sim_filter *filter = tables->filters; filter; filter = filter->next) {
		if (filter->match.filter.list == match->filter.list &&
		    strcmp(filter->match.filter.name, match->filter.name) == 0) {
			LL_DELETE(tables->filters, filter);
			free_filter(filter);
			return true;
		}
	}
	return false;
}

static int compare_filters(const struct sim_filter *a, const struct sim_filter *b)
{
	if (a->rule.priority != b->rule.priority)
		return a->rule.priority < b->rule.priority ? -1 : 1;
	return strcmp(a->match.filter.name, b->match.filter.name);
}

static bool set_filter(struct sim_tables *tables, const struct entry_match *match,
                       const struct entry_action *action)
{
	struct sim_filter *filter = memory_zeroed(sizeof *filter);
	size_t size = action->rule->program.count * sizeof(struct bpf_insn);

	delete_filter(tables, match);
	*filter = (struct sim_filter){NULL, *match, *action->rule, pack(action)};
	filter->rule.program.instructions =
		size ? memcpy(memory_zeroed(size), action->rule->program.instructions, size) : NULL;
	LL_INSERT_INORDER(tables->filters, filter, compare_filters);
	return true;
}

static struct sim_tunnel *find_tunnel(const struct sim_tables *tables, const char *name)
{
	struct sim_tunnel *tunnel;

	HASH_FIND_STR(tables->tunnels, name, tunnel);
	return tunnel;
}

/* True if the action differs from the one that it replaces, which may be NULL. */
static bool replace(struct sim_action **place, const struct entry_action *action)
{
	struct sim_action *packed = pack(action);
	bool changed = !*place || !actions_equal(*place, packed);

	free(*place);
	*place = packed;
	return changed;
}

static bool set_tunnel(struct sim_tables *tables, const char *name,
                       const struct entry_action *action)
{
	struct sim_tunnel *tunnel = find_tunnel(tables, name);

	if (!tunnel) {
		tunnel = memory_zeroed(sizeof *tunnel);
		memcpy(tunnel->name, name, sizeof tunnel->name);
		HASH_ADD_STR(tables->tunnels, name, tunnel);
	}
	return replace(&tunnel->action, action);
}

static bool delete_tunnel(struct sim_tables *tables, struct sim_tunnel *tunnel)
{
	if (!tunnel)
		return false;
	HASH_DEL(tables->tunnels, tunnel);
	free(tunnel->action);
	free(tunnel);
	return true;
}

const struct sim_action *sim_tables_tunnel(const struct sim_tables *tables, const char *name)
{
	const struct sim_tunnel *tunnel = find_tunnel(tables, name);

	return tunnel ? tunnel->action : NULL;
}

bool sim_tables_set(struct sim_tables *tables, const struct entry_match *match,
                    const struct entry_action *action)
{
	if (match->table == ENTRY_FILTER)
		return set_filter(tables, match, action);
	if (match->table == ENTRY_TUNNEL)
		return set_tunnel(tables, match->tunnel, action);
	if (match->table == ENTRY_VLAN) /* a walk's packets are never switched by VLAN */
		return true;
	uint64_t key = key_of_match(match);
	struct sim_entry *entry = find(tables, key);

	if (!entry) {
		entry = memory_zeroed(sizeof *entry);
		entry->key = key;
		HASH_ADD(hh, tables->entries, key, sizeof key, entry);
		HASH_KEEP_SPARSE(tables->entries);
		if (match->table == ENTRY_ROUTE)
			tables->routes_of_length[match->prefix.length]++;
	}
	return replace(&entry->action, action);
}

bool sim_tables_delete(struct sim_tables *tables, const struct entry_match *match)
{
	if (match->table == ENTRY_FILTER)
		return delete_filter(tables, match);
	if (match->table == ENTRY_TUNNEL)
		return delete_tunnel(tables, find_tunnel(tables, match->tunnel));
	if (match->table == ENTRY_VLAN)
		return true;
	struct sim_entry *entry = find(tables, key_of_match(match));

	if (!entry)
		return false;
	if (match->table == ENTRY_ROUTE)
		tables->routes_of_length[match->prefix.length]--;
	HASH_DEL(tables->entries, entry);
	free(entry->action);
	free(entry);
	return true;
}

void sim_tables_clear(struct sim_tables *tables)
{
	struct sim_entry *entry = tables->entries;
	struct sim_tunnel *tunnel = tables->tunnels;

	HASH_CLEAR(hh, tables->entries);
	for (struct sim_entry *next; entry; entry = next) {
		next = entry->hh.next;
		free(entry->action);
		free(entry);
	}
	HASH_CLEAR(hh, tables->tunnels);
	for (struct sim_tunnel *next; tunnel; tunnel = next) {
		next = tunnel->hh.next;
		free(tunnel->action);
		free(tunnel);
	}
	for (struct sim_filter *filter = tables->filters, *next; filter; filter = next) {
		next = filter->next;
		free_filter(filter);
	}
	*tables = (struct sim_tables){0};
}

const struct sim_action *sim_tables_label(const struct sim_tables *tables, uint32_t space,
                                          uint32_t label)
{
	const struct sim_entry *entry = find(tables, key_of(ENTRY_LABEL, space, label));

	return entry ? entry->action : NULL;
}

const struct sim_action *sim_tables_route(const struct sim_tables *tables, uint32_t address)
{
	for (int length = 32; length >= 0; length--) {
		if (!tables->routes_of_length[length])
			continue;
		const struct sim_entry *entry =
			find(tables, key_of(ENTRY_ROUTE, length, address & prefix_mask(length)));
		if (entry)
			return entry->action;
	}
	return NULL;
}

static bool program_takes(const struct filter_program *program, struct sim_flow flow)
{
	uint8_t packet[SIM_IPV4_HEADER + SIM_UDP_HEADER];
	struct writer writer = writer_of(packet, sizeof packet);

	sim_write_headers(&writer,
	                  &(struct sim_headers){flow.source, flow.destination, IPPROTO_UDP,
	                                        .ttl = 64, .source_port = FLOW_SOURCE_PORT,
	                                        .destination_port = FLOW_DESTINATION_PORT},
	                  0);
	return program->extended ? (uint32_t)ebpf_run(program->instructions, packet, writer.length)
	                         : pcap_run(program->instructions, packet, writer.length);
}

static bool rule_takes(const struct filter_rule *rule, unsigned port, struct sim_flow flow)
{
	bool fields_fit = rule->vid <= 0 && rule->dscp <= 0 &&
	                  (rule->protocol < 0 || rule->protocol == IPPROTO_UDP) &&
	                  range_contains(rule->source_ports, FLOW_SOURCE_PORT) &&
	                  range_contains(rule->destination_ports, FLOW_DESTINATION_PORT);

	return fields_fit && (rule->ports & PORT_BIT(port)) &&
	       prefix_contains(rule->source, flow.source) &&
	       prefix_contains(rule->destination, flow.destination) &&
	       (!rule->program.count || program_takes(&rule->program, flow));
}

const struct sim_action *sim_tables_filter(const struct sim_tables *tables, unsigned list,
                                           unsigned port, struct sim_flow flow)
{
	for (const struct sim_filter *filter = tables->filters; filter; filter = filter->next)
		if (filter->match.filter.list == list && rule_takes(&filter->rule, port, flow))
			return filter->action;
	return NULL;
}
