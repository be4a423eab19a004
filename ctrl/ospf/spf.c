#include "ctrl/ospf/spf.h"

#include "base/memory.h"
#include "ctrl/ospf/port.h"

/* Up to this length, reading an LSA again costs less than sorting its links. */
enum { SHORT_LSA_BYTES = 512 };

static uint64_t rank(struct path path)
{
	return (uint64_t)path.via << 32 | path.port;
}

void next_hops_add(struct next_hops *hops, struct path path)
{
	for (unsigned i = 0; i < hops->count; i++) {
		struct path held = hops->paths[i];
		if (rank(held) == rank(path))
			return;
		if (rank(held) > rank(path)) {
			hops->paths[i] = path;
			path = held;
		}
	}
	if (hops->count < DATAPLANE_MAX_PATHS)
		hops->paths[hops->count++] = path;
}

void next_hops_merge(struct next_hops *hops, const struct next_hops *more)
{
	for (unsigned i = 0; i < more->count; i++)
		next_hops_add(hops, more->paths[i]);
}

/* Step 3: at one distance networks come first, or some equal-cost paths would be missed. */
static int compare(const struct vertex *a, const struct vertex *b)
{
	if (a->distance != b->distance)
		return a->distance < b->distance ? -1 : 1;
	if (a->key.type != b->key.type)
		return a->key.type == LSA_NETWORK ? -1 : 1;
	return (a->key.id > b->key.id) - (a->key.id < b->key.id);
}

RB_PROTOTYPE_INTERNAL(candidate_tree, vertex, link, compare, __attribute__((unused)) static)
RB_GENERATE_INTERNAL(candidate_tree, vertex, link, compare, __attribute__((unused)) static)

static struct vertex *find(const struct spf_tree *tree, enum lsa_type type, uint32_t id)
{
	struct lsa_key key = {type, .id = id};
	struct vertex *vertex;

	LSA_HASH_FIND(tree->ospf, tree->by_key, &key, vertex);
	return vertex;
}

static void add_vertex(struct spf_tree *tree, const struct ospf *ospf, struct lsa *lsa)
{
	const struct lsa_key *key = &lsa->header.key;
	struct vertex *vertex = key->type == LSA_NETWORK ? find(tree, key->type, key->id) : NULL;

	if (vertex) { /* the address has passed to another router, and the old LSA lingers */
		if (ospf_lsa_header(ospf, lsa).age < ospf_lsa_header(ospf, vertex->lsa).age)
			vertex->lsa = lsa;
		return;
	}
	vertex = &tree->vertices[tree->count++];
	vertex->key = (struct lsa_key){key->type, .id = key->id};
	vertex->lsa = lsa;
	LSA_HASH_ADD(tree->ospf, tree->by_key, key, vertex);
}

static void gather_vertices(struct spf_tree *tree, const struct ospf *ospf)
{
	size_t most = HASH_COUNT(ospf->database.tables[LSA_ROUTER]) +
	              HASH_COUNT(ospf->database.tables[LSA_NETWORK]);

	*tree = (struct spf_tree){ospf, memory_zeroed((most + 1) * sizeof *tree->vertices)};
	for (unsigned type = LSA_ROUTER; type <= LSA_NETWORK; type++)
		LSA_FOREACH(lsa, ospf, type) {
			lsa->reached = false;
			if (!lsa_is_flushed(lsa) &&
			    (type == LSA_NETWORK || lsa->header.key.id != ospf->settings.router_id))
				add_vertex(tree, ospf, lsa);
		}
}

/* The type of vertex at a link's other end; 0 for none. */
static enum lsa_type far_end(const struct router_link *link)
{
	if (link->type == LINK_POINT_TO_POINT || link->type == LINK_VIRTUAL)
		return LSA_ROUTER;
	return link->type == LINK_TRANSIT ? LSA_NETWORK : 0;
}

static uint64_t end_of(enum lsa_type type, uint32_t id)
{
	return (uint64_t)type << 32 | id;
}

static int compare_ends(const void *first, const void *second)
{
	const uint64_t *a = first, *b = second;

	return (*a > *b) - (*a < *b);
}

static void sort_ends(struct spf_tree *tree, struct vertex *vertex)
{
	struct reader body = lsa_body(vertex->lsa);
	struct router_link link;

	vertex->ends = memory_resize(NULL, body.left / sizeof(uint32_t) * sizeof *vertex->ends);
	if (vertex->key.type == LSA_NETWORK)
		for (struct reader routers = network_lsa_read(body).routers; routers.left;)
			vertex->ends[vertex->end_count++] = end_of(LSA_ROUTER, read_u32(&routers));
	else
		for (struct router_lsa lsa = router_lsa_read(body); router_lsa_next(&lsa, &link);)
			vertex->ends[vertex->end_count++] = end_of(far_end(&link), link.id);
	qsort(vertex->ends, vertex->end_count, sizeof *vertex->ends, compare_ends);
	tree->links_read += vertex->end_count;
}

