#include "tests/support/testbed.h"

#include "base/memory.h"
#include "ctrl/forwarding/neighbor.h"
#include "ctrl/model/file.h"
#include "ctrl/switchlet/terms.h"
#include "tests/support/client.h"
#include "tests/support/require.h"
#include "tests/support/requote.h"

static const char sample[] =
	"router-id = '10.255.0.1';\n"
	"ports = (\n"
	"  { name = 'west'; type = 'tap'; device = 't0'; address = '10.0.0.1/24'; },\n"
	"  { name = 'east'; type = 'tap'; device = 't1'; address = '10.0.1.1/24';\n"
	"    bandwidth = '100M'; },\n"
	"  { name = 'north'; type = 'tap'; device = 't2'; address = '10.0.2.1/24';\n"
	"    label-space = 'port'; } );\n"
	"neighbors = ( { address = '10.0.1.2'; mac = '02:00:00:00:01:02'; } );\n"
	"switchlets = (\n"
	"  { name = 'gold'; ports = ['west', 'east']; labels = '1000-1999';\n"
	"    bandwidth = '40M'; socket = 'gold.sock'; },\n"
	"  { name = 'blue'; labels = '2000-2999'; bandwidth = '30M';\n"
	"    socket = 'blue.sock'; } );\n"
	"labels = ( { in = 100; out = [200]; via = '10.0.1.2'; count = 2; } );\n"
	"routes = ( { prefix = '203.0.113.0/24'; out = [300]; via = '10.0.1.2'; } );\n"
	"vlans = ( { port = 'west'; vid = 10; to = 'east'; } );\n";

struct node *testbed_start(const char *config)
{
	struct node *node = node_create();
	struct host *host = fake_host_create();
	struct error error = {0};

	fake_host_set_config(host, config);
	REQUIRE_DONE(node_load(node, config, NULL, &error), error);
	REQUIRE_DONE(node_start(node, fake_dataplane_create(), host, &error), error);
	return node;
}

struct node *testbed_start_sample(void)
{
	char *config = requote(sample);
	struct node *node = testbed_start(config);

	free(config);
	return node;
}

void testbed_stop(struct node *node)
{
	struct dataplane *dataplane = node->dataplane;
	struct host *host = node->host;

	node_destroy(node);
	fake_dataplane_free(dataplane);
	fake_host_free(host);
}

char *testbed_print(const struct node *node)
{
	struct selection configured = selection_configured(&node->store);

	return file_print(&configured);
}

static json_t *record_json(const struct record *record)
{
	struct draft draft;

	record_unpack(record, &draft);
	return draft_to_json(&draft, 0, 0);
}

static json_t *objects(const struct store *store)
{
	json_t *all = json_object();

	for (unsigned kind = KIND_ROUTER + 1; kind < KIND_COUNT; kind++) {
		json_t *rows = json_array();
		STORE_FOREACH(record, store, kind)
			json_array_append_new(rows, json_pack("[so]", origin_name(record->origin),
			                                      record_json(record)));
		REQUIRE(json_array_size(rows) == store->counts[kind]);
		json_object_set_new(all, kinds[kind]->plural, rows);
	}
	STORE_FOREACH(record, store, KIND_ROUTER)
		json_object_update_new(all, record_json(record));
	json_object_del(all, "version"); /* a file implies it, and the API need not */
	return all;
}

