#include "tests/unit/te/model.h"

#include <sys/param.h>

#include "base/memory.h"
#include "tests/support/random.h"

static struct model_end random_end(uint64_t *seed, unsigned router, unsigned metrics)
{
	struct model_end end = {.router = router};

	end.is_advertised = random_below(seed, 30);
	end.is_optical = !random_below(seed, 40);
	end.metric = random_below(seed, 100) ? random_below(seed, metrics) : UINT32_MAX;
	end.colors = random_below(seed, 16);
	end.colors |= random_below(seed, 8);
	end.srlgs = random_below(seed, 3) ? 0 : 1u << random_below(seed, MODEL_SRLGS);
	end.srlgs |= random_below(seed, 9) ? 0 : 1u << random_below(seed, MODEL_SRLGS);
	end.protection = random_below(seed, TE_PROTECTION_COUNT);
	end.max_lsp = random_below(seed, 8) ? MODEL_RESERVABLE : random_below(seed, 60);
	for (unsigned i = 0, left = MODEL_RESERVABLE; i < TE_PRIORITIES; i++)
		end.unreserved[i] = left -= random_below(seed, left / 3 + 1);
	return end;
}

struct model model_random(uint64_t *seed)
{
	struct model model = {.router_count = 3 + random_below(seed, MODEL_MAX_ROUTERS - 2)};
	unsigned count = model.router_count;
	unsigned metrics = random_below(seed, 2) ? 3 : 30; /* few, so that there are ties */

	model.link_count = count + random_below(seed, MODEL_MAX_LINKS - count + 1);
	model.unreachable = random_below(seed, 10) ? 0 : 1u << random_below(seed, count);
	for (unsigned i = 0; i < model.link_count; i++) {
		struct model_link *link = &model.links[i];
		uint32_t taken = 0;
		link->kind = random_below(seed, 9) / 4;
		link->end_count = 2 + (link->kind == MODEL_NETWORK ? random_below(seed, 3) : 0);
		link->end_count = MIN(link->end_count, count);
		for (unsigned end = 0; end < link->end_count;) {
			unsigned router = random_below(seed, count);
			if (!(taken >> router & 1))
				link->ends[end++] = random_end(seed, router, metrics);
			taken |= 1u << router;
		}
	}
	return model;
}

static struct te_ends ends_of(const struct model_link *link, unsigned number, unsigned end)
{
	if (link->kind == MODEL_NETWORK)
		return (struct te_ends){TE_MULTI_ACCESS, model_address(number, 0),
		                        .local_addresses = {model_address(number, end)}};

	struct te_ends ends = {TE_POINT_TO_POINT, model_router_id(link->ends[!end].router)};
	if (link->kind == MODEL_NUMBERED) {
		ends.local_addresses[0] = model_address(number, end);
		ends.remote_addresses[0] = model_address(number, !end);
	} else {
		ends.local_identifier = model_identifier(number, end);
		ends.remote_identifier = model_identifier(number, !end);
	}
	return ends;
}

static void load_end(const struct model_link *model, unsigned number, unsigned index,
                     struct te_database *database)
{
	const struct model_end *end = &model->ends[index];
	struct te_descriptor descriptor = {end->is_optical ? TE_LSC : TE_PSC_1};
	uint32_t srlgs[MODEL_SRLGS];
	struct te_link link = {ends_of(model, number, index),
	                       .attributes = UINT32_MAX,
	                       .metric = end->metric,
	                       .colors = end->colors,
	                       .protection = 1u << end->protection,
	                       .reservable = te_bandwidth_of(MODEL_RESERVABLE * MEGABIT),
	                       .srlgs = srlgs,
	                       .descriptors = &descriptor,
	                       .descriptor_count = 1};

	for (unsigned i = 0; i < TE_PRIORITIES; i++) {
		link.unreserved[i] = te_bandwidth_of(end->unreserved[i] * MEGABIT);
		descriptor.max_lsp[i] =
			te_bandwidth_of(MIN(end->unreserved[i], end->max_lsp) * MEGABIT);
	}
	for (unsigned i = 0; i < MODEL_SRLGS; i++)
		if (end->srlgs >> i & 1)
			srlgs[link.srlg_count++] = i;
	te_database_put(database, model_router_id(end->router), model_identifier(number, index), 0,
	                &link);
}

static uint32_t router_bit(uint32_t router_id)
{
	return 1u << (router_id - model_router_id(0));
}

static bool reaches(void *model, uint32_t router_id)
{
	return !(((struct model *)model)->unreachable & router_bit(router_id));
}

void model_load(struct model *model, struct te_database *database, uint64_t *seed)
{
	unsigned order[MODEL_MAX_LINKS * MODEL_MAX_ENDS] = {0};
	unsigned count = model->link_count * MODEL_MAX_ENDS;

	*database = (struct te_database){.reaches = reaches, .context = model};
	for (unsigned i = 0; i < count; i++) {
		unsigned other = random_below(seed, i + 1);
		order[i] = order[other];
		order[other] = i;
	}
	for (unsigned i = 0; i < count; i++) {
		unsigned link = order[i] / MODEL_MAX_ENDS, end = order[i] % MODEL_MAX_ENDS;
		if (model->links[link].ends[end].is_advertised)
			load_end(&model->links[link], link, end, database);
	}
	for (unsigned i = 0; i < model->router_count; i++)
		te_database_put(database, model_router_id(i), 0, model_router_id(i), NULL);
}

