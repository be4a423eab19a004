#include "ctrl/forwarding/rib.h"

#include <stdlib.h>
#include <sys/param.h>

#include "base/bytes.h"
#include "base/memory.h"
#include "ctrl/commit.h"
#include "ctrl/forwarding/route.h"

static int compare_prefixes(struct prefix a, struct prefix b)
{
	return a.address != b.address ? (a.address > b.address) - (a.address < b.address)
	                              : (int)(a.length - b.length);
}

static int compare_routes(const void *a, const void *b)
{
	return compare_prefixes(((const struct learned_route *)a)->prefix,
	                        ((const struct learned_route *)b)->prefix);
}

static int compare_paths(const void *first, const void *second)
{
	const struct path *a = first, *b = second;

	return a->via != b->via ? (a->via > b->via) - (a->via < b->via) : (int)(a->port - b->port);
}

static struct record *pack(const struct layout *layout, enum origin origin,
                           struct learned_route *learned)
{
	struct draft draft;
	struct route_object *route = draft_start(&draft, &route_kind);
	uint32_t next_hops[DATAPLANE_MAX_PATHS] = {0};
	struct name ports[DATAPLANE_MAX_PATHS] = {0};

	qsort(learned->paths, learned->path_count, sizeof *learned->paths, compare_paths);
	for (unsigned i = 0; i < learned->path_count; i++) {
		next_hops[i] = learned->paths[i].via;
		ports[i] = name_of(layout->ports[learned->paths[i].port].device.name);
	}
	route->prefix = learned->prefix;
	route->forwarding.via = next_hops[0];
	route->port = ports[0];
	route->type = learned->type;
	route->metric = learned->metric;
	const void *given[] = {&route->prefix, &route->forwarding.via, &route->port, &route->type,
	                       &route->metric};
	for (size_t i = 0; i < sizeof given / sizeof *given; i++)
		draft_mark(&draft, given[i]);
	if (learned->path_count > 1) {
		route->next_hops = (struct list){next_hops, learned->path_count};
		route->next_ports = (struct list){ports, learned->path_count};
		draft_mark(&draft, &route->next_hops);
		draft_mark(&draft, &route->next_ports);
	}
	return record_pack(&draft, origin, 0);
}

static struct prefix prefix_of(const struct record *record)
{
	return (struct prefix){load_be32(record->packed),
	                       load_be32(record->packed + sizeof(uint32_t))};
}

struct record *rib_take_back(struct node *node, struct prefix prefix)
{
	struct record *route = route_find(&node->routes_aside, prefix);
	struct error ignored;
	struct plan plan;

	if (!route)
		return NULL;
	store_remove(&node->routes_aside, route);
	if (entry_plan(node->layout, route, &plan, &ignored))
		return route;
	free(route); /* its port has gone */
	return NULL;
}

void rib_set_aside(struct node *node, const struct record *route)
{
	free(rib_take_back(node, prefix_of(route)));
	store_insert(&node->routes_aside, record_copy(route));
}

/* A port may have been readdressed since the protocol last ran. */
static bool is_usable(const struct layout *layout, const struct record *route)
{
	struct error ignored;
	struct plan plan;

	if (!entry_plan(layout, route, &plan, &ignored))
		return false;
	for (unsigned i = 0; i < plan.action.path_count; i++) {
		struct path path = plan.action.paths[i];
		if (!layout_port_is_unnumbered(layout, path.port) &&
		    !prefix_has_host(layout->ports[path.port].role.address, path.via))
			return false;
	}
	return true;
}

const struct record *rib_in_force(const struct node *node, const struct record *record)
{
	const struct record *learned = record->origin == ORIGIN_CONNECTED
	                                       ? route_find(&node->routes_aside, prefix_of(record))
	                                       : NULL;
	struct draft draft;

	if (!learned)
		return record;

	const struct route_object *connected = record_unpack(record, &draft);
	int port = layout_port_named(node->layout, connected->port.text, NULL);
	return port >= 0 && !node->ports[port].status.up && is_usable(node->layout, learned)
	               ? learned
	               : record;
}

/* The connected route of a port, or NULL. */
static const struct record *connected_route(const struct node *node, unsigned port)
{
	const struct record *route =
		route_find(&node->store, prefix_network(node->layout->ports[port].role.address));

	return route && route->origin == ORIGIN_CONNECTED ? route : NULL;
}

static void install_again(struct node *node, const struct record *route)
{
	struct error error = {0};

	if (!route_kind.install(node, node->layout, route, &error) ||
	    !entries_follow_routes(node, &error))
		node_log(node, LOG_LEVEL_ERROR, "route %s: %s", prefix_text(prefix_of(route)).text,
		         error.message);
}

void rib_link_changed(struct node *node, unsigned port)
{
	const struct record *route = connected_route(node, port);

	if (route && route_find(&node->routes_aside, prefix_of(route)))
		install_again(node, route);
}

static void renew_stand_ins(struct node *node, const struct store *former_aside)
{
	PORT_SET_FOREACH(port, node->layout->port_numbers) {
		const struct record *route =
			node->ports[port].status.up ? NULL : connected_route(node, port);
		if (!route)
			continue;

		struct edit edit = {route_find(former_aside, prefix_of(route)),
		                    route_find(&node->routes_aside, prefix_of(route))};
		if (edit_record(&edit) && edit_differs(&edit))
			install_again(node, route);
	}
}

