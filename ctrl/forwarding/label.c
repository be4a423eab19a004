#include "ctrl/forwarding/label.h"

#include "ctrl/switchlet/divider.h"

static bool check_egress(const struct label_object *label, struct error *error)
{
	bool ethernet = label->payload == PAYLOAD_ETHERNET;
	bool sent = label->forwarding.via || label->forwarding.toward;

	if (label->forwarding.out.count && (label->payload != PAYLOAD_IP || label->vid))
		return fail(error,
		            "payload and vid are for a label that is popped; remove them or out");
	if (ethernet != !!label->to.text[0] || (ethernet && sent))
		return fail(error, "an Ethernet payload leaves by a port and IP by a next hop; "
		                   "give 'payload ethernet' "
		                   "with to, and any other with via");
	return !label->vid || ethernet || sent || fail(error, "vid needs via or to; give one");
}

static bool check_label(void *object, struct error *error)
{
	const struct label_object *label = object;

	return forwarding_check(&label->forwarding, error) && check_egress(label, error) &&
	       service_check(&label->service, error);
}

static bool step_label(void *object, struct error *error)
{
	struct label_object *label = object;

	if (label->in == LABEL_MAX)
		return fail(error, "in would pass the highest label, %d", LABEL_MAX);
	label->in++;
	return forwarding_step(&label->forwarding, error);
}

static bool plan_match(const struct layout *layout, const struct label_object *label,
                       enum origin origin, struct plan *plan, struct error *error)
{
	int space = ROUTER_LABEL_SPACE;

	if (!service_plan(layout, &label->service, plan, error))
		return false;
	if (label->port.text[0]) {
		space = divider_port_named(layout, plan->switchlet, label->port.text, origin,
		                           error);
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
	                           &plan->action.in_ports, error);
}

static bool vet_label(const struct layout *layout, const void *object, struct error *error)
{
	return plan_match(layout, object, ORIGIN_TENANT, &(struct plan){0}, error);
}

/* Its port is named, as an unnumbered one has no subnet to find the next hop on. */
static bool plan_signalled(const struct layout *layout, const struct label_object *label,
                           struct plan *plan, struct error *error)
{
	plan->booked = true;
	if (!label->forwarding.via)
		return forwarding_plan(layout, &label->forwarding, ORIGIN_RSVP, plan, error);

	int port = divider_port_named(layout, plan->switchlet, label->next_port.text, ORIGIN_RSVP,
	                              error);
	if (port < 0)
		return false;
	memcpy(plan->action.bucket, label->bucket.text, sizeof plan->action.bucket);
	forwarding_plan_labels(layout, &label->forwarding, &plan->action);
	forwarding_plan_path(plan, (struct path){port, label->forwarding.via});
	return true;
}

static bool plan_label(const struct layout *layout, const void *object, enum origin origin,
                       struct plan *plan, struct error *error)
{
	const struct label_object *label = object;

	if (!plan_match(layout, label, origin, plan, error))
		return false;
	if (origin == ORIGIN_RSVP)
		return plan_signalled(layout, label, plan, error);
	if (!forwarding_plan(layout, &label->forwarding, origin, plan, error))
		return false;
	plan->action.payload = label->payload;
	plan->action.tags.push = label->vid;
	if (label->payload != PAYLOAD_ETHERNET)
		return true;

	int port = divider_port_named(layout, plan->switchlet, label->to.text, origin, error);
	if (port < 0)
		return false;
	if (origin == ORIGIN_TENANT && layout->ports[port].role.address.address &&
	    !plan->switchlet->shares[port].raw_ethernet)
		return fail(error,
		            "to: %s is routed, and raw frames there could pose as the router; name "
		            "a port without an address, or ask for raw-ethernet",
		            label->to.text);
	plan->action.type = ACTION_BRIDGE;
	plan->action.port = port;
	plan->out_ports = PORT_BIT(port);
	return true;
}

struct identity label_identity(const char *port, uint32_t in)
{
	struct draft draft;
	struct label_object *label = draft_start(&draft, &label_kind);

	label->port = name_of(port);
	label->in = in;
	return draft_identity(&draft);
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
			TTL_KEY(struct label_object),
			{KEY("payload", VALUE_CHOICE, struct label_object, payload,
                             "what a pop must find"),
                         .choices = (const char *const[]){[PAYLOAD_IP] = "ip",
                                                          [PAYLOAD_IPV4] = "ipv4",
                                                          [PAYLOAD_IPV6] = "ipv6",
                                                          [PAYLOAD_ETHERNET] = "ethernet",
                                                          NULL}},
			{KEY("to", VALUE_NAME, struct label_object, to,
                             "the port that an Ethernet payload leaves by"),
                         .refers_to = "ports"},
			{KEY("vid", VALUE_NUMBER, struct label_object, vid,
                             "a tag for what a pop sends on"),
                         .flags = KEY_OPERATOR, .min = 1, .max = LAST_VID},
			{KEY("in-port", VALUE_NAME, struct label_object, in_port,
                             "where a signalled one was given out"),
                         .flags = KEY_DERIVED | KEY_DETAIL, .refers_to = "ports"},
			{KEY("next-port", VALUE_NAME, struct label_object, next_port,
                             "the port of a signalled one's next hop"),
                         .flags = KEY_DERIVED | KEY_DETAIL, .refers_to = "ports"},
			{KEY("bucket", VALUE_NAME, struct label_object, bucket,
                             "the same for signalled ones that share their bandwidth"),
                         .flags = KEY_DERIVED | KEY_DETAIL},
			OWNER_KEY(struct label_object, service.switchlet, 0),
			SERVICE_KEYS(struct label_object),
			COUNT_KEY(struct label_object,
                                  "this many, with in and out counting upward"),
			{0},
		},
	.limit = 2 * DATAPLANE_MAX_ENTRIES,
	.tenants = TENANTS_CHANGE,
	.service_offset = offsetof(struct label_object, service),
	.check = check_label,
	.vet = vet_label,
	.step = step_label,
	.plan = plan_label,
	.admit = entry_admit,
	.release = entry_release,
	.install = entry_install,
	.uninstall = entry_uninstall,
	.follow = signalled_labels_follow,
	.report = entry_report,
	.columns = entry_columns,
};
