/*
 * Whatever decodes is encoded to the same again, and no database trips CSPF. The input is a row of
 * LSAs, each as its router, its instance, its length and its body.
 */
#include "base/memory.h"
#include "ctrl/te/cspf.h"
#include "ctrl/te/lsa.h"
#include "tests/fuzz/fuzzer.h"

static struct writer encode(const struct te_link *link, uint8_t bytes[TE_LSA_ROOM])
{
	struct writer writer = writer_of(bytes, TE_LSA_ROOM);

	te_link_encode(&writer, link);
	REQUIRE(!writer.failed);
	return writer;
}

static void require_round_trip(const struct te_link *link)
{
	uint8_t first[TE_LSA_ROOM], second[TE_LSA_ROOM];
	size_t length = encode(link, first).length;
	struct te_lsa again;
	struct error error;

	REQUIRE_DONE(te_lsa_decode(reader_of(first, length), &again, &error), error);
	REQUIRE(encode(&again.link, second).length == length && !memcmp(first, second, length));
}

static void take(struct te_database *database, uint32_t router, uint32_t instance,
                 struct reader body)
{
	struct te_lsa lsa;
	struct error error = {0};
	uint32_t identifier;

	if (!te_link_local_decode(body, &identifier, &error))
		require_reason(&error);
	if (!te_lsa_decode(body, &lsa, &error)) {
		require_reason(&error);
		return;
	}
	if (lsa.has_link)
		require_round_trip(&lsa.link);
	te_database_put(database, router, instance, lsa.router_address,
	                lsa.has_link ? &lsa.link : NULL);
}

static void compute(struct te_database *database, const struct cspf_request *request)
{
	struct cspf_result result;
	struct error error = {0};
	uint32_t parting;

	if (!cspf_compute(database, request, &result, &error)) {
		require_reason(&error);
		return;
	}
	for (unsigned i = 0; i < result.path_count; i++) {
		const struct cspf_path *path = &result.paths[i];
		REQUIRE(path->hop_count &&
		        path->hop_count <= (request->hop_limit ?: CSPF_MAX_HOPS));
		for (uint32_t j = 0; j < path->hop_count; j++) {
			REQUIRE(path->hops[j].available >= te_bandwidth_of(request->bandwidth));
			REQUIRE(!j || path->hops[j].from == path->hops[j - 1].router);
		}
	}
	if (cspf_explain_detour(database, request, &result.paths[0], &parting, &error))
		REQUIRE(parting < result.paths[0].hop_count);
	cspf_result_release(&result);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static const uint32_t third = 3;
	static const struct cspf_request requests[] = {
		{1, 2, .bandwidth = 1000000, .hop_limit = 2},
		{1, 2, .include = {&third, 1}, .exclude_any = 1},
		{1, 2, .disjoint = CSPF_NODE_DISJOINT},
		{1, 2, .disjoint = CSPF_SRLG_DISJOINT},
	};
	struct te_database database = {0};

	take(&database, 0, 0,
	     reader_of(data, size)); /* one LSA may be longer than a byte can say */
	for (struct reader input = reader_of(data, size); input.left;) {
		uint32_t router = read_u8(&input), instance = read_u8(&input);
		take(&database, router, instance, read_part(&input, read_u8(&input)));
	}
	for (size_t i = 0; i < ARRAY_SIZE(requests); i++)
		compute(&database, &requests[i]);
	te_database_clear(&database);
	return 0;
}
