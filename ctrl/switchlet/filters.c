#include "ctrl/switchlet/filters.h"

#include <netinet/in.h>

#include "ctrl/forwarding/entries.h"
#include "ctrl/node.h"
#include "ctrl/switchlet/divider.h"
#include "ctrl/switchlet/program.h"

/* With these, a switchlet's filters cost a packet a bounded time. */
enum { MAX_FILTERS_EACH = 256, MAX_INSTRUCTIONS_EACH = 1024 };
enum { MAX_CLASSIFIERS = 4096, DEFAULT_PRIORITY = 100 };

/* The object of both kinds. */
struct filter_object {
	struct name name, port;
	uint32_t priority, vid, dscp;
	struct prefix source, prefix;
	const char *protocol, *pcap, *ebpf;
	struct range source_port, destination_port;
	struct forwarding forwarding;
	struct service service;
};

static const struct filter_object defaults = {.priority = DEFAULT_PRIORITY,
                                              .dscp = UNSET,
                                              .source_port = {0, UINT16_MAX},
                                              .destination_port = {0, UINT16_MAX},
                                              FORWARDING_DEFAULTS,
                                              SERVICE_DEFAULTS};

static bool parse_protocol(const char *text, int16_t *protocol, struct error *error)
{
	static const char *const names[UINT8_MAX + 1] = {
		[IPPROTO_ICMP] = "icmp", [IPPROTO_TCP] = "tcp", [IPPROTO_UDP] = "udp",
		[IPPROTO_GRE] = "gre",   [IPPROTO_ESP] = "esp", [IPPROTO_SCTP] = "sctp"};

	for (*protocol = UINT8_MAX; *protocol >= 0; --*protocol)
		if (text && (keyword_equal(text, names[*protocol] ?: "") ||
		             !strcmp(text, short_text("%d", *protocol).text)))
			return true;
	return !text ||
	       fail(error,
	            "protocol: give tcp, udp, sctp, icmp, gre, esp or a number to 255, not '%s'",
	            text);
}

static bool compile(const struct filter_object *filter, struct program_space *space,
                    struct filter_program *program, struct error *error)
{
	*program = (struct filter_program){0};
	if (filter->pcap && filter->ebpf)
		return fail(error, "a filter runs one program; give pcap or ebpf");
	if (filter->pcap)
		return program_from_expression(filter->pcap, space, program, error);
	return !filter->ebpf || program_from_hex(filter->ebpf, space, program, error);
}

static bool check_filter(void *object, struct error *error)
{
	const struct filter_object *filter = object;
	struct program_space space;
	struct filter_rule rule;

	return parse_protocol(filter->protocol, &rule.protocol, error) &&
	       compile(filter, &space, &rule.program, error) &&
	       forwarding_check_ingress(&filter->forwarding, &filter->service, error);
}

static bool plan_rule(const struct layout *layout, const struct filter_object *filter,
                      enum origin origin, struct plan *plan, struct error *error)
{
	if (!service_plan(layout, &filter->service, plan, error))
		return false;
	plan->match = (struct entry_match){ENTRY_FILTER, .filter.list = plan->switchlet->number};
	memcpy(plan->match.filter.name, filter->name.text, sizeof filter->name);
	if (!filter->port.text[0])
		return true;

	int port = divider_port_named(layout, plan->switchlet, filter->port.text, origin, error);
	plan->action.in_ports = port < 0 ? 0 : PORT_BIT(port);
	return port >= 0;
}

static bool plan_classifier(const struct layout *layout, const void *object, enum origin origin,
                            struct plan *plan, struct error *error)
{
	if (!plan_rule(layout, object, origin, plan, error))
		return false;
	plan->match.filter.list = OPERATOR_FILTERS;
	plan->action.type = ACTION_CLASSIFY;
	return true;
}

static bool plan_filter(const struct layout *layout, const void *object, enum origin origin,
                        struct plan *plan, struct error *error)
{
	const struct filter_object *filter = object;

	return plan_rule(layout, filter, origin, plan, error) &&
	       forwarding_plan(layout, &filter->forwarding, origin, plan, error);
}

/* Gives the filter's switchlet, if it exists, and the length of its program. */
static struct switchlet *measure(const struct layout *layout, const struct record *record,
                                 uint32_t *instructions)
{
	struct draft draft;
	const struct filter_object *filter = record_unpack(record, &draft);
	struct filter_program program;
	struct program_space space;
	struct error ignored;

	compile(filter, &space, &program, &ignored);
	*instructions = program.count;
	return divider_find(layout, filter->service.switchlet.text, NULL);
}

static bool admit_filter(struct layout *layout, const struct record *record, struct error *error)
{
	uint32_t instructions;
	struct switchlet *switchlet = measure(layout, record, &instructions);

	if (switchlet && switchlet->objects[KIND_FILTER] == MAX_FILTERS_EACH)
		return fail(error, "a switchlet may have %d filters; delete some",
		            MAX_FILTERS_EACH);
	if (switchlet && switchlet->instructions + instructions > MAX_INSTRUCTIONS_EACH)
		return fail(error,
		            "its program has %u instructions, and the switchlet has %u of its %d "
		            "left; shorten it",
		            instructions, MAX_INSTRUCTIONS_EACH - switchlet->instructions,
		            MAX_INSTRUCTIONS_EACH);
	if (!entry_admit(layout, record, error) || !switchlet)
		return false;
	switchlet->instructions += instructions;
	return true;
}

