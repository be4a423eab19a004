#include "ctrl/forwarding/entries.h"
#include "ctrl/switchlet/divider.h"

struct label_object {
	struct name port;
	uint32_t in;
	struct forwarding forwarding;
	struct service service;
	uint32_t count;
};

static bool check_label(void *object, struct error *error)
{
	const struct label_object *label = object;

	return forwarding_check(&label->forwarding, error) && service_check(&label->service, error);
}

static bool step_label(void *object, struct error *error)
{
	struct label_object *label = object;

	if (label->in == LABEL_MAX)
		return fail(error, "in would pass the highest label, %d", LABEL_MAX);
	label->in++;
	return forwarding_step(&label->forwarding, error);
}

static bool plan_label(const struct layout *layout, const void *object, enum origin origin,
                       struct plan *plan, struct error *error)
{
	const struct label_object *label = object;
	int space = ROUTER_LABEL_SPACE;

	if (!service_plan(layout, &label->service, plan, error))
		return false;
	if (label->port.text[0]) {
		space = plan_port_named(layout, plan, label->port.text, origin, error);
		if (space < 0)
			return false;
		if (!layout->ports[space].role.own_labels)
			return fail(error,
			            "port %s uses the router's labels; remove port here, or give "
			            "the port "
			            "label-space port",
			            label->port.text);
	}
	plan->match = (struct entry_match){ENTRY_LABEL, .label = {space, label->in}};
	return divider_label_ports(layout, plan->switchlet, space, label->in,
	                           &plan->action.in_ports, error) &&
	       forwarding_plan(layout, &label->forwarding, origin, plan, error);
}

const struct kind label_kind = {
	.id = KIND_LABEL,
	.name = "label",
	.plural = "labels",
	.help = "what is done with an incoming label",
	.size = sizeof(struct label_object),
	.defaults = &(struct label_object){FORWARDING_DEFAULTS, SERVICE_DEFAULTS},
	.keys =
		(const struct key[]){
			{KEY("port", VALUE_NAME, struct label_object, port,
                             "the port whose own label space it is in"),
                         .flags = KEY_IDENTITY, .refers_to = "ports"},
			{KEY("in", VALUE_NUMBER, struct label_object, in, "the incoming label"),
                         .flags = KEY_IDENTITY | KEY_REQUIRED | KEY_POSITIONAL,
                         .min = LABEL_FIRST_UNRESERVED, .max = LABEL_MAX},
			FORWARDING_KEYS(struct label_object,
                                        "the labels that replace it, top first",
                                        "the next hop; without it, pop and look below", 0),
			SERVICE_KEYS(struct label_object),
			COUNT_KEY(struct label_object,
                                  "this many, with in and out counting upward"),
			{0},
		},
	.limit = 2 * DATAPLANE_MAX_ENTRIES,
	.check = check_label,
	.step = step_label,
	.plan = plan_label,
	.admit = entry_admit,
	.release = entry_release,
	.install = entry_install,
	.uninstall = entry_uninstall,
	.report = entry_report,
	.columns = entry_columns,
};