static json_t *account(const struct layout *layout, const struct switchlet *switchlet)
{
	json_t *rows = json_pack("{si si}", "entries", switchlet->entries, "instructions",
	                         switchlet->instructions);

	for (unsigned kind = 0; kind < KIND_COUNT; kind++)
		json_object_set_new(rows, kinds[kind]->plural,
		                    json_integer(switchlet->objects[kind]));
	PORT_SET_FOREACH(port, switchlet->ports) {
		const struct share *share = &switchlet->shares[port];
		REQUIRE(share->reserved <= share->rate &&
		        share->held <= share->rate - share->reserved);
		REQUIRE(share->entries <= share->max_entries);
		json_object_set_new(
			rows, short_text("port %s", layout->ports[port].device.name).text,
			json_pack("{sI sI si}", "reserved", (json_int_t)share->reserved, "held",
		                  (json_int_t)share->held, "entries", share->entries));
	}
	for (const struct term *term = switchlet->terms; term; term = term->hh.next)
		json_object_set_new(
			rows,
			short_text("%s %s", kinds[term->key.kind]->name, term->key.name.text).text,
			json_pack("{si sI}", "users", term->users, "drawn",
		                  (json_int_t)term->drawn));
	for (unsigned i = 0; i < TENANT_MAX_NEXT_HOPS; i++)
		if (switchlet->next_hops[i].entries)
			json_object_set_new(rows, ipv4_text(switchlet->next_hops[i].address).text,
			                    json_integer(switchlet->next_hops[i].entries));
	return rows;
}

json_t *testbed_state(const struct node *node)
{
	json_t *ledger = json_object();

	for (const struct switchlet *each = node->layout->switchlets_by_name; each;
	     each = each->hh.next)
		json_object_set_new(ledger, each->name.text, account(node->layout, each));
	return json_pack("{so so so so}", "objects", objects(&node->store), "ledger", ledger,
	                 "dataplane", fake_dataplane_state(node->dataplane, node->layout), "host",
	                 json_deep_copy(node->host->state));
}

static void print_differences(const char *path, const json_t *expected, const json_t *found)
{
	if (json_equal(expected, found))
		return;
	if (!json_is_object(expected) || !json_is_object(found)) {
		fprintf(stderr, "%s\n  expected: ", path);
		json_dumpf(expected, stderr, JSON_ENCODE_ANY);
		fputs("\n  found:    ", stderr);
		json_dumpf(found, stderr, JSON_ENCODE_ANY);
		fputc('\n', stderr);
		return;
	}
	json_t *both = json_deep_copy(expected), *ignored;
	const char *key;

	json_object_update_new(both, json_deep_copy(found));
	json_object_foreach(both, key, ignored)
		print_differences(short_text("%s/%s", path, key).text,
		                  json_object_get(expected, key), json_object_get(found, key));
	json_decref(both);
}

bool testbed_state_is(const struct node *node, const json_t *expected)
{
	json_t *state = testbed_state(node);
	bool equal = json_equal(state, expected);

	print_differences("", expected, state);
	json_decref(state);
	return equal;
}

static void add_as_tenant(struct node *node, const struct record *record)
{
	struct client *tenant = client_open(node, record_owner(record).text);

	if (!client_call(tenant, short_text("add.%s", kinds[record->kind]->name).text,
	                 record_json(record)))
		requirement_broken(__FILE__, __LINE__, client_refusal(tenant));
	client_close(tenant);
}

static void learn(struct node *node, const struct record *record)
{
	json_t *neighbor = record_json(record);
	struct error error;
	uint32_t address;
	struct mac mac;

	REQUIRE(ipv4_parse(json_string_value(json_object_get(neighbor, "address")), &address,
	                   &error));
	REQUIRE(mac_parse(json_string_value(json_object_get(neighbor, "mac")), &mac, &error));
	int port = layout_port_towards(node->layout, ALL_PORTS, address, &error);
	REQUIRE_DONE(port >= 0, error);
	neighbor_learn(node, port, address, &mac);
	json_decref(neighbor);
}

bool testbed_equals_fresh(const struct node *node)
{
	char *config = testbed_print(node);
	struct node *fresh = testbed_start(config);

	for (unsigned kind = 0; kind < KIND_COUNT; kind++) {
		STORE_FOREACH(record, &node->store, kind) {
			if (record->origin == ORIGIN_TENANT)
				add_as_tenant(fresh, record);
			else if (record->origin == ORIGIN_ARP)
				learn(fresh, record);
		}
	}
	json_t *expected = testbed_state(fresh);
	bool equal = testbed_state_is(node, expected);

	json_decref(expected);
	testbed_stop(fresh);
	free(config);
	return equal;
}
