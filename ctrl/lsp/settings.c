#include "ctrl/lsp/settings.h"

#include <ctype.h>

#include "ctrl/forwarding/entries.h"
#include "ctrl/lsp/state.h"
#include "ctrl/switchlet/divider.h"

enum { MAX_PREFIXES = 128 };

#define USUAL_REOPTIMIZE_INTERVAL (300 * SECOND)

static bool lists(struct list addresses, uint32_t address)
{
	for (uint32_t i = 0; i < addresses.count; i++)
		if (((const uint32_t *)addresses.items)[i] == address)
			return true;
	return false;
}

bool lsp_hop_is_loose(const struct lsp_settings *settings, uint32_t address)
{
	return lists(settings->loose, address);
}

static bool check_path(const struct lsp_settings *lsp, struct error *error)
{
	const struct te_constraints *constraints = &lsp->constraints;
	const uint32_t *hops = lsp->path.items, *loose = lsp->loose.items;

	for (uint32_t i = 0; i < lsp->path.count; i++)
		if (!ipv4_is_unicast(hops[i]) || lists((struct list){lsp->path.items, i}, hops[i]))
			return fail(error,
			            "path: %s cannot be a hop; give routers' addresses, each once",
			            ipv4_text(hops[i]).text);
	for (uint32_t i = 0; i < lsp->loose.count; i++)
		if (!lists(lsp->path, loose[i]))
			return fail(error, "loose: %s is not in path; give it there too",
			            ipv4_text(loose[i]).text);
	if (lsp->path.count && (constraints->protection || constraints->hop_limit ||
	                        constraints->include.count || constraints->avoid.count ||
	                        constraints->avoid_links || constraints->avoid_srlgs.count))
		return fail(error, "a given path is not computed, so only colors can constrain it; "
		                   "remove path or the other constraints");
	return true;
}

static bool check_lsp(void *object, struct error *error)
{
	const struct lsp_settings *lsp = object;
	struct cspf_interface links[TE_MAX_AVOIDED];

	if (!ipv4_is_unicast(lsp->to))
		return fail(error, "to: %s is no router's address; give its router ID",
		            ipv4_text(lsp->to).text);
	if (lsp->burst && !lsp->bandwidth)
		return fail(error, "burst needs bandwidth; give that too");
	/* RFC 3209 section 4.7.1: two such LSPs would preempt each other for ever. */
	if (lsp_holding_priority(lsp) > lsp->setup_priority)
		return fail(error,
		            "holding-priority %u is weaker than setup-priority; give 0 to %u",
		            lsp->holding_priority, lsp->setup_priority);
	return check_path(lsp, error) &&
	       te_constraints_apply(&lsp->constraints, &(struct cspf_request){0}, links, error);
}

/* Counts up the number that ends it, keeping its width; "to-p4" is followed by "to-p5". */
static bool step_name(struct name *name, struct error *error)
{
	size_t length = strlen(name->text), at = length;

	if (!isdigit((unsigned char)name->text[length - 1]))
		return fail(error, "the name must end in a number to count from, such as %.28s-1",
		            name->text);
	while (at && name->text[at - 1] == '9')
		name->text[--at] = '0';
	if (at && isdigit((unsigned char)name->text[at - 1])) {
		name->text[at - 1]++;
		return true;
	}
	if (length + 1 == sizeof name->text)
		return fail(error, "the name would grow past %zu characters", length);
	name->text[at] = '1';
	name->text[length] = '0';
	return true;
}

static bool step_lsp(void *object, struct error *error)
{
	struct lsp_settings *lsp = object;
	struct prefix *prefixes = lsp->prefixes.items;

	for (uint32_t i = 0; i < lsp->prefixes.count; i++)
		if (!forwarding_step_prefix(&prefixes[i], error))
			return false;
	return step_name(&lsp->name, error);
}

static bool admit_lsp(struct layout *layout, const struct record *record, struct error *error)
{
	struct draft draft;
	const struct lsp_settings *lsp = record_unpack(record, &draft);

	if (lsp->to == layout->router_id)
		return fail(error, "to: %s is this router; give another's router ID",
		            ipv4_text(lsp->to).text);
	return divider_find(layout, lsp->switchlet.text, error);
}

/* The change may yet be undone, so the head end only notes the name, and looks later. */
static void note_lsp(struct node *node, const struct layout *former, const struct record *record)
{
	(void)former;
	lsp_note_change(node->head_end, name_of((const char *)record->packed));
}

