#include "ctrl/forwarding/entries.h"

#include "ctrl/forwarding/rib.h"
#include "ctrl/forwarding/route.h"
#include "ctrl/node.h"
#include "ctrl/switchlet/divider.h"

bool forwarding_check(const struct forwarding *forwarding, struct error *error)
{
	const uint32_t *labels = forwarding->out.items;

	if (forwarding->via && forwarding->toward)
		return fail(error, "via and toward both say where it goes; give one");
	if (forwarding->entropy && (!forwarding->out.count || labels[0] < LABEL_FIRST_UNRESERVED))
		return fail(error, "entropy goes below a tunnel's label; give that first in out");
	if (forwarding->out.count && !forwarding->via && !forwarding->toward)
		return fail(error, "out needs via; give the next hop's address");
	for (uint32_t i = 0; i < forwarding->out.count; i++) {
		bool last = i + 1 == forwarding->out.count;
		if (labels[i] > LABEL_IMPLICIT_NULL && labels[i] < LABEL_FIRST_UNRESERVED)
			return fail(error, "out: label %u is reserved; give 0 to 3, or 16 and up",
			            labels[i]);
		if (labels[i] == LABEL_IMPLICIT_NULL && !last)
			return fail(error, "out: implicit null (3) stands for no label, so it can "
			                   "only be last; remove it");
		if (labels[i] == LABEL_ROUTER_ALERT &&
		    (last || labels[i + 1] == LABEL_IMPLICIT_NULL))
			return fail(error, "out: router alert (1) needs a label below it; add one");
	}
	return true;
}

static bool check_lsp(const struct forwarding *forwarding, const struct service *service,
                      struct error *error)
{
	if (forwarding->via || forwarding->toward || forwarding->out.count || forwarding->entropy ||
	    forwarding->ttl != UNSET)
		return fail(error, "an LSP has its own next hop and label; remove via, toward, "
		                   "out, entropy and ttl");
	if (service->contract.bandwidth || service->context.text[0])
		return fail(error, "an LSP has its own bandwidth; set it there");
	return service_check(service, error);
}

bool forwarding_check_ingress(const struct forwarding *forwarding, const struct service *service,
                              struct error *error)
{
	if (forwarding->lsp.text[0])
		return check_lsp(forwarding, service, error);
	if (!forwarding->via && !forwarding->toward)
		return fail(error, "via: 0.0.0.0 is no next hop; give a neighbour's address");
	return forwarding_check(forwarding, error) && service_check(service, error);
}

bool forwarding_step_prefix(struct prefix *prefix, struct error *error)
{
	if (prefix_last(*prefix) == UINT32_MAX)
		return fail(error, "the prefix would pass 255.255.255.255");
	prefix->address = prefix_last(*prefix) + 1;
	return true;
}

bool forwarding_step(struct forwarding *forwarding, struct error *error)
{
	if (!forwarding->out.count)
		return true;

	uint32_t *last = (uint32_t *)forwarding->out.items + forwarding->out.count - 1;
	if (*last == LABEL_MAX)
		return fail(error, "out would pass the highest label, %d", LABEL_MAX);
	*last += *last >= LABEL_FIRST_UNRESERVED;
	return true;
}

void forwarding_plan_labels(const struct layout *layout, const struct forwarding *forwarding,
                            struct entry_action *action)
{
	const uint32_t *labels = forwarding->out.items;

	action->pipe_ttl =
		forwarding->ttl == UNSET ? layout->pipe_ttl : forwarding->ttl == TTL_PIPE;
	action->entropy = forwarding->entropy;
	for (uint32_t i = 0; i < forwarding->out.count; i++)
		if (labels[i] != LABEL_IMPLICIT_NULL)
			action->labels[action->label_count++] = labels[i];
}

void forwarding_plan_path(struct plan *plan, struct path path)
{
	plan->action.type = ACTION_NEXT_HOP;
	plan->action.paths[plan->action.path_count++] = path;
	plan->out_ports = PORT_BIT(path.port);
}

bool forwarding_plan(const struct layout *layout, const struct forwarding *forwarding,
                     enum origin origin, struct plan *plan, struct error *error)
{
	struct entry_action *action = &plan->action;
	port_set visible = origin == ORIGIN_TENANT ? plan->switchlet->ports : ALL_PORTS;

	if (forwarding->lsp.text[0]) {
		action->type = ACTION_TUNNEL;
		memcpy(action->tunnel, forwarding->lsp.text, sizeof action->tunnel);
		return true;
	}
	forwarding_plan_labels(layout, forwarding, action);
	if (!forwarding->via) {
		action->type = forwarding->toward ? ACTION_UNREACHABLE : ACTION_LOOK_BELOW;
		plan->toward = forwarding->toward;
		plan->out_ports = plan->switchlet->ports;
		return true;
	}
	int port = layout_port_towards(layout, visible, forwarding->via, error);
	if (port < 0 || !divider_has_port(layout, plan->switchlet, port, error))
		return fail(error, "via: %s", error->message);
	forwarding_plan_path(plan, (struct path){port, forwarding->via});
	return origin != ORIGIN_TENANT || divider_may_send(layout, plan, error);
}