static void release_filter(struct layout *layout, const struct record *record)
{
	uint32_t instructions;
	struct switchlet *switchlet = measure(layout, record, &instructions);

	entry_release(layout, record);
	if (switchlet)
		switchlet->instructions -= instructions;
}

static bool install_rule(struct node *node, const struct layout *former,
                         const struct record *record, struct error *error)
{
	struct draft draft;
	const struct filter_object *filter = record_unpack(record, &draft);
	struct program_space space;
	struct plan plan;
	struct filter_rule rule = {
		.priority = filter->priority,
		.vid = (int16_t)(record->kind == KIND_CLASSIFIER ? (int)filter->vid : -1),
		.dscp = (int16_t)filter->dscp,
		.source = filter->source,
		.destination = filter->prefix,
		.source_ports = filter->source_port,
		.destination_ports = filter->destination_port,
	};

	(void)former;
	if (!entry_plan_live(node, record, &plan, error) ||
	    !parse_protocol(filter->protocol, &rule.protocol, error) ||
	    !compile(filter, &space, &rule.program, error))
		return false;
	rule.ports = plan.action.in_ports;
	plan.action.rule = &rule;
	return dataplane_entry_set(node->dataplane, &plan.match, &plan.action, error);
}

#define FILTER_KEY(name, type, field, help) KEY(name, type, struct filter_object, field, help)

/* clang-format off */
#define NAME_KEY \
	{FILTER_KEY("name", VALUE_NAME, name, "its name"), \
	 .flags = KEY_IDENTITY | KEY_REQUIRED | KEY_POSITIONAL}

#define MATCH_KEYS \
	{FILTER_KEY("priority", VALUE_NUMBER, priority, "the lowest is tried first"), \
	 .flags = KEY_SHOWN}, \
	{FILTER_KEY("port", VALUE_NAME, port, "where the packet arrives"), .refers_to = "ports"}, \
	{FILTER_KEY("source", VALUE_PREFIX, source, "its source")}, \
	{FILTER_KEY("prefix", VALUE_PREFIX, prefix, "its destination")}, \
	{FILTER_KEY("dscp", VALUE_NUMBER, dscp, "its DSCP"), .max = 63}
/* clang-format on */

const struct kind classifier_kind = {
	.id = KIND_CLASSIFIER,
	.name = "classifier",
	.plural = "classifiers",
	.help = "which switchlet unlabelled IPv4 belongs to",
	.size = sizeof(struct filter_object),
	.defaults = &defaults,
	.keys =
		(const struct key[]){
			NAME_KEY,
			MATCH_KEYS,
			{FILTER_KEY("vid", VALUE_NUMBER, vid, "its VLAN; without it, untagged"),
                         .min = 1, .max = LAST_VID},
			OWNER_KEY(struct filter_object, service.switchlet, KEY_REQUIRED),
			{0},
		},
	.limit = MAX_CLASSIFIERS,
	.tenants = TENANTS_SEE,
	.plan = plan_classifier,
	.admit = entry_admit,
	.release = entry_release,
	.install = install_rule,
	.uninstall = entry_uninstall,
	.report = entry_report,
	.columns = entry_columns,
};

const struct kind filter_kind = {
	.id = KIND_FILTER,
	.name = "filter",
	.plural = "filters",
	.help = "which labels a switchlet's unlabelled IPv4 gets",
	.size = sizeof(struct filter_object),
	.defaults = &defaults,
	.keys =
		(const struct key[]){
			OWNER_KEY(struct filter_object, service.switchlet, KEY_IDENTITY),
			NAME_KEY,
			MATCH_KEYS,
			{FILTER_KEY("protocol", VALUE_TEXT, protocol,
                                    "tcp, udp, sctp, icmp, gre, esp or a number"),
                         .max = 8},
			{FILTER_KEY("source-port", VALUE_RANGE, source_port,
                                    "its TCP, UDP or SCTP source ports"),
                         .max = UINT16_MAX},
			{FILTER_KEY("destination-port", VALUE_RANGE, destination_port,
                                    "its TCP, UDP or SCTP destination ports"),
                         .max = UINT16_MAX},
			{FILTER_KEY("pcap", VALUE_TEXT, pcap,
                                    "an expression as tcpdump takes, with numbers for names"),
                         .max = PROGRAM_LONGEST_EXPRESSION},
			{FILTER_KEY("ebpf", VALUE_TEXT, ebpf,
                                    "a program in hexadecimal, which returns 0 for no match"),
                         .flags = KEY_DETAIL, .max = 2 * sizeof(struct program_space)},
			INGRESS_KEYS(struct filter_object),
			SERVICE_KEYS(struct filter_object),
			{0},
		},
	.limit = DATAPLANE_MAX_ENTRIES / 2,
	.tenants = TENANTS_CHANGE,
	.service_offset = offsetof(struct filter_object, service),
	.check = check_filter,
	.plan = plan_filter,
	.admit = admit_filter,
	.release = release_filter,
	.install = install_rule,
	.uninstall = entry_uninstall,
	.report = entry_report,
	.columns = entry_columns,
};
