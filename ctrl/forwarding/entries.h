/* What labels, routes, VLAN entries and filters have in common. */
#pragma once

#include "ctrl/layout.h"
#include "ctrl/settings.h"
#include "ctrl/switchlet/service.h"

enum { LAST_VID = 4094 };

/* What an entry asks of the divider and the dataplane, under one layout. */
struct plan {
	struct entry_match match;
	struct entry_action action;
	struct switchlet *switchlet;
	port_set out_ports; /* those that its packets may leave by */
	uint32_t
		toward; /* if not 0, the paths are those of the route to it, when it is installed */
	bool booked;    /* its bandwidth is in the ledger already */
	enum kind_id kind;
	struct name context_name, hold_name;
	struct term *context, *hold;
};

/* Where an entry sends packets, and under which labels. */
struct forwarding {
	struct list out;
	uint32_t via, toward;
	struct name lsp;
	uint32_t ttl;
	bool entropy;
};

#define FORWARDING_DEFAULTS .forwarding.ttl = UNSET

/* clang-format off */
#define FORWARDING_KEYS(object, out_help, via_help, via_flags) \
	{KEY("out", VALUE_NUMBER, object, forwarding.out, out_help), .max = LABEL_MAX, \
	 .list_limit = DATAPLANE_MAX_PUSH}, \
	{KEY("via", VALUE_ADDRESS, object, forwarding.via, via_help), .flags = (via_flags)}, \
	{KEY("toward", VALUE_ADDRESS, object, forwarding.toward, \
	     "in place of via: follow the route to this address"), \
	 .flags = KEY_OPERATOR | ((via_flags) & KEY_OR_NEXT)}

#define TTL_KEY(object) \
	{KEY("ttl", VALUE_CHOICE, object, forwarding.ttl, "the TTL model, if not the router's"), \
	 .choices = ttl_models}

/* For an entry that takes unlabelled IP. */
#define INGRESS_KEYS(object) \
	FORWARDING_KEYS(object, "the labels to push, top first", "the next hop", \
	                KEY_REQUIRED | KEY_OR_NEXT), \
	{KEY("lsp", VALUE_NAME, object, forwarding.lsp, "in place of via: send it into this LSP"), \
	 .refers_to = "lsps"}, \
	TTL_KEY(object), \
	{KEY("entropy", VALUE_BOOLEAN, object, forwarding.entropy, "push an entropy label too")}
/* clang-format on */

#define COUNT_KEY(object, help) \
	{ \
		KEY("count", VALUE_NUMBER, object, count, help), .flags = KEY_RUN, .min = 1, \
								 .max = DATAPLANE_MAX_ENTRIES \
	}

bool forwarding_check(const struct forwarding *forwarding, struct error *error);

/* The same, for an entry that must have somewhere to send to. */
bool forwarding_check_ingress(const struct forwarding *forwarding, const struct service *service,
                              struct error *error);

/* Makes it the next prefix of its length. */
bool forwarding_step_prefix(struct prefix *prefix, struct error *error);

/* Counts the last outgoing label upward, unless it is a reserved one. */
bool forwarding_step(struct forwarding *forwarding, struct error *error);

/* The two halves of the next one, which check nothing. */
void forwarding_plan_labels(const struct layout *layout, const struct forwarding *forwarding,
                            struct entry_action *action);
void forwarding_plan_path(struct plan *plan, struct path path);

/* Fills in the action of a plan that has its switchlet. Without `via`, it is to look below. */
bool forwarding_plan(const struct layout *layout, const struct forwarding *forwarding,
                     enum origin origin, struct plan *plan, struct error *error);

/* All that the entry needs. */
bool entry_plan(const struct layout *layout, const struct record *record, struct plan *plan,
                struct error *error);

/* With the paths that it has just now. */
bool entry_plan_live(const struct node *node, const struct record *record, struct plan *plan,
                     struct error *error);

/* Installs again those that follow routes. */
bool entries_follow_routes(struct node *node, struct error *error);

/* Only where it is in the dataplane. */
bool entry_locate(const struct layout *layout, const struct record *record,
                  struct entry_match *match);

bool entry_admit(struct layout *layout, const struct record *record, struct error *error);
void entry_release(struct layout *layout, const struct record *record);
bool entry_install(struct node *node, const struct layout *former, const struct record *record,
                   struct error *error);
void entry_uninstall(struct node *node, const struct layout *former, const struct record *record);
void entry_report(struct node *node, const struct switchlet *viewer, const struct record *record,
                  json_t *row);

extern const struct column entry_columns[];

/* Sets `packets`, `bytes` and `dropped`. */
void report_counters(json_t *row, struct entry_counters counters);

extern const struct kind label_kind, route_kind, vlan_kind;

/* With an empty `port` for the router's label space. */
struct identity label_identity(const char *port, uint32_t label);