static unsigned available_on(const struct model *model, const struct cspf_request *request,
                             struct model_hop hop)
{
	const struct model_end *end = &model->links[hop.link].ends[hop.near];
	const struct cspf_path *held = request->current.path;
	unsigned available = end->unreserved[request->priority];

	if (end->max_lsp < available)
		return end->max_lsp;
	for (uint32_t i = 0; held && i < held->hop_count; i++)
		if (held->hops[i].instance == model_identifier(hop.link, hop.near) &&
		    request->current.holding_priority <= request->priority)
			available += request->current.bandwidth / MEGABIT;
	return MIN(available, MODEL_RESERVABLE);
}

static bool is_avoided(const struct model *model, const struct cspf_request *request,
                       unsigned number, unsigned index)
{
	const struct model_link *link = &model->links[number];
	const struct model_end *end = &link->ends[index];
	bool avoided = !end->is_advertised || model->unreachable >> end->router & 1;

	for (uint32_t i = 0; i < request->avoid.count; i++)
		avoided |= request->avoid.items[i] == model_router_id(end->router);
	for (uint32_t i = 0; i < request->avoid_srlgs.count; i++)
		avoided |= end->srlgs >> request->avoid_srlgs.items[i] & 1;
	for (uint32_t i = 0; i < request->avoid_link_count; i++)
		avoided |= link->kind == MODEL_UNNUMBERED ? request->avoid_links[i].identifier ==
		                                                    model_identifier(number, index)
		                                          : request->avoid_links[i].address ==
		                                                    model_address(number, index);
	return avoided;
}

static bool may_take(const struct model *model, const struct cspf_request *request,
                     struct model_hop hop)
{
	const struct model_end *end = &model->links[hop.link].ends[hop.near];

	return !is_avoided(model, request, hop.link, hop.near) &&
	       !is_avoided(model, request, hop.link, hop.far) && !end->is_optical &&
	       end->protection >= request->protection && !(end->colors & request->exclude_any) &&
	       (!request->include_any || end->colors & request->include_any) &&
	       (end->colors & request->include_all) == request->include_all &&
	       available_on(model, request, hop) >= request->bandwidth / MEGABIT;
}

static bool passes_in_order(const struct model *model, const struct cspf_request *request,
                            const struct model_path *path)
{
	uint32_t next = 0, router = request->from;

	for (unsigned i = 0;; i++) {
		while (next < request->include.count && request->include.items[next] == router)
			next++;
		if (i == path->hop_count)
			return next == request->include.count;
		router = model_router_id(
			model->links[path->hops[i].link].ends[path->hops[i].far].router);
	}
}

static struct model_path extended(const struct model *model, const struct cspf_request *request,
                                  struct model_path path, struct model_hop hop)
{
	const struct model_end *ends = model->links[hop.link].ends;

	path.hops[path.hop_count++] = hop;
	path.metric += ends[hop.near].metric;
	path.available = MIN(path.available, available_on(model, request, hop));
	path.routers |= 1u << ends[hop.far].router;
	path.links |= 1u << hop.link;
	path.srlgs |= ends[hop.near].srlgs | ends[hop.far].srlgs;
	return path;
}

static void explore(const struct model *model, const struct cspf_request *request, unsigned router,
                    struct model_path path, struct model_paths *all)
{
	if (model_router_id(router) == request->to) {
		all->items = memory_grow(all->items, &all->capacity, all->count, sizeof path);
		if (passes_in_order(model, request, &path))
			all->items[all->count++] = path;
		return;
	}
	if (request->hop_limit && path.hop_count == request->hop_limit)
		return;
	for (unsigned i = 0; i < model->link_count; i++) {
		const struct model_link *link = &model->links[i];
		for (unsigned both = 0; both < link->end_count * link->end_count; both++) {
			struct model_hop hop = {i, both / link->end_count, both % link->end_count};
			unsigned next = link->ends[hop.far].router;
			if (link->ends[hop.near].router == router && !(path.routers >> next & 1) &&
			    !(path.links >> i & 1) && may_take(model, request, hop))
				explore(model, request, next, extended(model, request, path, hop),
				        all);
		}
	}
}

struct model_paths model_all_paths(const struct model *model, const struct cspf_request *request)
{
	struct model_path start = {.available = MODEL_RESERVABLE,
	                           .routers = router_bit(request->from)};
	struct model_paths all = {0};

	explore(model, request, request->from - model_router_id(0), start, &all);
	return all;
}

bool model_are_disjoint(const struct model_path *a, const struct model_path *b,
                        const struct cspf_request *request)
{
	uint32_t shared = router_bit(request->from) | router_bit(request->to);

	for (uint32_t i = 0; i < request->include.count; i++)
		shared |= router_bit(request->include.items[i]);
	return !(a->links & b->links) &&
	       (request->disjoint != CSPF_NODE_DISJOINT || !(a->routers & b->routers & ~shared)) &&
	       (request->disjoint != CSPF_SRLG_DISJOINT || !(a->srlgs & b->srlgs));
}
