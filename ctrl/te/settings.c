#include "ctrl/te/settings.h"

#include <stdlib.h>

#include "base/timer.h"
#include "ctrl/rsvp/settings.h"
#include "ctrl/te/graph.h"

enum { MAX_LINKS = 4096, MAX_SRLGS = 64 };

const struct kind te_kind = {
	.id = KIND_TE,
	.name = "te",
	.plural = "te",
	.help = "how traffic engineering advertises bandwidth",
	.form = FORM_GROUP,
	.size = sizeof(struct te_settings),
	.defaults = &(struct te_settings){.flood_threshold = 10,
                                          .hold_down = 5 * SECOND,
                                          .flood_delay = 30 * SECOND,
                                          .default_bandwidth = 10000000000},
	.keys =
		(const struct key[]){
			{KEY("flood-threshold", VALUE_NUMBER, struct te_settings, flood_threshold,
                             "the percentage of a link's bandwidth that makes a change urgent"),
                         .max = 100, .flags = KEY_SHOWN},
			{KEY("hold-down", VALUE_DURATION, struct te_settings, hold_down,
                             "how long after a link's last flood a change of bandwidth waits"),
                         .max = 600 * SECOND, .flags = KEY_SHOWN},
			{KEY("flood-delay", VALUE_DURATION, struct te_settings, flood_delay,
                             "how long a change below the threshold waits"),
                         .max = 1800 * SECOND, .flags = KEY_SHOWN},
			{KEY("default-bandwidth", VALUE_RATE, struct te_settings, default_bandwidth,
                             "what a port without a bandwidth advertises"),
                         .min = 1, .flags = KEY_SHOWN},
			{0},
		},
	.limit = 1,
	.protocol = true,
	.always_on = true,
};

const struct te_link_settings *te_link_settings(const struct store *store, const char *name,
                                                struct draft *draft)
{
	struct te_link_settings *settings = draft_start(draft, &te_link_kind);

	settings->name = name_of(name);
	draft_mark(draft, &settings->name);

	struct identity identity = draft_identity(draft);
	const struct record *record = store_find(store, KIND_TE_LINK, &identity);
	return record ? record_unpack(record, draft) : settings;
}

uint32_t te_color_mask(struct list colors)
{
	uint32_t mask = 0;

	for (uint32_t i = 0; i < colors.count; i++)
		mask |= 1u << ((const uint32_t *)colors.items)[i];
	return mask;
}

static int compare_numbers(const void *a, const void *b)
{
	return te_order(*(const uint32_t *)a, *(const uint32_t *)b);
}

/* So that equal sets make equal LSAs. */
static void make_set(struct list *list)
{
	uint32_t *items = list->items, count = 0;

	if (list->count)
		qsort(items, list->count, sizeof *items, compare_numbers);
	for (uint32_t i = 0; i < list->count; i++)
		if (!count || items[count - 1] != items[i])
			items[count++] = items[i];
	list->count = count;
}

static bool check_link(void *object, struct error *error)
{
	struct te_link_settings *settings = object;

	(void)error;
	make_set(&settings->colors);
	make_set(&settings->srlgs);
	return true;
}

static bool admit_link(struct layout *layout, const struct record *record, struct error *error)
{
	struct draft draft;
	const struct te_link_settings *settings = record_unpack(record, &draft);

	return layout_routed_port_named(layout, settings->name.text, error) >= 0;
}

#define LINK_KEY(name, type, field, help) KEY(name, type, struct te_link_settings, field, help)

const struct kind te_link_kind = {
	.id = KIND_TE_LINK,
	.name = "te-link",
	.plural = "te-links",
	.help = "the attributes of one of this router's TE links",
	.form = FORM_LIST,
	.size = sizeof(struct te_link_settings),
	.defaults = &(struct te_link_settings){.metric = UNSET, .protection = TE_UNPROTECTED},
	.keys =
		(const struct key[]){
			{LINK_KEY("name", VALUE_NAME, name, "a port's link has the port's name"),
                         .flags = KEY_IDENTITY | KEY_REQUIRED | KEY_POSITIONAL,
                         .refers_to = "ports"},
			{LINK_KEY("metric", VALUE_NUMBER, metric, "its OSPF cost if left out")},
			{LINK_KEY("colors", VALUE_NUMBER, colors, "its administrative groups"),
                         .max = TE_COLOR_COUNT - 1, .list_limit = TE_COLOR_COUNT},
			{LINK_KEY("srlgs", VALUE_NUMBER, srlgs, "its shared risk link groups"),
                         .max = UINT32_MAX, .list_limit = MAX_SRLGS},
			{LINK_KEY("protection", VALUE_CHOICE, protection,
                                  "what the layer below does when it fails"),
                         .choices = te_protection_names, .flags = KEY_SHOWN},
			{LINK_KEY("switching", VALUE_CHOICE, switching, "its switching capability"),
                         .choices = (const char *const[]){"psc-1", "psc-2", "psc-3", "psc-4", NULL},
                         .flags = KEY_SHOWN},
			{LINK_KEY("max-lsp-bandwidth", VALUE_RATE, max_lsp_bandwidth,
                                  "the largest LSP to route over it"),
                         .min = 1},
			{LINK_KEY("remote-identifier", VALUE_NUMBER, remote_identifier,
                                  "of an unnumbered link, if the neighbour does not send it"),
                         .min = 1, .max = UINT32_MAX},
			{0},
		},
	.limit = MAX_LINKS,
	.protocol = true,
	.check = check_link,
	.admit = admit_link,
};
