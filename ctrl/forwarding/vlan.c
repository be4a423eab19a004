#include "ctrl/forwarding/entries.h"
#include "ctrl/switchlet/divider.h"

enum { CUSTOMER_TAG = 0x8100, SERVICE_TAG = 0x88a8 };
enum { TPID_CUSTOMER, TPID_SERVICE };

struct vlan_object {
	struct name port;
	uint32_t vid, inner_vid;
	struct mac mac;
	struct name to;
	uint32_t pop, swap, push, tpid;
	struct service service;
	uint32_t count;
};

static bool check_vlan(void *object, struct error *error)
{
	const struct vlan_object *vlan = object;
	unsigned matched = !!vlan->vid + !!vlan->inner_vid;

	if (vlan->inner_vid && !vlan->vid)
		return fail(error, "inner-vid needs vid; give the outer tag too");
	if (vlan->pop + !!vlan->swap > matched)
		return fail(error, "pop and swap need %u tags and it matches %u; give %s",
		            vlan->pop + !!vlan->swap, matched,
		            matched == 0   ? "vid"
		            : matched == 1 ? "inner-vid"
		                           : "a lower pop");
	if (vlan->tpid != UNSET && !vlan->swap && !vlan->push)
		return fail(error, "tpid is for a tag that it writes; give swap or push too");
	return service_check(&vlan->service, error);
}

static bool step_vlan(void *object, struct error *error)
{
	struct vlan_object *vlan = object;

	if (!mac_is_zero(vlan->mac)) {
		for (int i = sizeof vlan->mac - 1; i >= 0; i--)
			if (++vlan->mac.bytes[i])
				return true;
		return fail(error, "mac would pass ff:ff:ff:ff:ff:ff");
	}
	if (!vlan->vid)
		return fail(error, "there is neither a mac nor a vid to count upward");
	return vlan->vid++ < LAST_VID || fail(error, "vid would pass %d", LAST_VID);
}

static bool plan_vlan(const struct layout *layout, const void *object, enum origin origin,
                      struct plan *plan, struct error *error)
{
	const struct vlan_object *vlan = object;

	if (!service_plan(layout, &vlan->service, plan, error))
		return false;
	int in = divider_port_named(layout, plan->switchlet, vlan->port.text, origin, error);
	int out =
		in < 0 ? -1
		       : divider_port_named(layout, plan->switchlet, vlan->to.text, origin, error);
	if (out < 0)
		return false;
	if (!vlan->vid && layout->ports[in].device.shared)
		return fail(error, "untagged frames on shared port %s are the host's; give vid",
		            vlan->port.text);
	plan->match = (struct entry_match){ENTRY_VLAN,
	                                   .vlan = {in, vlan->vid, vlan->inner_vid, vlan->mac}};
	plan->action.type = ACTION_BRIDGE;
	plan->action.port = out;
	plan->action.tags = (struct tag_edits){vlan->pop, vlan->swap, vlan->push};
	if (vlan->tpid != UNSET)
		plan->action.tags.tpid = vlan->tpid == TPID_SERVICE ? SERVICE_TAG : CUSTOMER_TAG;
	plan->out_ports = PORT_BIT(out);
	return true;
}

#define VLAN_KEY(name, type, field, help) KEY(name, type, struct vlan_object, field, help)
#define VID_KEY(name, field, help) \
	VLAN_KEY(name, VALUE_NUMBER, field, help), .min = 1, .max = LAST_VID

const struct kind vlan_kind = {
	.id = KIND_VLAN,
	.name = "vlan",
	.plural = "vlans",
	.help = "where frames are switched by port, tag and MAC",
	.size = sizeof(struct vlan_object),
	.defaults = &(struct vlan_object){.tpid = UNSET, SERVICE_DEFAULTS},
	.keys =
		(const struct key[]){
			{VLAN_KEY("port", VALUE_NAME, port, "where the frame arrives"),
                         .flags = KEY_IDENTITY | KEY_REQUIRED, .refers_to = "ports"},
			{VID_KEY("vid", vid, "its outer tag; without it, untagged"),
                         .flags = KEY_IDENTITY},
			{VID_KEY("inner-vid", inner_vid, "its second tag; without it, any"),
                         .flags = KEY_IDENTITY},
			{VLAN_KEY("mac", VALUE_MAC, mac, "its destination; without it, any"),
                         .flags = KEY_IDENTITY},
			{VLAN_KEY("to", VALUE_NAME, to, "the port that it leaves by"),
                         .flags = KEY_REQUIRED, .refers_to = "ports"},
			{VLAN_KEY("pop", VALUE_NUMBER, pop, "first, how many tags to remove"),
                         .max = 2},
			{VID_KEY("swap", swap, "then, a new VID for the outer tag")},
			{VID_KEY("push", push, "then, the VID of a tag to add")},
			{VLAN_KEY("tpid", VALUE_CHOICE, tpid,
                                  "the type of the outermost tag written"),
                         .choices = (const char *const[]){[TPID_CUSTOMER] = "802.1q",
                                                          [TPID_SERVICE] = "802.1ad",
                                                          NULL}},
			OWNER_KEY(struct vlan_object, service.switchlet, 0),
			SERVICE_KEYS(struct vlan_object),
			COUNT_KEY(struct vlan_object,
                                  "this many, with mac, or else vid, counting upward"),
			{0},
		},
	.limit = DATAPLANE_MAX_ENTRIES,
	.tenants = TENANTS_SEE,
	.service_offset = offsetof(struct vlan_object, service),
	.check = check_vlan,
	.step = step_vlan,
	.plan = plan_vlan,
	.admit = entry_admit,
	.release = entry_release,
	.install = entry_install,
	.uninstall = entry_uninstall,
	.report = entry_report,
	.columns = entry_columns,
};