static bool plan_without_terms(const struct layout *layout, const struct record *record,
                               struct plan *plan, struct error *error)
{
	struct draft draft;

	*plan = (struct plan){.kind = record->kind,
	                      .action.confined = record->origin == ORIGIN_TENANT};
	return kinds[record->kind]->plan(layout, record_unpack(record, &draft), record->origin,
	                                 plan, error);
}

bool entry_plan(const struct layout *layout, const struct record *record, struct plan *plan,
                struct error *error)
{
	return plan_without_terms(layout, record, plan, error) &&
	       service_resolve(plan, record->origin, error);
}

bool entry_plan_live(const struct node *node, const struct record *record, struct plan *plan,
                     struct error *error)
{
	if (!entry_plan(node->layout, rib_in_force(node, record), plan, error))
		return false;
	if (plan->toward)
		route_resolve(node, plan->toward, plan->out_ports, &plan->action);
	return true;
}

bool entries_follow_routes(struct node *node, struct error *error)
{
	struct plan plan;

	for (unsigned id = 0; node->layout->followers && id < KIND_COUNT; id++) {
		const struct kind *kind = kinds[id];
		for (const struct record *record = kind->plan ? store_first(&node->store, id)
		                                              : NULL;
		     record; record = store_next(record))
			if (entry_plan(node->layout, record, &plan, error) && plan.toward &&
			    !kind->install(node, node->layout, record, error))
				return false;
	}
	return true;
}

bool entry_locate(const struct layout *layout, const struct record *record,
                  struct entry_match *match)
{
	struct error ignored;
	struct plan plan;
	bool planned = plan_without_terms(layout, record, &plan, &ignored);

	*match = plan.match;
	return planned;
}

static bool uses_tunnel(const struct record *record, const struct plan *plan)
{
	return plan->action.type == ACTION_TUNNEL && record->origin != ORIGIN_LSP;
}

bool entry_admit(struct layout *layout, const struct record *record, struct error *error)
{
	struct plan plan;

	if (!entry_plan(layout, record, &plan, error) || !divider_admit(layout, &plan, error))
		return false;
	layout->followers += plan.toward != 0;
	layout->tunnel_users += uses_tunnel(record, &plan);
	return true;
}

void entry_release(struct layout *layout, const struct record *record)
{
	struct error ignored;
	struct plan plan;

	if (!entry_plan(layout, record, &plan, &ignored))
		return;
	divider_release(&plan);
	layout->followers -= plan.toward != 0;
	layout->tunnel_users -= uses_tunnel(record, &plan);
}

bool entry_install(struct node *node, const struct layout *former, const struct record *record,
                   struct error *error)
{
	struct plan plan;

	(void)former;
	return entry_plan_live(node, record, &plan, error) &&
	       dataplane_entry_set(node->dataplane, &plan.match, &plan.action, error);
}

void entry_uninstall(struct node *node, const struct layout *former, const struct record *record)
{
	struct entry_match match;

	if (entry_locate(former, record, &match))
		dataplane_entry_delete(node->dataplane, &match);
}

void report_counters(json_t *row, struct entry_counters counters)
{
	report_counter(row, "packets", counters.packets);
	report_counter(row, "bytes", counters.bytes);
	report_counter(row, "dropped", counters.dropped);
}

static bool lsp_is_up(const struct node *node, const char *name)
{
	const struct tunnel *tunnel = tunnel_find(node, name);

	return tunnel && tunnel_is_up(tunnel);
}

static json_t *reason_down(const struct entry_action *action, const struct live_port *port)
{
	if (action->type == ACTION_TUNNEL)
		return json_sprintf("LSP %s is down", action->tunnel);
	return action->type == ACTION_UNREACHABLE
	               ? json_string("no route to follow")
	               : json_sprintf("port %s is down", port->device.name);
}

static void report_state(const struct node *node, const struct entry_action *action, json_t *row)
{
	bool by_port = action->type == ACTION_CONNECTED || action->type == ACTION_BRIDGE;
	const struct live_port *port = &node->ports[by_port ? action->port : action->paths[0].port];
	bool up = by_port ? port->status.up
	                  : action->type != ACTION_NEXT_HOP && action->type != ACTION_UNREACHABLE;

	if (action->type == ACTION_TUNNEL)
		up = lsp_is_up(node, action->tunnel);
	for (unsigned i = 0; i < action->path_count; i++)
		up |= node->ports[action->paths[i].port].status.up;
	json_object_set_new_nocheck(row, "state", json_string_nocheck(up ? "up" : "down"));
	if (!up)
		json_object_set_new(row, "reason", reason_down(action, port));
}

void entry_report(struct node *node, const struct switchlet *viewer, const struct record *record,
                  json_t *row)
{
	struct error ignored;
	struct plan plan;

	(void)viewer;
	if (!entry_plan_live(node, record, &plan, &ignored))
		return;
	report_state(node, &plan.action, row);
	report_counters(row, dataplane_entry_counters(node->dataplane, &plan.match));
}

const struct column entry_columns[] = {{"origin", VALUE_CHOICE},
                                       {"state", VALUE_CHOICE},
                                       {"reason", VALUE_TEXT},
                                       {"packets"},
                                       {"bytes"},
                                       {"dropped"},
                                       {0}};