/* One difference between the table and what the protocol wants. Either may be NULL. */
struct step {
	struct record *existing, *fresh;
};

/* In the order in which they are taken: what makes room, and then additions by type. */
enum { RANK_REMOVAL, RANK_CHANGE, RANK_ADDITION, RANKS = RANK_ADDITION + ROUTE_EXTERNAL_2 + 1 };

struct steps {
	struct step *items;
	size_t count, capacity;
};

static void add_step(struct steps *steps, struct step step)
{
	steps->items = memory_grow(steps->items, &steps->capacity, steps->count, sizeof step);
	steps->items[steps->count++] = step;
}

static void offer(struct node *node, struct steps ranked[RANKS], struct step step,
                  enum route_type type)
{
	const struct record *existing = step.existing;

	if (existing && (existing->origin == ORIGIN_LSP || existing->origin == ORIGIN_CONNECTED))
		rib_set_aside(node, step.fresh);
	if (existing &&
	    (existing->origin != step.fresh->origin || records_equal(existing, step.fresh)))
		free(step.fresh);
	else
		add_step(&ranked[existing ? RANK_CHANGE : RANK_ADDITION + type], step);
}

static struct steps list_steps(struct node *node, enum origin origin, struct learned_route *routes,
                               size_t count)
{
	struct record *record = store_first(&node->store, KIND_ROUTE);
	struct steps ranked[RANKS] = {0}, all = {0};

	if (count)
		qsort(routes, count, sizeof *routes, compare_routes);
	for (size_t i = 0; record || i < count;) { /* the store is in the same order */
		int order = !record      ? 1
		            : i == count ? -1
		                         : compare_prefixes(prefix_of(record), routes[i].prefix);
		struct record *existing = order <= 0 ? record : NULL;
		record = existing ? store_next(record) : record;
		if (order >= 0) {
			struct learned_route *route = &routes[i++];
			offer(node, ranked,
			      (struct step){existing, pack(node->layout, origin, route)},
			      route->type);
		} else if (existing && existing->origin == origin) {
			add_step(&ranked[RANK_REMOVAL], (struct step){existing});
		}
	}
	for (unsigned rank = 0; rank < RANKS; rank++) {
		for (size_t i = 0; i < ranked[rank].count; i++)
			add_step(&all, ranked[rank].items[i]);
		free(ranked[rank].items);
	}
	return all;
}

static bool try_steps(struct node *node, enum origin origin, const struct step *steps, size_t count,
                      struct error *error)
{
	struct change change;

	*error = (struct error){0};
	change_start(&change, &node->store, origin);
	change.learned = true;
	for (size_t i = 0; i < count; i++) {
		if (steps[i].existing)
			change_remove(&change, steps[i].existing);
		if (steps[i].fresh)
			change_insert(&change, record_copy(steps[i].fresh), error);
	}
	return commit(node, &change, NULL, error);
}

/*
 * All at once if they fit. Otherwise a batch halves when it is refused and doubles when it is not,
 * which finds every step that fits in linear time. Returns how many did not, and why the first.
 */
static size_t take_steps(struct node *node, enum origin origin, const struct steps *steps,
                         struct error *why)
{
	size_t refused = 0;
	struct error error;

	for (size_t done = 0, batch = steps->count; done < steps->count;) {
		const struct step *next = &steps->items[done];
		batch = MIN(batch, steps->count - done);
		if (try_steps(node, origin, next, batch, &error)) {
			done += batch;
			batch *= 2;
		} else if (batch > 1) {
			batch /= 2;
		} else {
			if (!refused++)
				*why = error;
			if (next->existing) /* its old next hops may loop */
				try_steps(node, origin, &(struct step){next->existing}, 1, &error);
			done++;
		}
	}
	return refused;
}

static void note_refusals(struct node *node, enum origin origin, size_t refused,
                          const struct error *why)
{
	if (refused && !node->routes_refused)
		node_log(node, LOG_LEVEL_ERROR, "%zu of the routes from %s did not fit: %s",
		         refused, origin_name(origin), why->message);
	else if (!refused && node->routes_refused)
		node_log(node, LOG_LEVEL_INFO, "all routes from %s fit again", origin_name(origin));
	node->routes_refused = refused;
}

void rib_replace(struct node *node, enum origin origin, struct learned_route *routes, size_t count)
{
	struct store former_aside = node->routes_aside;
	struct error error = {0};

	node->routes_aside = (struct store){0};

	struct steps steps = list_steps(node, origin, routes, count);
	size_t refused = take_steps(node, origin, &steps, &error);
	note_refusals(node, origin, refused, &error);
	renew_stand_ins(node, &former_aside);
	store_free(&former_aside);
	if (steps.count && !entries_follow_routes(node, &error))
		node_log(node, LOG_LEVEL_ERROR, "while following routes: %s", error.message);
	for (size_t i = 0; i < steps.count; i++)
		free(steps.items[i].fresh);
	free(steps.items);
}