static bool install_lsp(struct node *node, const struct layout *former, const struct record *record,
                        struct error *error)
{
	(void)error;
	note_lsp(node, former, record);
	return true;
}

struct lsp_settings *lsp_settings_find(const struct store *store, struct name name,
                                       struct draft *draft)
{
	const struct record *record = store_find_named(store, KIND_LSP, name.text);

	return record ? record_unpack(record, draft) : NULL;
}

struct record *lsp_settings_terms(const struct draft *draft)
{
	struct draft terms = {&lsp_kind, draft->given};

	memcpy(terms.object, draft->object, sizeof(struct lsp_settings));
	KEYS_FOREACH(key, &lsp_kind)
		if (key->offset == offsetof(struct lsp_settings, prefixes) ||
		    key->offset == offsetof(struct lsp_settings, burst) ||
		    key->offset == offsetof(struct lsp_settings, reoptimize_interval))
			terms.given &= ~key_bit(&lsp_kind, key);
	return record_pack(&terms, ORIGIN_CONFIGURED, 0);
}

#define LSP_KEY(name, type, field, help) KEY(name, type, struct lsp_settings, field, help)

const struct kind lsp_kind = {
	.id = KIND_LSP,
	.name = "lsp",
	.plural = "lsps",
	.help = "a signalled path that starts here",
	.size = sizeof(struct lsp_settings),
	.defaults = &(struct lsp_settings){.switchlet = {DEFAULT_SWITCHLET},
                                           .setup_priority = TE_LOWEST_PRIORITY,
                                           .holding_priority = UNSET,
                                           .reoptimize_interval = USUAL_REOPTIMIZE_INTERVAL},
	.keys =
		(const struct key[]){
			{LSP_KEY("name", VALUE_NAME, name, "its name"),
                         .flags = KEY_IDENTITY | KEY_REQUIRED | KEY_POSITIONAL},
			{LSP_KEY("to", VALUE_ADDRESS, to, "the router ID where it ends"),
                         .flags = KEY_REQUIRED},
			{LSP_KEY("bandwidth", VALUE_RATE, bandwidth,
                                 "reserved on every link, and held to it")},
			{LSP_KEY("burst", VALUE_SIZE, burst, "the depth of its token bucket here"),
                         .flags = KEY_DETAIL, .min = 1, .max = LARGEST_BURST},
			{LSP_KEY("prefixes", VALUE_PREFIX, prefixes,
                                 "routed into it while it is up"),
                         .list_limit = MAX_PREFIXES},
			{LSP_KEY("path", VALUE_ADDRESS, path,
                                 "the hops after this router, in place of CSPF"),
                         .flags = KEY_OPERATOR | KEY_DETAIL, .list_limit = RSVP_MAX_HOPS},
			{LSP_KEY("loose", VALUE_ADDRESS, loose,
                                 "the hops of path that other routers may precede"),
                         .flags = KEY_OPERATOR | KEY_DETAIL, .list_limit = RSVP_MAX_HOPS},
			{LSP_KEY("setup-priority", VALUE_NUMBER, setup_priority,
                                 "to take bandwidth from others; 0 is the highest"),
                         .flags = KEY_DETAIL, .max = TE_LOWEST_PRIORITY},
			{LSP_KEY("holding-priority", VALUE_NUMBER, holding_priority,
                                 "to keep it; the same if left out"),
                         .flags = KEY_DETAIL, .max = TE_LOWEST_PRIORITY},
			TE_CONSTRAINT_KEYS(struct lsp_settings, "link-protection",
                                           KEY_OPERATOR | KEY_DETAIL),
			{LSP_KEY("reoptimize-interval", VALUE_DURATION, reoptimize_interval,
                                 "how often to look for a shorter path; 0 for never"),
                         .flags = KEY_DETAIL},
			OWNER_KEY(struct lsp_settings, switchlet, 0),
			COUNT_KEY(struct lsp_settings, "this many, with the name's number and the "
                                                       "prefixes counting upward"),
			{0},
		},
	.limit = LSP_LIMIT,
	.tenants = TENANTS_SEE,
	.check = check_lsp,
	.step = step_lsp,
	.admit = admit_lsp,
	.install = install_lsp,
	.uninstall = note_lsp,
	.report = lsp_report,
	.columns = lsp_columns,
};