static bool links_back(struct spf_tree *tree, struct vertex *vertex, const struct lsa_key *parent)
{
	struct router_link link;

	if (vertex->lsa->header.length > SHORT_LSA_BYTES) {
		uint64_t end = end_of(parent->type, parent->id);
		if (!vertex->ends)
			sort_ends(tree, vertex);
		return bsearch(&end, vertex->ends, vertex->end_count, sizeof end, compare_ends);
	}
	if (vertex->key.type == LSA_NETWORK)
		return ospf_routers_include(network_lsa_read(lsa_body(vertex->lsa)).routers,
		                            parent->id);
	for (struct router_lsa lsa = router_lsa_read(lsa_body(vertex->lsa));
	     router_lsa_next(&lsa, &link); tree->links_read++)
		if (far_end(&link) == parent->type && link.id == parent->id)
			return true;
	return false;
}

/* Step 2 (b) and (c): the vertex that a link leads to, if it is still worth looking at. */
static struct vertex *follow(struct spf_tree *tree, const struct lsa_key *parent,
                             enum lsa_type type, uint32_t id)
{
	struct vertex *vertex = type ? find(tree, type, id) : NULL;

	return vertex && vertex->state != VERTEX_IN_TREE && links_back(tree, vertex, parent)
	               ? vertex
	               : NULL;
}

/* Step 2 (d) */
static void offer(struct spf_tree *tree, struct vertex *vertex, uint64_t distance,
                  const struct next_hops *hops)
{
	if (!vertex || !hops->count)
		return;
	if (vertex->state == VERTEX_CANDIDATE) {
		if (distance == vertex->distance)
			next_hops_merge(&vertex->next_hops, hops);
		if (distance >= vertex->distance)
			return;
		RB_REMOVE(candidate_tree, &tree->candidates, vertex);
	}
	vertex->state = VERTEX_CANDIDATE;
	vertex->distance = distance;
	vertex->next_hops = *hops;
	RB_INSERT(candidate_tree, &tree->candidates, vertex);
}

/* From the adjacencies as they are, since MinLSInterval may be holding our own LSA back. */
static void expand_root(struct spf_tree *tree, const struct ospf *ospf)
{
	struct lsa_key root = {LSA_ROUTER, .id = ospf->settings.router_id};
	struct ospf_link link;

	PORT_SET_FOREACH(number, ospf->port_numbers)
		if (ospf_port_link(ospf->ports[number], &link))
			offer(tree,
			      follow(tree, &root, link.multi_access ? LSA_NETWORK : LSA_ROUTER,
			             link.link_id),
			      link.cost, &(struct next_hops){1, {{number, link.remote_address}}});
}

static void expand_router(struct spf_tree *tree, const struct vertex *router)
{
	struct router_link link;

	for (struct router_lsa lsa = router_lsa_read(lsa_body(router->lsa));
	     router_lsa_next(&lsa, &link);)
		offer(tree, follow(tree, &router->key, far_end(&link), link.id),
		      router->distance + link.metric, &router->next_hops);
}

/* 16.1.1: across a network of our own, the next hop is the router's address on it. */
static struct next_hops hops_across(struct spf_tree *tree, const struct vertex *network,
                                    const struct vertex *router)
{
	struct next_hops hops = {0};
	struct router_link link;

	for (unsigned i = 0; i < network->next_hops.count; i++) {
		struct path path = network->next_hops.paths[i];
		struct prefix subnet = tree->ospf->ports[path.port]->layout.role.address;
		if (path.via) {
			next_hops_add(&hops, path);
			continue;
		}
		for (struct router_lsa lsa = router_lsa_read(lsa_body(router->lsa));
		     router_lsa_next(&lsa, &link); tree->links_read++)
			if (link.type == LINK_TRANSIT && link.id == network->key.id &&
			    prefix_has_host(subnet, link.data) && link.data != subnet.address)
				next_hops_add(&hops, (struct path){path.port, link.data});
	}
	return hops;
}

static void expand_network(struct spf_tree *tree, const struct vertex *network)
{
	for (struct reader routers = network_lsa_read(lsa_body(network->lsa)).routers;
	     routers.left;) {
		struct vertex *router = follow(tree, &network->key, LSA_ROUTER, read_u32(&routers));
		if (!router || router->listed_by == network)
			continue;
		router->listed_by = network;

		struct next_hops hops = hops_across(tree, network, router);
		offer(tree, router, network->distance, &hops);
	}
}

void spf_tree_build(struct spf_tree *tree, const struct ospf *ospf)
{
	gather_vertices(tree, ospf);
	expand_root(tree, ospf);
	for (struct vertex *nearest; (nearest = RB_MIN(candidate_tree, &tree->candidates));) {
		RB_REMOVE(candidate_tree, &tree->candidates, nearest);
		nearest->state = VERTEX_IN_TREE;
		nearest->lsa->reached = true;
		if (nearest->key.type == LSA_ROUTER)
			expand_router(tree, nearest);
		else
			expand_network(tree, nearest);
	}
}

void spf_tree_free(struct spf_tree *tree)
{
	HASH_CLEAR(hh, tree->by_key);
	for (size_t i = 0; i < tree->count; i++)
		free(tree->vertices[i].ends);
	free(tree->vertices);
}

const struct vertex *spf_tree_router(const struct spf_tree *tree, uint32_t id, uint8_t flags)
{
	const struct vertex *vertex = find(tree, LSA_ROUTER, id);

	if (!vertex || vertex->state != VERTEX_IN_TREE)
		return NULL;
	return (router_lsa_read(lsa_body(vertex->lsa)).flags & flags) == flags ? vertex : NULL;
}
