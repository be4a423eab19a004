/* What the parts of traffic engineering share. */
#pragma once

#include "ctrl/api/command.h"
#include "ctrl/node.h"
#include "ctrl/te/settings.h"
#include "ctrl/te/te.h"

struct te {
	struct node *node;
	/* Our own links are in it as they are, and not as they were last flooded. */
	struct te_database database;
	struct te_settings settings;
	uint32_t router_id;     /* that our entries are under */
	port_set ports;         /* where RSVP runs */
	port_set changed_ports; /* in OSPF, since the last survey */
	struct timer surveying;
	te_listener *listener;
	struct te_advertisement *advertisements;
};

/* advertise.c: after the settings or the router ID have changed. */
void te_advertisements_review(struct te *te);
void te_advertisements_free(struct te *te);
void te_advertisement_flood(struct te *te, uint32_t identifier);

/* ports.c */
/* Brings the ports' TE links up to date with OSPF, the settings and the divider. */
void te_ports_survey(struct node *node);
/* Tells the neighbours on unnumbered ports our identifiers. */
void te_ports_identify(struct node *node);

/* show_links.c and show_path.c */
json_t *te_run_show_links(struct request *request);
json_t *te_run_show_path(struct request *request);
extern const struct kind te_links_parameters, te_path_parameters;
extern const struct column te_links_columns[], te_path_columns[];

/* row.c: these leave out whatever is 0 or NULL, except for the bandwidth. */
void te_row_text(json_t *row, const char *name, const char *text);
void te_row_address(json_t *row, const char *name, uint32_t address);
void te_row_identifier(json_t *row, const char *name, uint32_t identifier);
void te_row_bandwidth(json_t *row, const char *name, te_bandwidth bandwidth);
/* The port's name, if the link is one of ours. */
void te_row_port(json_t *row, const struct node *node, uint32_t router, uint32_t instance);
