/* `show ospf database`, a page at a time. */
#include "base/memory.h"
#include "ctrl/ospf/instance.h"
#include "ctrl/ospf/show.h"

enum { MAX_ROWS = 1000 };

/* In the order of their numbers, without those that OSPFv2 here lacks. */
static const char *const type_names[] = {"router",       "network",   "summary",
                                         "asbr-summary", "external",  "opaque-link",
                                         "opaque-area",  "opaque-as", NULL};

static unsigned type_position(unsigned type)
{
	return lsa_type_is_opaque(type) ? type - LSA_OPAQUE_LINK + LSA_EXTERNAL : type - LSA_ROUTER;
}

struct query {
	uint32_t type, id, router, limit;
	const char *after;
};

const struct kind ospf_database_parameters = {
	.name = "show ospf database",
	.size = sizeof(struct query),
	.defaults = &(struct query){UNSET, UNSET, UNSET, MAX_ROWS},
	.keys =
		(const struct key[]){
			{KEY("type", VALUE_CHOICE, struct query, type, "only LSAs of this type"),
                         .choices = type_names},
			{KEY("id", VALUE_ADDRESS, struct query, id, "only this link state ID")},
			{KEY("router", VALUE_ADDRESS, struct query, router,
                             "only what this router advertises")},
			{KEY("limit", VALUE_NUMBER, struct query, limit, "rows in a page"),
                         .min = 1, .max = MAX_ROWS},
			{KEY("after", VALUE_TEXT, struct query, after, "where a page starts"),
                         .max = 2 * sizeof(struct lsa_key)},
			{0},
		},
};

const struct column ospf_database_columns[] = {
	{"type", VALUE_NAME},
	{"id", VALUE_ADDRESS},
	{"router", VALUE_ADDRESS},
	{"port", VALUE_NAME},
	{"sequence", VALUE_TEXT},
	{"age", VALUE_NUMBER},
	{"checksum", VALUE_TEXT},
	{"length", VALUE_NUMBER},
	{"links", VALUE_TEXT, .detail = true},
	{"mask", VALUE_ADDRESS},
	{"routers", VALUE_ADDRESS, .detail = true},
	{"metric", VALUE_NUMBER},
	{"metric-type", VALUE_NUMBER, .detail = true},
	{"forwarding-address", VALUE_ADDRESS, .detail = true},
	{"tag", VALUE_NUMBER, .detail = true},
	{0},
};

static json_t *links_of(struct reader body)
{
	static const char *const types[] = {"unknown", "point-to-point", "transit", "stub",
	                                    "virtual"};
	json_t *links = json_array();
	struct router_link link;

	for (struct router_lsa lsa = router_lsa_read(body); router_lsa_next(&lsa, &link);)
		json_array_append_new(
			links, json_pack("{ss ss ss si}", "type",
		                         types[link.type < ARRAY_SIZE(types) ? link.type : 0], "id",
		                         ipv4_text(link.id).text, "data", ipv4_text(link.data).text,
		                         "metric", link.metric));
	return json_pack("{so}", "links", links);
}

static json_t *network_of(struct reader body)
{
	struct network_lsa lsa = network_lsa_read(body);
	json_t *routers = json_array();

	while (lsa.routers.left)
		json_array_append_new(routers, json_string(ipv4_text(read_u32(&lsa.routers)).text));
	return json_pack("{ss so}", "mask", ipv4_text(lsa.mask).text, "routers", routers);
}

static json_t *destination_of(enum lsa_type type, struct reader body)
{
	struct destination_lsa lsa = destination_lsa_read(type, body);
	json_t *contents =
		json_pack("{ss si so*}", "mask", ipv4_text(lsa.mask).text, "metric", lsa.metric,
	                  "forwarding-address", ospf_address_json(lsa.forwarding_address));

	if (type == LSA_EXTERNAL) {
		report_counter(contents, "metric-type", 1 + lsa.type_2);
		report_counter(contents, "tag", lsa.tag);
	}
	return contents;
}

static json_t *row_of(const struct ospf *ospf, const struct lsa *lsa)
{
	struct lsa_header header = ospf_lsa_header(ospf, lsa);
	const struct lsa_key *key = &header.key;
	const char *port = ospf->node->layout->ports[key->port].device.name;
	json_t *row = json_pack(
		"{ss ss ss ss* ss si ss si}", "type", type_names[type_position(key->type)], "id",
		ipv4_text(key->id).text, "router", ipv4_text(key->router).text, "port",
		key->type == LSA_OPAQUE_LINK ? port : NULL, "sequence",
		short_text("0x%08x", (uint32_t)header.sequence).text, "age", header.age, "checksum",
		short_text("0x%04x", header.checksum).text, "length", header.length);

	if (key->type == LSA_ROUTER)
		json_object_update_new(row, links_of(lsa_body(lsa)));
	else if (key->type == LSA_NETWORK)
		json_object_update_new(row, network_of(lsa_body(lsa)));
	else if (!lsa_type_is_opaque(key->type))
		json_object_update_new(row, destination_of(key->type, lsa_body(lsa)));
	return row;
}

/* An LSA's key in bytes that sort. In hexadecimal it is the cursor. */
struct place {
	uint8_t bytes[sizeof(struct lsa_key)];
	const struct lsa *lsa;
};

static struct place place_of(const struct lsa *lsa)
{
	struct place place = {.lsa = lsa};
	struct writer writer = writer_of(place.bytes, sizeof place.bytes);

	write_u16(&writer, lsa->header.key.type);
	write_u32(&writer, lsa->header.key.id);
	write_u32(&writer, lsa->header.key.router);
	write_u16(&writer, lsa->header.key.port);
	return place;
}

static int compare_places(const void *a, const void *b)
{
	return memcmp(a, b, sizeof(struct lsa_key));
}

static json_t *cursor_of(const struct place *place)
{
	struct reader words = reader_of(place->bytes, sizeof place->bytes);
	uint32_t first = read_u32(&words), second = read_u32(&words);

	return json_sprintf("%08x%08x%08x", first, second, read_u32(&words));
}

static bool matches(const struct query *query, const struct lsa_key *key)
{
	return (query->type == UNSET || query->type == type_position(key->type)) &&
	       (query->id == UNSET || query->id == key->id) &&
	       (query->router == UNSET || query->router == key->router);
}

/*
 * Leaves the first `wanted` matches from `start` in order in `places`, which has room for twice as
 * many, and returns how many there are. It never sorts the whole database.
 */
static size_t select_page(const struct ospf *ospf, const struct query *query,
                          const struct place *start, struct place *places, size_t wanted)
{
	bool cut = false;
	size_t count = 0;

	for (unsigned type = 0; type < LSA_TYPE_COUNT; type++)
		LSA_FOREACH(lsa, ospf, type) {
			struct place place = place_of(lsa);
			if (!matches(query, &lsa->header.key) ||
			    compare_places(&place, start) < 0 ||
			    (cut && compare_places(&place, &places[wanted - 1]) > 0))
				continue;
			places[count++] = place;
			if (count < 2 * wanted)
				continue;
			qsort(places, count, sizeof *places, compare_places);
			count = wanted;
			cut = true;
		}
	qsort(places, count, sizeof *places, compare_places);
	return count < wanted ? count : wanted;
}

json_t *ospf_show_database(struct request *request)
{
	const struct query *query = (void *)request->draft.object;
	const struct ospf *ospf = request->node->ospf;
	struct place start = {0};
	size_t size, wanted = query->limit + 1; /* the last is the next page's first */

	if (query->after && !hex_parse(query->after, start.bytes, sizeof start.bytes, &size)) {
		request->code = API_INVALID_PARAMETERS;
		error_set(&request->error, "after: give the \"next\" of the page before");
		return NULL;
	}

	struct place *places = memory_zeroed(2 * wanted * sizeof *places);
	size_t count = select_page(ospf, query, &start, places, wanted);
	json_t *rows = json_array();
	json_t *next = count == wanted ? cursor_of(&places[--count]) : NULL;

	for (size_t i = 0; i < count; i++)
		json_array_append_new(rows, row_of(ospf, places[i].lsa));
	free(places);
	return json_pack("{so so*}", "rows", rows, "next", next);
}
